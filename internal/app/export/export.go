// Package export writes a scene to a file: as a model, as data or as a figure.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/chart/compose"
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
	Scene scene.Scene
	// Ghosts are pinned runs to draw with the scene's own.
	Ghosts []*compose.Run
	// Focus is the equilibrium whose branch a bifurcation diagram frames. It may be nil.
	Focus []float64
	// Precise spends more work on each cell of a regime map.
	Precise bool
}

// Save writes the job in the format that path's ending names. The file appears whole or not at
// all. Unless overwrite is set, an existing file gives an error that matches fs.ErrExist.
func (j Job) Save(ctx context.Context, path string, overwrite bool) error {
	err := CheckEnding(path)
	if err != nil {
		return err
	}
	err = writeAtomically(path, overwrite, func(w io.Writer) error { return j.Write(ctx, w, strings.ToLower(filepath.Ext(path))) })
	// The system's own message would name the temporary file.
	if failure := (*fs.PathError)(nil); errors.As(err, &failure) {
		err = failure.Err
	} else if failure := (*os.LinkError)(nil); errors.As(err, &failure) {
		err = failure.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// Write writes the job in the format of an ending.
func (j Job) Write(ctx context.Context, w io.Writer, ending string) error {
	switch ending {
	case ".ode":
		contents, err := j.Scene.Model.Format(j.Scene.AsPreset())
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
	return page.write(w, ending)
}

func writeAtomically(path string, overwrite bool, write func(io.Writer) error) error {
	mode := fs.FileMode(0o666)
	if _, err := os.Lstat(path); err == nil && !overwrite {
		return fs.ErrExist
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		info, err := os.Stat(target)
		if err != nil || !info.Mode().IsRegular() {
			return errors.New("it is not an ordinary file")
		}
		path, mode = target, info.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".nullcline-%x.tmp", rand.Uint64())) //nolint:gosec // O_EXCL guards it
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	if !overwrite {
		// A link fails if the name has been taken meanwhile. Not every file system has links.
		if err := os.Link(temporary, path); err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return os.Rename(temporary, path)
}
