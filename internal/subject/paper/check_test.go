package paper

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
)

// reference is a claim as computed independently with SymPy and SciPy.
type reference struct {
	ID, Printed         string
	Reference           json.RawMessage
	Verdict             Verdict
	Frequency           float64
	LyapunovCoefficient float64 `json:"lyapunov_coefficient"`
}

const (
	// valueTolerance is relative, and allows for the ten digits to which the reference is rounded.
	valueTolerance = 2e-9
	// A Hopf point's frequency and Lyapunov coefficient have fewer digits in the reference.
	frequencyTolerance   = 1e-8
	coefficientTolerance = 1e-5
)

func within(tolerance, got, want float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func (r reference) value() Value {
	var v Value
	if json.Unmarshal(r.Reference, &v.Number) != nil {
		v.Word = string(bytes.Trim(r.Reference, `"`))
	}
	return v
}

func readReferences(t *testing.T) []reference {
	t.Helper()
	data, err := os.ReadFile("testdata/reference.json")
	if err != nil {
		t.Fatal(err)
	}
	var references []reference
	if err := json.Unmarshal(data, &references); err != nil {
		t.Fatal(err)
	}
	return references
}

func checkAll(t testing.TB) []Result {
	t.Helper()
	papers, err := All()
	if err != nil {
		t.Fatal(err)
	}
	results, err := Check(t.Context(), catalog.Sealed(""), papers)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestEveryClaimMatchesTheReference(t *testing.T) {
	references := readReferences(t)
	results := checkAll(t)
	if got, want := Summary(results), "169 claims: 102 agree, 53 close, 14 differ."; got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	if len(results) != len(references) {
		t.Fatalf("%d results for %d references", len(results), len(references))
	}
	for i, want := range references {
		got := results[i]
		if got.ID != want.ID || got.Printed != want.Printed {
			t.Fatalf("got %s, printed as %s; want %s, printed as %s", got.ID, got.Printed, want.ID, want.Printed)
		}
		value := want.value()
		if got.Computed.Word != value.Word || !within(valueTolerance, got.Computed.Number, value.Number) {
			t.Errorf("%s: computed %#v, want %#v", want.ID, got.Computed, value)
		}
		if got.Verdict != want.Verdict {
			t.Errorf("%s: verdict %s, want %s", want.ID, got.Verdict, want.Verdict)
		}
		if want.Frequency != 0 {
			checkHopf(t, got, want)
		}
	}
}

// checkHopf also shows that the claim's scene lies on the point itself.
func checkHopf(t *testing.T, got Result, want reference) {
	t.Helper()
	s := got.Scene
	d, err := s.Model.Bifurcations(t.Context(), s.Values, s.Sweep(s.Vary))
	if err != nil {
		t.Fatal(err)
	}
	matches := func(p dynamics.Bifurcation) bool {
		return within(frequencyTolerance, p.Frequency, want.Frequency) &&
			within(coefficientTolerance, p.LyapunovCoefficient, want.LyapunovCoefficient)
	}
	if !slices.ContainsFunc(d.Points, matches) {
		t.Errorf("%s: no point of %+v has frequency %g and coefficient %g",
			want.ID, d.Points, want.Frequency, want.LyapunovCoefficient)
	}
	found, err := s.Model.Equilibria(t.Context(), s.Values, nil)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(found.Points, func(e dynamics.Equilibrium) bool { return e.Kind == dynamics.Center }) {
		t.Errorf("%s: no center among %+v", want.ID, found)
	}
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		printed  string
		computed Value
		want     Verdict
	}{
		{printed: "0.50", computed: Value{Number: 0.5099}, want: Agrees},
		{printed: "3.02", computed: Value{Number: 3.01}, want: Close},
		{printed: "0.50", computed: Value{Number: 0.51}, want: Differs},
		{printed: "0.000", computed: Value{Number: 0}, want: Agrees},
		{printed: "stable", computed: Value{Word: "stable"}, want: Agrees},
		{printed: "stable", computed: Value{Word: "unstable"}, want: Differs},
		{printed: "0.5", computed: notFound(), want: Differs},
	} {
		if got := verdictOf(c.printed, c.computed); got != c.want {
			t.Errorf("%s against %v: got %s, want %s", c.printed, c.computed, got, c.want)
		}
	}
}

func TestAClaimIsAboutItsModelAndItsPreset(t *testing.T) {
	claim := Claim{Target: "crime-effort/dataset1"}
	for target, want := range map[string]bool{
		"crime-effort":          true,
		"Crime-Effort/Dataset1": true,
		"crime":                 false,
		"crime-effort/dataset":  false,
	} {
		if got := claim.About(target); got != want {
			t.Errorf("%s: got %v, want %v", target, got, want)
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	for b.Loop() {
		checkAll(b)
	}
}
