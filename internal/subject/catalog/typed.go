package catalog

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Typed is the target of a model that no name opens: one from standard input, or from the editor.
const Typed = "-"

// MostBytes is the size of the largest model that the parser reads.
const MostBytes = 1 << 20

// example is what a new model starts as.
const example = `x'=r*x*(1-x/K)-x*y
y'=x*y-d*y
par r=1,K=3,d=0.5
init x=1,y=0.5
@ total=50
#: about Type over this. A name without a value becomes a slider.
`

// NewModel opens a tiny model, to be typed over.
func (c *Catalog) NewModel() (scene.Scene, error) {
	return c.OpenContents("new-model", []byte(example))
}

// OpenContents opens a model that has no file. name appears in its errors.
func (c *Catalog) OpenContents(name string, contents []byte) (scene.Scene, error) {
	m, err := dynamics.ParseWithFiles(name, contents, c.typedTableReader(""))
	return c.newScene(m, Typed, "", err)
}

// Edited reads text as a new version of a scene's model, and lists the names that it had to declare.
func (c *Catalog) Edited(ctx context.Context, s scene.Scene, text string) (*dynamics.Model, []string, error) {
	read := c.typedTableReader(s.Path)
	return s.Model.Edited(ctx, text, func(name string) ([]byte, error) {
		for own, contents := range s.Model.TableFiles() {
			if c.sealed && own == name { // a teacher's table lies outside the folder, and came with the model
				return []byte(contents), nil
			}
		}
		return read(name)
	})
}

// typedTableReader reads tables from beside the file at path, or without one from the catalog's folder.
func (c *Catalog) typedTableReader(path string) func(name string) ([]byte, error) {
	switch {
	case c.sealed && c.folder == "":
		return func(string) ([]byte, error) { return nil, errors.New("this server opens no files") }
	case c.sealed || path == "":
		return c.tableReader(filepath.Join(c.folder, Typed))
	}
	return c.tableReader(path)
}
