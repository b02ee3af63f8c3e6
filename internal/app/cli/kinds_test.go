package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/dev/kinds"
)

func TestKindsConform(t *testing.T) {
	for _, kind := range kinds.All() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			path := kind.File(t)
			succeed := func(command, flags string) string {
				status, output, errors := call(t, command+" "+path+" "+flags)
				if status != 0 || strings.Contains(output, "NaN") {
					t.Errorf("%s %s: status %d\n%s%s", command, flags, status, output, errors)
				}
				return output
			}
			for _, line := range []string{
				"analyze ", "bifurcate --vary a", "cycles --vary a", "orbit --vary a --samples 3",
				"regimes --vary a --vary b --grid 2x2",
			} {
				command, flags, _ := strings.Cut(line, " ")
				text, document := succeed(command, flags), succeed(command, flags+" --json")
				saysNoise := strings.Contains(text, "noise-free") && strings.Contains(document, "noise-free")
				if !json.Valid([]byte(document)) || saysNoise != math.IsNaN(kind.Final) {
					t.Errorf("%s gives\n%s\n%s", line, text, document)
				}
			}
			checkExports(t, path, succeed)
		})
	}
}

func checkExports(t *testing.T, path string, succeed func(command, flags string) string) {
	t.Helper()
	folder := filepath.Dir(path)
	for _, flags := range []string{"run.svg", "run.csv", "branches.csv --view bifurcation", "saved.ode --set a=1.5"} {
		succeed("export", "-o "+filepath.Join(folder, flags))
		name, _, _ := strings.Cut(flags, " ")
		if info, err := os.Stat(filepath.Join(folder, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s was not written: %v", name, err)
		}
	}
	if _, reopened, _ := call(
		t,
		"simulate "+filepath.Join(folder, "saved.ode"),
	); reopened != succeed(
		"simulate",
		"--set a=1.5",
	) {
		t.Errorf("the saved file gives another run")
	}
}
