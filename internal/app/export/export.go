// Package export writes a scene to a file: as a model, as data or as a figure.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Endings lists the file endings that Save knows.
func Endings() []string { return []string{".ode", ".csv", ".svg", ".png", ".pdf"} }

// CheckEnding reports whether Save knows the ending of path.
func CheckEnding(path string) error {
	if !slices.Contains(Endings(), strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("cannot tell the format of %q; end the name in one of %s", path, strings.Join(Endings(), " "))
	}
	return nil
}

// Job is what to write.
type Job struct {
	// Study computes the results; nil gives the job its own.
	Study *study.Study
	Scene scene.Scene
	// Focus is the equilibrium whose branch a bifurcation diagram frames. It may be nil.
	Focus []float64
	// Precise spends more work on each cell of a regime map.
	Precise bool
	// Fit is the one that gave the scene its values. It may be nil.
	Fit *dynamics.Fit
}

// Save writes the job in the format that path's ending names. The file appears whole or not at
// all. Unless overwrite is set, an existing file gives an error that matches fs.ErrExist.
// A MissingGlyphsError comes with a file that was saved.
func (j Job) Save(ctx context.Context, path string, overwrite bool) error {
	if err := CheckEnding(path); err != nil {
		return err
	}
	j.Scene = j.Scene.SavedIn(filepath.Dir(path))
	var warning error
	write := func(w io.Writer) error {
		err := j.Write(ctx, w, strings.ToLower(filepath.Ext(path)))
		if missing, ok := errors.AsType[MissingGlyphsError](err); ok {
			warning = missing
			return nil
		}
		return err
	}
	if err := writeAtomically(path, overwrite, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutFileNames(err))
	}
	if strings.EqualFold(filepath.Ext(path), ".ode") {
		return saveTables(j.Scene.Model, path)
	}
	return warning
}

// withoutFileNames unwraps the system's own message, which would name the temporary file.
func withoutFileNames(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	if failure, ok := errors.AsType[*os.LinkError](err); ok {
		return failure.Err
	}
	return err
}

// Write writes the job in the format of an ending. A MissingGlyphsError comes with a whole figure.
func (j Job) Write(ctx context.Context, w io.Writer, ending string) error {
	if j.Study == nil {
		j.Study = study.New(study.PersonalCache)
	}
	switch ending {
	case ".ode":
		contents, err := modelFile(j.Scene)
		if err == nil {
			_, err = w.Write(contents)
		}
		return err
	case ".csv":
		return j.writeData(ctx, w)
	}
	page, err := j.compose(ctx)
	if err != nil {
		return err
	}
	return drawUntilDone(ctx, w, func(w io.Writer) error { return page.write(w, ending) })
}
