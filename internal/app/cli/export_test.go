package cli

import (
	"os"
	"strings"
	"testing"
)

func TestExportWarnsOfMissingGlyphsAndSucceeds(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("hare.ode", []byte("#: title 兔\nx'=1-x\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	status, _, complaint := call(t, "export hare.ode -o hare.pdf")
	_, err := os.Stat("hare.pdf")
	if status != 0 || err != nil || !strings.Contains(complaint, "warning: the font lacks 兔 (U+5154)") {
		t.Errorf("status %d, error %v, and %q", status, err, complaint)
	}
}

func TestForceRefusesAReadOnlyFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("kept.csv", nil, 0o400); err != nil {
		t.Fatal(err)
	}
	status, _, complaint := call(t, "export refuge-constant/focus -o kept.csv --force")
	if status == 0 || !strings.Contains(complaint, "kept.csv: it already exists and is read-only") {
		t.Errorf("status %d, and %q", status, complaint)
	}
}
