package dynamics_test

import (
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestEditedDeclaresNamesWithoutAValue(t *testing.T) {
	m, err := dynamics.Parse("m.ode", []byte("x'=-x"))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"x'=a-B*x+A":            "a B",
		"x'=a-x\ndone\nnotes":   "a",
		"x'=f(x)\nf(u)=k*u \\":  "k",
		"x'=a-x\n#: param a | ": "a",
		"x'=a-x\ninit z=1":      `m:2:6: unknown state "z"`,
		"x'=sin":                `m:1:4: unknown name "sin"`,
		"x'=g(x)":               `m:1:4: unknown function "g"`,
		"x[1..60]'=k[j]":        `m:1:11: unknown name "k51"`,
	} {
		edited, undeclared, err := m.Edited(t.Context(), text, nil)
		if err != nil {
			if !strings.HasPrefix(want, "m:") || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%q: got %v, want %s", text, err, want)
			}
			continue
		}
		if got := strings.Join(undeclared, " "); got != want {
			t.Errorf("%q: declared %q, want %q", text, got, want)
		}
		if _, err := dynamics.Parse("saved.ode", []byte(edited.Text())); err != nil {
			t.Errorf("%q does not open as a file: %v", edited.Text(), err)
		}
	}
}
