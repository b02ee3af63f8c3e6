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

// errReadOnly does not match fs.ErrExist, since asking to overwrite would not help.
var errReadOnly = errors.New("it already exists and is read-only; make it writable or choose another name")

// writeAtomically writes a temporary file beside path, and gives it that name once it is whole.
// It calls write only if path may be written. A file that is replaced keeps its mode.
func writeAtomically(path string, overwrite bool, write func(io.Writer) error) error {
	if isReadOnly(path) {
		return errReadOnly
	}
	if _, err := os.Lstat(path); err == nil && !overwrite {
		return fs.ErrExist
	}
	mode := fs.FileMode(0o666)
	var old fs.FileInfo
	if target, err := filepath.EvalSymlinks(path); err == nil {
		old, err = os.Stat(target)
		if err != nil || !old.Mode().IsRegular() {
			return errors.New("it is not an ordinary file")
		}
		path = target
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".nullcline-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	err = write(file)
	if err == nil && old != nil {
		err = copyAccess(file, old)
	}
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

// isReadOnly reports whether path is a file that its owner or this user may not write.
// Renaming another file over it would succeed all the same, and so would anything that root does.
func isReadOnly(path string) bool {
	const ownerWrites = 0o200
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if info.Mode()&ownerWrites == 0 {
		return true
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

// copyAccess gives file the owner of old, and the bits of its mode that the umask took away.
func copyAccess(file *os.File, old fs.FileInfo) error {
	copyOwner(file, old)
	// A file system without modes shows the same one for every file, and may refuse to set it.
	if info, err := file.Stat(); err == nil && info.Mode() == old.Mode() {
		return nil
	}
	return file.Chmod(old.Mode())
}
