//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

// quietTime is how long a screen without a computing mark must be still to count as finished. It outlasts the
// two pauses that the explorer makes for a held key before it fills in the other sliders.
const quietTime = 900 * time.Millisecond

// keyPause lets a key's effect show before the next is typed.
const keyPause = 150 * time.Millisecond

// shot is a screen and the way to it. It is 80x24 and dark unless it says otherwise.
type shot struct {
	name, size, look string
	arguments, keys  string
}

func lookNames() []string { return []string{"light", "dark", "no-color", "ascii", "16"} }

func parseSize(size string) (width, height int, err error) {
	_, err = fmt.Sscanf(cmp.Or(size, "80x24"), "%dx%d", &width, &height)
	if err != nil || width < 1 || height < 1 {
		return 0, 0, fmt.Errorf("%q is no size such as 120x36", size)
	}
	return width, height, nil
}

func (s shot) terminal() (termtest.Options, error) {
	width, height, err := parseSize(s.size)
	o := termtest.Options{Width: width, Height: height}
	switch s.look {
	case "", "dark":
	case "light":
		o.Light = true
	case "no-color":
		o.Environ = []string{"NO_COLOR=1"}
	case "ascii":
		o.Environ = []string{"LANG=C"}
	case "16":
		o.Environ = []string{"TERM=xterm", "COLORTERM="}
	default:
		return o, fmt.Errorf("no look is called %q; there are %s", s.look, strings.Join(lookNames(), ", "))
	}
	return o, err
}

// keystrokes returns what a terminal sends for a key's name or for plain text, repeated if *N follows.
func keystrokes(word string) string {
	if key, times, found := strings.Cut(word, "*"); found {
		if n, err := strconv.ParseUint(times, 10, 8); err == nil {
			return strings.Repeat(keystrokes(key), int(n))
		}
	}
	named := map[string]string{
		"Up": termtest.Up, "Down": termtest.Down, "Left": termtest.Left, "Right": termtest.Right,
		"Enter": termtest.Enter, "Esc": termtest.Esc, "Tab": "\t", "Space": " ",
	}
	return cmp.Or(named[word], word)
}

func (p painter) start(s shot) (*termtest.Terminal, error) {
	o, err := s.terminal()
	if err != nil {
		return nil, err
	}
	o.Dir = p.folder
	return termtest.Start(o, p.binary, strings.Fields(s.arguments)...)
}

// press types the keys, and lets the screen settle before the first word of them and after each.
func press(terminal *termtest.Terminal, keys string) error {
	for word := range strings.FieldsSeq(keys) {
		if err := terminal.Settle(keyPause); err != nil {
			return err
		}
		terminal.Type(keystrokes(word))
	}
	return terminal.Settle(quietTime)
}

// take paints a screen. One that does not settle is painted all the same, beside the error.
func (p painter) take(s shot) (image.Image, error) {
	terminal, err := p.start(s)
	if err != nil {
		return nil, err
	}
	defer terminal.Close()
	unsettled := press(terminal, s.keys)
	picture, err := terminal.Paint()
	return picture, errors.Join(unsettled, err)
}

// takeAll paints several screens at once: three for each core, since each spends most of its time waiting.
func (p painter) takeAll(all []shot) ([]image.Image, error) {
	pictures := make([]image.Image, len(all))
	faults := make([]error, len(all))
	turns := make(chan struct{}, 3*runtime.NumCPU())
	var group sync.WaitGroup
	for i, s := range all {
		turns <- struct{}{}
		group.Go(func() {
			defer func() { <-turns }()
			picture, err := p.take(s)
			pictures[i] = picture
			if err != nil {
				faults[i] = fmt.Errorf("%s: %w", s.name, err)
			}
		})
	}
	group.Wait()
	return pictures, errors.Join(faults...)
}
