package observed

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 20 << 20

func tooLarge() error { return fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20) }

// Load returns a file's contents. It reads no more than MaxBytes of a pipe or a device.
func Load(path string) ([]byte, error) {
	contents, err := load(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", printable(path), err)
	}
	return contents, nil
}

func load(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file of counts in it")
	case info.Size() > MaxBytes:
		return nil, tooLarge()
	}
	contents, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if len(contents) > MaxBytes {
		return nil, tooLarge()
	}
	return contents, err
}
