package main

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf8"
)

const repository = "../../.."

func TestTheReleaseNamesWhatItLinks(t *testing.T) {
	text, err := gather(repository, "linux", "amd64")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"Go runtime and standard library go1.", "The Go Authors", "--- PATENTS ---",
		"charm.land/bubbletea/v2 v2.", "Charmbracelet", "THIRD_PARTY_LICENSES/Cephes-LICENSE",
		"SIL OPEN FONT LICENSE", "Red Hat", "Bigelow & Holmes", freetypeCredit, "licenses/ftl.txt ---",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	// These serve only tests, developers' tools and Windows.
	for _, unwanted := range []string{"pgregory.net/rapid", "go-fonts/dejavu", "mousetrap"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("the notices name %s, which is not linked", unwanted)
		}
	}
	if !utf8.ValidString(text) {
		t.Error("the notices are not UTF-8")
	}
}

func TestEachSystemHasItsOwnModules(t *testing.T) {
	text, err := gather(repository, "windows", "arm64")
	if err != nil || !strings.Contains(text, "github.com/inconshreveable/mousetrap v") {
		t.Errorf("the notices lack what cobra links on Windows; error %v", err)
	}
	if _, err := gather(t.TempDir(), "linux", "amd64"); err == nil {
		t.Error("a folder with no program has notices")
	}
}

// moduleWith makes a module of empty files, of which the package a/b is linked.
func moduleWith(t *testing.T, names ...string) component {
	t.Helper()
	files := fstest.MapFS{"a/b/b.go": {}}
	for _, name := range names {
		files[name] = &fstest.MapFile{}
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, files); err != nil {
		t.Fatal(err)
	}
	return component{Dir: folder, packages: []string{"a/b"}}
}

func TestNoticesLieBesideOrAboveALinkedPackage(t *testing.T) {
	want := []string{"COPYING", "NOTICE.md", "licenses/bsd.txt", "a/Licence.txt", "a/b/OFL.txt"}
	others := []string{"README.md", "license.go", "unlinked/LICENSE", "a/b/testdata/LICENSE"}
	got, err := moduleWith(t, slices.Concat(want, others)...).noticeFiles()
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestAModuleWithoutALicenceFails(t *testing.T) {
	_, err := moduleWith(t, "PATENTS", "license.go", "a/LICENSE").noticeFiles()
	if err == nil || !strings.Contains(err.Error(), "no licence file") {
		t.Errorf("got error %v", err)
	}
}
