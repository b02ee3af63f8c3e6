package cli

import (
	"os"
	"strings"
	"testing"
)

func TestPopulationsFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("well.ode", []byte("x'=a*x-x^3\npar a=4\ninit x=-1"), 0o600); err != nil {
		t.Fatal(err)
	}
	count := func(arguments string) int {
		return len(decode[struct{ Equilibria []struct{} }](t, "analyze "+arguments).Equilibria)
	}
	checkEqual(t, "equilibria", count("well.ode"), 3)
	checkEqual(t, "equilibria of a population", count("well.ode --populations --init x=1"), 2)

	status, _, message := call(t, "simulate well.ode --populations")
	if status != statusWrongCall || !strings.Contains(message, "x starts at -1, and --populations") {
		t.Errorf("a negative start: status %d, %s", status, message)
	}
	status, _, _ = call(t, "export well.ode --populations --init x=1 -o saved.ode")
	checkEqual(t, "status of export", status, statusOK)
	checkEqual(t, "equilibria of the saved file", count("saved.ode"), 2)
}
