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

const (
	// comparedSpan is short, since rounding sets chaotic runs apart.
	comparedSpan = 5
	comparedRows = 50
	// xppautAgreement allows for XPPAUT's output, which is in single precision.
	xppautAgreement = 1e-5
	// fineStepsPerRow brings XPPAUT's error at the kinks of delays and events, which is of first order in its step,
	// below xppautAgreement.
	fineStepsPerRow = 10_000
	// fewestAgreeing leaves room for the examples to vary between releases of the package.
	fewestAgreeing = 72
)

// TestDebianExamples reads the examples of Debian's xppaut package in place. Each must be refused
// by name, or agree with XPPAUT's own run of the same text at a tight tolerance. A noisy one must run.
func TestDebianExamples(t *testing.T) {
	xpptest.Need(t, "xppaut")
	paths := debianExamples()
	if paths == nil && os.Getenv("CI") == "" {
		t.Skip("the examples are not installed")
	}
	var agree, noisy, refused, neither int
	for _, path := range paths {
		source := must(os.ReadFile(path))(t)
		m, err := dynamics.Parse(path, source)
		switch {
		case err == nil && m.Noisy:
			expectToRun(t, m)
			noisy++
		case err == nil:
			if difference := differenceFromXPPAUT(t, m, source); difference > xppautAgreement {
				t.Errorf("%s differs by %g", path, difference)
				continue
			}
			agree++
		case strings.Contains(err.Error(), "are not supported"):
			refused++
		default:
			neither++
			if len(runTightly(t, source, "")) > 0 {
				t.Errorf("XPPAUT runs what we reject: %v", err)
			}
		}
	}
	t.Logf("%d examples: %d agree, %d are noisy and run, %d are refused by name, %d run in neither program",
		len(paths), agree, noisy, refused, neither)
	if agree < fewestAgreeing {
		t.Errorf("only %d agree", agree)
	}
}

func expectToRun(t *testing.T, m *dynamics.Model) {
	t.Helper()
	v := m.Default.Values
	v.Time = min(v.Time, comparedSpan)
	if run := must(m.Simulate(t.Context(), v, dynamics.Accuracy{}))(t); run.Stop != dynamics.StopFinished {
		t.Errorf("%s ends with %+v", m.Name, run.Ending)
	}
}

func debianExamples() []string {
	var paths []string
	_ = filepath.WalkDir("/usr/share/doc/xppaut", func(path string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(path, ".ode") {
			paths = append(paths, path)
		}
		return nil
	})
	return paths
}

func differenceFromXPPAUT(t *testing.T, m *dynamics.Model, source []byte) float64 {
	t.Helper()
	v := m.Default.Values
	v.Time = min(v.Time, comparedSpan)
	options := fmt.Sprintf("@ total=%g", v.Time)
	switch {
	case m.Discrete:
	case m.Delayed || m.HasEvents: // XPPAUT sees the past and the events only at its steps of dt
		options += fmt.Sprintf(",dt=%g,njmp=%d,meth=modeuler", v.Time/comparedRows/fineStepsPerRow, fineStepsPerRow)
	default:
		options += fmt.Sprintf(",dt=%g,meth=83dp,toler=1e-11,atoler=1e-12", v.Time/comparedRows)
	}
	return xpptest.Compare(t, m, v, runTightly(t, source, options))
}

// runTightly runs a file in XPPAUT with its output options replaced. The copy is temporary.
func runTightly(t *testing.T, source []byte, options string) [][]float64 {
	t.Helper()
	const writeEveryRow = "@ trans=-1e9,njmp=1,bound=1e30,maxstor=1000,output=output.dat"
	fromDoneOn := regexp.MustCompile(`(?ims)^\s*d(one)?\s*$.*`)
	changesOutput := regexp.MustCompile(`(?im)^(only|set) (.*\\\s*\n)*.*|fold=\w+,?`)
	text := fromDoneOn.ReplaceAllString(string(source), "")
	text = changesOutput.ReplaceAllString(text, "")
	text = strings.Join([]string{text, writeEveryRow, options, "done\n"}, "\n")
	path := filepath.Join(t.TempDir(), "example.ode")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return xpptest.Run(t, path)["output"]
}
