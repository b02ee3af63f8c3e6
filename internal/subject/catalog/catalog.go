// Package catalog turns the name of a model into an open scene.
package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/suggest"
	"github.com/nullcline/nullcline/presets"
)

// Catalog knows the models on offer. Goroutines may share it.
type Catalog struct {
	// folder holds further models. If sealed, they go by their bare names and no path is opened.
	folder string
	sealed bool

	lock   sync.Mutex
	parsed map[string]parsedFile
}

type parsedFile struct {
	contents []byte
	model    *dynamics.Model
}

// Local offers the built-in models, the files of the current folder, and any path.
func Local() *Catalog { return &Catalog{folder: ".", parsed: map[string]parsedFile{}} }

// Sealed offers the built-in models and the files of folder, which may be empty, and nothing else.
func Sealed(folder string) *Catalog {
	return &Catalog{folder: folder, sealed: true, parsed: map[string]parsedFile{}}
}

// Names lists the targets on offer: the folder's files, then the built-in models.
func (c *Catalog) Names() []string {
	var names []string
	for _, file := range c.files() {
		if name := bare(file); c.sealed && suggest.Index(name, presets.Names()) < 0 {
			file = name
		}
		names = append(names, file)
	}
	return append(names, presets.Names()...)
}

func bare(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }

func isModelFile(name string) bool { return strings.EqualFold(filepath.Ext(name), ".ode") }

func (c *Catalog) files() []string {
	if c.folder == "" {
		return nil
	}
	entries, _ := os.ReadDir(c.folder) // an unreadable folder offers nothing
	var files []string
	for _, entry := range entries {
		// A link could lead a visitor out of the folder.
		if isModelFile(entry.Name()) && (entry.Type().IsRegular() || !c.sealed && !entry.IsDir()) {
			files = append(files, entry.Name())
		}
	}
	return files
}

// Open resolves MODEL, MODEL/PRESET, or the path of a file with or without /PRESET.
func (c *Catalog) Open(target string) (scene.Scene, error) {
	name, preset := c.split(target)
	s, err := c.openModel(name)
	if err != nil || preset == "" {
		return s, err
	}
	p, err := s.Model.Preset(preset)
	if err != nil {
		return s, fmt.Errorf("%s: %w", s.Model.Name, err)
	}
	return s.WithPreset(p), nil
}

func (c *Catalog) split(target string) (name, preset string) {
	i := strings.LastIndexByte(target, '/')
	if i <= 0 || isModelFile(target) || !c.sealed && isFile(target) {
		return target, ""
	}
	return target[:i], target[i+1:]
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func (c *Catalog) openModel(name string) (scene.Scene, error) {
	if i := suggest.Index(name, presets.Names()); i >= 0 {
		name = presets.Names()[i]
		m, err := c.cached(name, nil, func() (*dynamics.Model, error) { return presets.Load(name) })
		return opened(m, name, "", err)
	}
	if !c.sealed && (isModelFile(name) || isFile(name)) {
		m, err := c.parseFile(name, name)
		return opened(m, name, name, err)
	}
	files := c.files()
	if i := slices.IndexFunc(files, func(file string) bool { return strings.EqualFold(file, name) || strings.EqualFold(bare(file), name) }); i >= 0 {
		path := filepath.Join(c.folder, files[i])
		m, err := c.parseFile(path, files[i])
		if c.sealed {
			return opened(m, name, "", err)
		}
		return opened(m, path, path, err)
	}
	if c.sealed && (isModelFile(name) || strings.ContainsAny(name, `/\`) || strings.HasPrefix(name, ".")) {
		return scene.Scene{}, errors.New("this server opens no files; the list command shows its models")
	}
	return scene.Scene{}, suggest.Unknown("model", name, c.Names())
}

func opened(m *dynamics.Model, target, path string, err error) (scene.Scene, error) {
	if err != nil {
		return scene.Scene{}, FileError{err}
	}
	return scene.New(m, target, path), nil
}

// FileError is a file that cannot be read or parsed, as opposed to a name that is unknown.
type FileError struct{ error }

// parseFile gives the same model for as long as the file's contents stay the same.
func (c *Catalog) parseFile(path, shownAs string) (*dynamics.Model, error) {
	contents, err := read(path)
	if failure := (*fs.PathError)(nil); errors.As(err, &failure) {
		if files := c.files(); errors.Is(err, fs.ErrNotExist) && len(files) > 0 {
			return nil, fmt.Errorf("cannot read %q: %w; did you mean %q?", shownAs, failure.Err, suggest.Nearest(shownAs, files))
		}
		return nil, fmt.Errorf("cannot read %q: %w", shownAs, failure.Err)
	}
	return c.cached("file "+path, contents, func() (*dynamics.Model, error) { return dynamics.Parse(shownAs, contents) })
}

// read stops just past the parser's limit, so that an endless file is refused too.
func read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, 1<<20+1))
}

func (c *Catalog) cached(key string, contents []byte, parse func() (*dynamics.Model, error)) (*dynamics.Model, error) {
	c.lock.Lock()
	known, ok := c.parsed[key]
	c.lock.Unlock()
	if ok && bytes.Equal(known.contents, contents) {
		return known.model, nil
	}
	m, err := parse()
	if err == nil {
		c.lock.Lock()
		c.parsed[key] = parsedFile{contents, m}
		c.lock.Unlock()
	}
	return m, err
}
