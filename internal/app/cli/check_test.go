package cli

import (
	"os"
	"strings"
	"testing"
)

func writeModel(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestTheManualsExampleOfClaims(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/papers.md")
	if err != nil {
		t.Fatal(err)
	}
	parts := strings.Split(string(manual), "```")
	model, shown := parts[1], strings.TrimSuffix(strings.TrimSpace(parts[3]), "...")
	t.Chdir(t.TempDir())
	writeModel(t, "pond.ode", strings.TrimLeft(model, "\r\n"))
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if status, output, errors := call(
		t,
		"check pond.ode",
	); status != 0 ||
		!strings.HasPrefix(words(output), words(shown)) {
		t.Errorf("status %d:\n%s%s", status, output, errors)
	}

	type claim struct {
		Where, Printed, Verdict string
		Line                    int
	}
	got := decode[struct{ Claims []claim }](t, "check pond.ode").Claims[2]
	checkEqual(t, "the third claim", got, claim{Where: "Table 1", Printed: "-0.125", Verdict: "agrees", Line: 5})

	call(t, "export pond.ode --set K=5 --view paper -o pond.csv")
	if table, _ := os.ReadFile(
		"pond.csv",
	); !strings.Contains(
		string(table),
		"Table 1,equilibrium y,0.652,0.625,differs",
	) {
		t.Errorf("exported:\n%s", table)
	}
}

func TestAStrictCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	const model = "x'=a-x^3\npar a=1\nset flat {a=0}\nset high {a=8}\nset bare {a=2}\n"
	writeModel(t, "none.ode", model)
	writeModel(t, "some.ode", model+"#: claim at high, x=2.01\n#: claim at flat, stable\n#: claim x=3")
	writeModel(t, "typo.ode", model+"#: claim x=1\n#: claim y=1")
	for line, want := range map[string]int{
		"check some.ode":                         statusOK,
		"check some.ode --strict":                statusFailed,
		"check some.ode --strict --json":         statusFailed,
		"check some.ode/high --strict":           statusOK,
		"check some --preset high --strict":      statusOK,
		"check some.ode/flat --strict":           statusFailed,
		"check some.ode/bare --strict":           statusFailed,
		"check some.ode --preset low":            statusWrongCall,
		"check typo.ode":                         statusOK,
		"check typo.ode --strict":                statusFailed,
		"check none.ode":                         statusOK,
		"check none.ode --strict":                statusFailed,
		"check missing.ode":                      statusFailed,
		"check refuge --strict":                  statusOK,
		"check discrete --strict":                statusFailed,
		"check crime-effort/dataset2 --preset x": statusWrongCall,
	} {
		if status, _, errors := call(t, line); status != want {
			t.Errorf("%s: status %d, want %d; %s", line, status, want, errors)
		}
	}
}
