package catalog

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/nullcline/nullcline/dynamics"
)

// tableReader reads the files that the tables of the model at path name, from beside it.
func (c *Catalog) tableReader(path string) func(name string) ([]byte, error) {
	folder := filepath.Dir(path)
	return func(name string) ([]byte, error) {
		if c.sealed {
			return readWithin(folder, name, MostBytes)
		}
		if !filepath.IsAbs(name) {
			name = folder + string(filepath.Separator) + name // Join would take .. back over a link
		}
		return readOrdinary(name, MostBytes, os.Stat, os.Open)
	}
}

// readWithin reaches nothing outside folder, by .., an absolute path or a link.
func readWithin(folder, name string, limit int64) ([]byte, error) {
	if !filepath.IsLocal(name) {
		return nil, errors.New("this server reads files only from its folder of models")
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer root.Close()
	return readOrdinary(name, limit, root.Stat, root.Open)
}

// readOrdinary refuses a pipe or a device, which could keep us waiting for ever. It reads one byte past the limit,
// so that the file's parser can refuse it.
func readOrdinary(
	name string, limit int64, stat func(string) (fs.FileInfo, error), open func(string) (*os.File, error),
) ([]byte, error) {
	info, err := stat(name)
	if err != nil {
		return nil, withoutPath(err)
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	file, err := open(name)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer file.Close()
	contents, err := io.ReadAll(io.LimitReader(file, limit+1))
	return contents, withoutPath(err)
}

// withoutPath keeps this machine's paths out of a message.
func withoutPath(err error) error {
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return withPath.Err
	}
	return err
}

// hasSameTables reports whether the files of m's tables still hold what it was read with.
func hasSameTables(m *dynamics.Model, read func(name string) ([]byte, error)) bool {
	for name, contents := range m.TableFiles() {
		if now, err := read(name); err != nil || string(now) != contents {
			return false
		}
	}
	return true
}
