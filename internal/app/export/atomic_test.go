//go:build unix

package export

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func oldFile(t *testing.T, mode fs.FileMode) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "old.csv")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Chmod(path, mode)); err != nil {
		t.Fatal(err)
	}
	return path
}

func replace(t *testing.T, path string) fs.FileInfo {
	t.Helper()
	err := writeAtomically(path, true, func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	})
	if contents, _ := os.ReadFile(path); err != nil || string(contents) != "new" {
		t.Fatalf("contents %q, error %v", contents, err)
	}
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	return info
}

func TestOverwritingKeepsTheModeWhateverTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	for _, mode := range []fs.FileMode{0o600, 0o664, 0o666, 0o755, 0o750 | fs.ModeSetuid} {
		if got := replace(t, oldFile(t, mode)).Mode(); got != mode {
			t.Errorf("%v became %v", mode, got)
		}
	}
	if got := replace(t, filepath.Join(t.TempDir(), "new.csv")).Mode(); got != 0o600 {
		t.Errorf("a new file has %v, against the umask", got)
	}
}

func TestRootLeavesAFileWithItsOwner(t *testing.T) {
	const user, group = 1234, 5678
	path := oldFile(t, 0o600)
	if err := os.Chown(path, user, group); err != nil {
		t.Skip("only root gives files away")
	}
	if stat, ok := replace(t, path).Sys().(*syscall.Stat_t); !ok || stat.Uid != user || stat.Gid != group {
		t.Errorf("got %+v", stat)
	}
}

func TestAReadOnlyFileIsRefusedBeforeAnyWork(t *testing.T) {
	path := oldFile(t, 0o444)
	link := filepath.Join(t.TempDir(), "link.csv")
	if err := os.Symlink(path, link); err != nil {
		t.Fatal(err)
	}
	work := func(io.Writer) error { return errors.New("the work began") }
	for _, name := range []string{path, link} {
		for _, overwrite := range []bool{false, true} {
			err := writeAtomically(name, overwrite, work)
			if contents, _ := os.ReadFile(path); !errors.Is(err, errReadOnly) || string(contents) != "old" {
				t.Errorf("%s: contents %q, error %v", name, contents, err)
			}
		}
	}
}
