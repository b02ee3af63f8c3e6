package main

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
)

var (
	// licenceName matches a licence, or a folder of them such as THIRD_PARTY_LICENSES.
	licenceName = regexp.MustCompile(`(?i)licen[cs]e|^copying|^ofl\b`)
	// noticeName matches what goes with a licence, but is none.
	noticeName = regexp.MustCompile(`(?i)^(notice|patents|copyright)`)
	// sourceName matches code, which may be named after licences too.
	sourceName = regexp.MustCompile(`\.(go|sh|py|ya?ml)$`)
)

// The Go fonts have a licence of their own, under a name that does not say so.
const (
	goFontsModule  = "golang.org/x/image"
	goFontsFolder  = "font/gofont"
	goFontsLicence = goFontsFolder + "/ttfs/README"
)

// noticeFiles lists the licences and notices that lie beside or above a linked package.
func (c component) noticeFiles() ([]string, error) {
	var files []string
	for _, folder := range c.linkedFolders() {
		found, err := noticesIn(os.DirFS(c.Dir), folder)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
		if c.Path == goFontsModule && folder == goFontsFolder {
			files = append(files, goFontsLicence)
		}
	}
	coversAll := func(file string) bool { return path.Dir(file) == "." && licenceName.MatchString(file) }
	if !slices.ContainsFunc(files, coversAll) {
		return nil, errors.New("no licence file in " + c.Dir)
	}
	return files, nil
}

// linkedFolders lists the folder of each linked package, and those above it.
func (c component) linkedFolders() []string {
	folders := []string{"."}
	for _, folder := range c.packages {
		for ; folder != "."; folder = path.Dir(folder) {
			folders = append(folders, folder)
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

// noticesIn lists a folder's licences and notices, with all that is in its folders of licences.
func noticesIn(root fs.FS, folder string) ([]string, error) {
	entries, err := fs.ReadDir(root, folder)
	if err != nil {
		return nil, err
	}
	var files []string
	collect := func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !sourceName.MatchString(name) {
			files = append(files, name)
		}
		return err
	}
	for _, entry := range entries {
		if licenceName.MatchString(entry.Name()) || noticeName.MatchString(entry.Name()) {
			if err := fs.WalkDir(root, path.Join(folder, entry.Name()), collect); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}
