package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// readLimit is one byte past the parser's limit of 1 MiB, so that the parser refuses an endless file too.
const readLimit = MostBytes + 1

func withoutEnding(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }

func isModelFile(name string) bool { return strings.EqualFold(filepath.Ext(name), ".ode") }

func looksLikePath(name string) bool {
	return isModelFile(name) || strings.ContainsAny(name, `/\`) || strings.HasPrefix(name, ".")
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// files names the folder's model files.
func (c *Catalog) files() []string {
	if c.folder == "" {
		return nil
	}
	entries, _ := os.ReadDir(c.folder) // an unreadable folder offers nothing
	var files []string
	for _, entry := range entries {
		if c.sealed && !entry.Type().IsRegular() {
			continue // a link could lead a visitor out of the folder
		}
		if isModelFile(entry.Name()) && !entry.IsDir() {
			files = append(files, entry.Name())
		}
	}
	return files
}

// parseFile gives the same model for as long as the contents of the file and of its tables stay the same.
func (c *Catalog) parseFile(path, shownAs string) (*dynamics.Model, error) {
	contents, err := read(path)
	if err != nil {
		return nil, c.readError(shownAs, err)
	}
	readTable := c.tableReader(path)
	isCurrent := func(known parsedFile) bool {
		return bytes.Equal(known.contents, contents) && hasSameTables(known.model, readTable)
	}
	return c.cached("file "+path, isCurrent, func() (parsedFile, error) {
		m, err := dynamics.ParseWithFiles(shownAs, contents, readTable)
		return parsedFile{contents: contents, model: m}, err
	})
}

// readError names the file as the person knows it, without its path on this machine.
func (c *Catalog) readError(shownAs string, err error) error {
	err = withoutPath(err)
	if files := c.files(); errors.Is(err, fs.ErrNotExist) && len(files) > 0 {
		return fmt.Errorf("cannot read %q: %w; did you mean %q?", shownAs, err, suggest.Nearest(shownAs, files))
	}
	return fmt.Errorf("cannot read %q: %w", shownAs, err)
}

func read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, readLimit))
}
