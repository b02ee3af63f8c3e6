// Package catalog turns the name of a model into an open scene.
package catalog

import (
	"errors"
	"fmt"
	"path/filepath"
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
	// populations has every state of every model read as a population.
	populations bool

	parsed *parsedFiles
}

// parsedFiles is shared by a catalog and its AsPopulations.
type parsedFiles struct {
	lock  sync.Mutex
	byKey map[string]parsedFile
	// offered holds the models that a teacher has presented.
	offered []offer
}

func newParsedFiles() *parsedFiles { return &parsedFiles{byKey: map[string]parsedFile{}} }

type parsedFile struct {
	contents []byte
	model    *dynamics.Model
}

// Local offers the built-in models, the files of the current folder, and any path.
func Local() *Catalog { return &Catalog{folder: ".", parsed: newParsedFiles()} }

// Sealed offers the built-in models and the files of folder, which may be empty, and nothing else.
func Sealed(folder string) *Catalog {
	return &Catalog{folder: folder, sealed: true, parsed: newParsedFiles()}
}

// AsPopulations offers the same models, with every state a population. A scene's start may then need mending.
func (c *Catalog) AsPopulations() *Catalog {
	marked := *c
	marked.populations = true
	return &marked
}

// Names lists the targets on offer: those presented, the folder's files, then the built-in models.
func (c *Catalog) Names() []string { return append(c.offeredNames(), c.ownNames()...) }

func (c *Catalog) ownNames() []string {
	var names []string
	for _, file := range c.files() {
		if name := withoutEnding(file); c.sealed && suggest.Index(name, presets.Names()) < 0 {
			file = name
		}
		names = append(names, file)
	}
	return append(names, presets.Names()...)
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

// split parts MODEL/PRESET, unless the slash belongs to a path.
func (c *Catalog) split(target string) (name, preset string) {
	slash := strings.LastIndexByte(target, '/')
	if slash <= 0 || isModelFile(target) || c.opensPath(target) {
		return target, ""
	}
	return target[:slash], target[slash+1:]
}

// opensPath reports whether name is to be opened as a path. A sealed catalog does not even look for it.
func (c *Catalog) opensPath(name string) bool {
	return !c.sealed && (isModelFile(name) || isFile(name))
}

func (c *Catalog) openModel(name string) (scene.Scene, error) {
	if i := suggest.Index(name, presets.Names()); i >= 0 {
		return c.openBuiltIn(presets.Names()[i])
	}
	if o, found := c.offerNamed(name); found {
		return scene.New(o.model, o.name, ""), nil
	}
	if c.opensPath(name) {
		m, err := c.parseFile(name, name)
		return c.newScene(m, name, name, err)
	}
	for _, file := range c.files() {
		if strings.EqualFold(file, name) || strings.EqualFold(withoutEnding(file), name) {
			return c.openInFolder(file, name)
		}
	}
	if c.sealed && looksLikePath(name) {
		return scene.Scene{}, errors.New("this server opens no files; the list command shows its models")
	}
	return scene.Scene{}, suggest.Unknown("model", name, c.Names())
}

func (c *Catalog) openBuiltIn(name string) (scene.Scene, error) {
	always := func(parsedFile) bool { return true }
	m, err := c.cached(name, always, func() (parsedFile, error) {
		m, err := presets.Load(name)
		return parsedFile{model: m}, err
	})
	return c.newScene(m, name, "", err)
}

// openInFolder opens the folder's file that was asked for as name. A sealed catalog keeps its path to itself.
func (c *Catalog) openInFolder(file, name string) (scene.Scene, error) {
	path := filepath.Join(c.folder, file)
	m, err := c.parseFile(path, file)
	if c.sealed {
		return c.newScene(m, name, "", err)
	}
	return c.newScene(m, path, path, err)
}

// newScene opens a model, or passes on the error of loading it as a FileError.
func (c *Catalog) newScene(m *dynamics.Model, target, path string, err error) (scene.Scene, error) {
	if err != nil {
		return scene.Scene{}, FileError{err}
	}
	if !c.populations {
		return scene.New(m, target, path), nil
	}
	s := scene.New(m.AsPopulations(), target, path)
	s.Populations = true
	return s, nil
}

// FileError is a file that cannot be read or parsed, as opposed to a name that is unknown.
type FileError struct{ error }

// cached returns the model stored under key, and parses it anew unless that is current.
func (c *Catalog) cached(key string, isCurrent func(parsedFile) bool, parse func() (parsedFile, error)) (
	*dynamics.Model, error,
) {
	c.parsed.lock.Lock()
	known, ok := c.parsed.byKey[key]
	c.parsed.lock.Unlock()
	if ok && isCurrent(known) {
		return known.model, nil
	}
	parsed, err := parse()
	if err != nil {
		return nil, err
	}
	c.parsed.lock.Lock()
	defer c.parsed.lock.Unlock()
	c.parsed.byKey[key] = parsed
	return parsed.model, nil
}
