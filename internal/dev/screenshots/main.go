//go:build unix

// Command screenshots paints the real program: the pictures and the animation in screenshots/, and contact sheets
// of every preset and view in sheets/. Run it from the repository's root.
package main

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

const usage = `Usage:
  screenshots [-only PARTS] [-match TEXT] [-size SIZE] [-look LOOK] [-out FOLDER]
  screenshots -png FILE [-size SIZE] [-look LOOK] [-keys KEYS] [-- ARGUMENTS OF NULLCLINE]
`

type options struct {
	only, match, size, look, out string
	png, keys                    string
}

func main() {
	var o options
	flag.StringVar(&o.only, "only", "shots,gif,presets,views", "the `parts` to paint")
	flag.StringVar(&o.match, "match", "", "paint only screens whose name or arguments hold this `text`")
	flag.StringVar(&o.size, "size", "", "the one `size` of the sheets' screens or of -png, as 120x36")
	flag.StringVar(&o.look, "look", "", "the one `look` of the sheets or of -png: "+strings.Join(lookNames(), ", "))
	flag.StringVar(&o.out, "out", "", "write into this `folder`, not into screenshots/ and sheets/")
	flag.StringVar(&o.png, "png", "", "paint one screen into this `file`")
	flag.StringVar(&o.keys, "keys", "", "`keys` for -png, as 'v Right*3 Space'; the screen settles at each blank")
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := run(o, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "screenshots:", err)
		os.Exit(1)
	}
}

func run(o options, arguments []string) error {
	folder, err := os.MkdirTemp("", "screenshots")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	binary, err := termtest.Build(folder)
	if err != nil {
		return err
	}
	p := painter{options: o, binary: binary, folder: folder}
	if o.png != "" {
		return p.paintOne(arguments)
	}
	if len(arguments) > 0 {
		return errors.New("arguments for nullcline need -png")
	}
	var faults []error
	for part := range strings.SplitSeq(o.only, ",") {
		faults = append(faults, p.paintPart(part))
	}
	return errors.Join(faults...)
}

// painter runs one build of the program, in a folder without model files.
type painter struct {
	options
	binary, folder string
}

func (p painter) paintPart(part string) error {
	switch part {
	case "shots":
		return p.paintShots()
	case "gif":
		return p.paintAnimation()
	case "presets":
		return p.paintPresetSheets()
	case "views":
		return p.paintViewSheets()
	}
	return fmt.Errorf("no part is called %q; there are shots, gif, presets and views", part)
}

// paintOne runs in the current folder, so that the arguments may name a file.
func (p painter) paintOne(arguments []string) error {
	p.folder = ""
	picture, err := p.take(shot{size: p.size, look: p.look, arguments: strings.Join(arguments, " "), keys: p.keys})
	if picture == nil {
		return err
	}
	return errors.Join(err, writePNG(p.png, picture))
}

func (p painter) paintShots() error {
	chosen := p.matching(shots())
	pictures, err := p.takeAll(chosen)
	if err != nil {
		return err
	}
	for i, s := range chosen {
		err = errors.Join(err, writePNG(p.path("screenshots", s.name+".png"), pictures[i]))
	}
	return err
}

func (p painter) matching(all []shot) []shot {
	return slices.DeleteFunc(all, func(s shot) bool { return !strings.Contains(s.name+" "+s.arguments, p.match) })
}

func (p painter) path(usualFolder, name string) string {
	if p.out != "" {
		return filepath.Join(p.out, name)
	}
	return filepath.Join(usualFolder, name)
}

func create(path string) (*os.File, error) {
	const folderMode = 0o750
	if err := os.MkdirAll(filepath.Dir(path), folderMode); err != nil {
		return nil, err
	}
	fmt.Println(path)
	return os.Create(path)
}

func writePNG(path string, picture image.Image) error {
	file, err := create(path)
	if err != nil {
		return err
	}
	return errors.Join(png.Encode(file, picture), file.Close())
}
