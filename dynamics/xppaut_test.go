package dynamics_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

// TestDebianExamples reads the examples of Debian's xppaut package in place. Each must be refused
// by name, or agree with XPPAUT's own run of the same text at a tight tolerance.
func TestDebianExamples(t *testing.T) {
	xpptest.Need(t, "xppaut")
	var paths []string
	_ = filepath.WalkDir("/usr/share/doc/xppaut", func(path string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(path, ".ode") {
			paths = append(paths, path)
		}
		return nil
	})
	if paths == nil && os.Getenv("CI") == "" {
		t.Skip("the examples are not installed")
	}
	var agree, refused, neither int
	for _, path := range paths {
		source := must(os.ReadFile(path))(t)
		m, err := dynamics.Parse(path, source)
		if err != nil && strings.Contains(err.Error(), "are not supported") {
			refused++
			continue
		}
		if err != nil {
			if neither++; len(runTightly(t, source, "")) > 0 {
				t.Errorf("XPPAUT runs what we reject: %v", err)
			}
			continue
		}
		// A short span, since rounding sets chaotic runs apart.
		v := m.Default.Values
		v.Time = min(v.Time, 5)
		options := fmt.Sprintf("@ total=%g,dt=%g,meth=83dp,toler=1e-11,atoler=1e-12", v.Time, v.Time/50)
		if m.Discrete {
			options = fmt.Sprintf("@ total=%g", v.Time)
		}
		if off := xpptest.Compare(t, m, v, runTightly(t, source, options)); off > 1e-5 {
			t.Errorf("%s differs by %g", path, off)
		} else {
			agree++
		}
	}
	t.Logf("%d examples: %d agree, %d are refused by name, %d run in neither program", len(paths), agree, refused, neither)
	if agree < 50 {
		t.Errorf("only %d agree", agree)
	}
}

// runTightly runs a file in XPPAUT with its output options replaced. The copy is temporary.
func runTightly(t *testing.T, source []byte, options string) [][]float64 {
	t.Helper()
	text := regexp.MustCompile(`(?ims)^\s*d(one)?\s*$.*`).ReplaceAllString(string(source), "")
	text = regexp.MustCompile(`(?im)^(only|set) (.*\\\s*\n)*.*|fold=\w+,?`).ReplaceAllString(text, "")
	path := filepath.Join(t.TempDir(), "example.ode")
	if err := os.WriteFile(path, []byte(text+"\n"+options+"\n@ trans=-1e9,njmp=1,bound=1e30,maxstor=1000,output=output.dat\ndone\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return xpptest.Run(t, path)["output"]
}
