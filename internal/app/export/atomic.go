package export

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// writeAtomically writes a temporary file beside path, and gives it that name once it is whole.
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
		path = target
		mode = info.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".nullcline-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	err = write(file)
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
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
