package tui

import (
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/kinds"
)

func TestKindsConform(t *testing.T) {
	for _, kind := range kinds.All() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			d := open(t, kind.File(t)).shows("Parameters")
			if says := strings.Contains(
				d.screen(),
				"Undecided: ",
			); says != (kind.Outcome == dynamics.OutcomeUndecided) {
				t.Errorf("the outcome is %s, and the screen:\n%s", kind.Outcome, d.screen())
			}
			for _, keys := range []string{"right", "o", "2", "4"} {
				d.keys(keys).shows()
				if !d.screenIsSound() {
					t.Fatalf("after %s, with the notice %q:\n%s", keys, d.notice.text, d.screen())
				}
			}
			d.keys("3").until("a first map", func() bool { return !strings.Contains(d.screen(), "computing 0%") })
			if !d.screenIsSound() {
				t.Errorf("the regime map, with the notice %q:\n%s", d.notice.text, d.screen())
			}
		})
	}
}
