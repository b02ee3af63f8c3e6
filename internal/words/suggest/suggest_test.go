package suggest

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	for why, c := range map[string]struct{ typed, among, want string }{
		"swapped letters":             {typed: "alpah", among: "a beta alpha", want: "alpha"},
		"case is ignored":             {typed: "FOCAS", among: "fold Focus", want: "Focus"},
		"a fragment beats two edits":  {typed: "lotka", among: "lotus lotka-volterra", want: "lotka-volterra"},
		"one edit beats a fragment":   {typed: "lotka", among: "lotka-volterra lotki", want: "lotki"},
		"two letters are no fragment": {typed: "lo", among: "lotka-volterra list", want: "list"},
		"the first letter decides":    {typed: "cat", among: "bat car", want: "car"},
		"a tie goes to the first":     {typed: "c", among: "c1 c2", want: "c1"},
		"nothing typed":               {typed: "", among: "alpha h", want: "h"},
		"no names":                    {typed: "h", among: "", want: ""},
		"endless input":               {typed: strings.Repeat("x", 1<<20), among: "y xx", want: "xx"},
	} {
		if got := Nearest(c.typed, strings.Fields(c.among)); got != c.want {
			t.Errorf("%s: got %q, want %q", why, got, c.want)
		}
	}
}

func TestUnknown(t *testing.T) {
	for want, err := range map[string]error{
		`unknown preset "nod"; did you mean "node"?`: Unknown("preset", "nod", []string{"focus", "node"}),
		`unknown preset "nod"; there are none`:       Unknown("preset", "nod", nil),
	} {
		if err.Error() != want {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}

func TestIndex(t *testing.T) {
	for name, want := range map[string]int{"focus": 0, "NODE": 1, "nod": -1} {
		if got := Index(name, []string{"focus", "node"}); got != want {
			t.Errorf("%s: got %d, want %d", name, got, want)
		}
	}
}
