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

// exactTable5 replaces reference values that are off by up to 1.3e-6. These solve, to 40 digits
// with mpmath, the prey's equilibrium together with (alpha1·beta1 + alpha2·beta2)·V1·V2/(V1+V2) = h.
// With them the paper's beta2 agrees, where the reference has it as close.
func exactTable5() map[string]float64 {
	return map[string]float64{
		"crime/table5/eps1":  0.08204170764823,
		"crime/table5/eps2":  0.08299081222888,
		"crime/table5/p12":   0.3225271036419,
		"crime/table5/p21":   0.349058634132,
		"crime/table5/beta1": 0.0683105342497,
		"crime/table5/beta2": 0.1524658013745,
		"crime/table5/h":     0.3153705979103,
	}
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
	data, err := os.ReadFile("testdata/reference.json")
	var references []reference
	if err != nil || json.Unmarshal(data, &references) != nil {
		t.Fatal("cannot read the reference", err)
	}
	results := checkAll(t)
	if got, want := Summary(results), "169 claims: 102 agree, 53 close, 14 differ."; got != want || len(references) != len(results) {
		t.Fatalf("got %q, want %q", got, want)
	}
	for i, want := range references {
		got := results[i]
		var value Value
		if json.Unmarshal(want.Reference, &value.Number) != nil {
			value.Word = string(bytes.Trim(want.Reference, `"`))
		}
		if exact, corrected := exactTable5()[want.ID]; corrected {
			value.Number, want.Verdict = exact, judge(want.Printed, Value{Number: exact})
		}
		if got.ID != want.ID || got.Printed != want.Printed || got.Verdict != want.Verdict || got.Computed.Word != value.Word ||
			math.Abs(got.Computed.Number-value.Number) > 2e-9*math.Abs(value.Number) {
			t.Errorf("%s: got %s %v %s, want %s %v %s", want.ID, got.ID, got.Computed, got.Verdict, want.Printed, value, want.Verdict)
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
	if !slices.ContainsFunc(d.Points, func(p dynamics.Bifurcation) bool {
		return math.Abs(p.Frequency/want.Frequency-1) < 1e-8 && math.Abs(p.LyapunovCoefficient/want.LyapunovCoefficient-1) < 1e-5
	}) {
		t.Errorf("%s: no point of %+v has frequency %g and coefficient %g", want.ID, d.Points, want.Frequency, want.LyapunovCoefficient)
	}
	found, err := s.Model.Equilibria(t.Context(), s.Values, nil)
	if err != nil || !slices.ContainsFunc(found.Points, func(e dynamics.Equilibrium) bool { return e.Kind == dynamics.Center }) {
		t.Errorf("%s: no center among %+v, error %v", want.ID, found, err)
	}
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		printed  string
		computed Value
		want     Verdict
	}{
		{"0.50", Value{Number: 0.5099}, Agrees},
		{"3.02", Value{Number: 3.01}, Close},
		{"0.50", Value{Number: 0.51}, Differs},
		{"0.000", Value{Number: 0}, Agrees},
		{"stable", Value{Word: "stable"}, Agrees},
		{"0.5", notFound(), Differs},
	} {
		if got := judge(c.printed, c.computed); got != c.want {
			t.Errorf("%s against %v: got %s, want %s", c.printed, c.computed, got, c.want)
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	for b.Loop() {
		checkAll(b)
	}
}
