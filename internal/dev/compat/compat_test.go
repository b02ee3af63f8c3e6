package compat

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/app/cli"
)

const (
	releasedList = "testdata/released.txt"
	// actAsProgram, set in the environment, turns the test binary into nullcline. Unlike a binary built
	// by the test, this lets the test cache see every change to the program.
	actAsProgram = "NULLCLINE_COMPAT_PROGRAM"
)

func TestMain(m *testing.M) {
	if os.Getenv(actAsProgram) != "" {
		os.Exit(cli.Main())
	}
	flag.String("record", "", "first add what the released `BINARY` offers to "+releasedList)
	os.Exit(m.Run())
}

func TestNothingReleasedIsGone(t *testing.T) {
	contents, err := os.ReadFile(releasedList)
	check(t, err)
	released := strings.FieldsFunc(string(contents), func(r rune) bool { return r == '\n' || r == '\r' })
	if binary := flag.Lookup("record").Value.String(); binary != "" {
		released = append(released, program{t, binary}.offers()...)
		slices.Sort(released)
		released = slices.Compact(released)
		check(t, os.WriteFile(releasedList, []byte(strings.Join(released, "\n")+"\n"), 0o600))
	}
	if len(released) == 0 {
		t.Fatal(releasedList, "is empty")
	}

	self, err := os.Executable()
	check(t, err)
	present := program{t, self}.offers()
	for _, line := range released {
		if !slices.Contains(present, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
}

func TestFieldsAreListedWithTheirTypes(t *testing.T) {
	got := jsonFields(t, "", []byte(`{"a": [{"b": 1}, {"b": "one", "c": null}], "d": true}`))
	slices.Sort(got)
	want := []string{" object", ".a array", ".a[] object", ".a[].b number", ".a[].b string", ".d boolean"}
	if !slices.Equal(slices.Compact(got), want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
