package catalog

import (
	"errors"
	"fmt"
	"os"

	"github.com/nullcline/nullcline/internal/subject/observed"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// LoadData gives a scene the data that it awaits. A failure is left in the scene, whose model still works.
// Only an ordinary file is read, since a model's file may name any.
func (c *Catalog) LoadData(s scene.Scene) scene.Scene {
	if !s.AwaitsData() {
		return s
	}
	contents, err := c.readData(s.Source.File)
	if err != nil {
		err = fmt.Errorf("cannot read %q: %w", s.Source.File, err)
	}
	return s.WithContents(contents, err)
}

func (c *Catalog) readData(name string) ([]byte, error) {
	switch {
	case name == observed.SampleName:
		return observed.Sample(), nil
	case !c.sealed:
		return readOrdinary(name, observed.MaxBytes, os.Stat, os.Open)
	case c.folder == "":
		return nil, errors.New("this server opens no files; --data sample is built in, and a command takes --data -")
	}
	return readWithin(c.folder, name, observed.MaxBytes)
}
