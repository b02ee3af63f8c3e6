package presets_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

func TestMain(m *testing.M) {
	// Defaults that the command line may override.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// drawValues moves some or all sliders of a preset anywhere along their ranges, ends included.
func drawValues(t *rapid.T, m *dynamics.Model) dynamics.Values {
	v := rapid.SampledFrom(m.Presets).Draw(t, "preset").Values.Clone()
	odds := rapid.IntRange(1, 4).Draw(t, "odds")
	move := func(variables []dynamics.Variable, values []float64) {
		for i, p := range variables {
			if rapid.IntRange(1, odds).Draw(t, "move") == 1 {
				share := float64(rapid.Uint64().Draw(t, p.Name)*0x9e3779b97f4a7c15%1001) / 1000
				if values[i] = p.Range.Min + share*(p.Range.Max-p.Range.Min); p.Integer {
					values[i] = math.Round(values[i])
				}
			}
		}
	}
	move(m.Parameters, v.Parameters)
	move(m.States, v.Start)
	if m.Check(v) != nil {
		t.Skip("outside the domain")
	}
	return v
}

func forEachModel(t *testing.T, property func(*rapid.T, *dynamics.Model, dynamics.Values)) {
	t.Helper()
	for _, name := range presets.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := must(presets.Load(name))(t)
			rapid.Check(t, func(t *rapid.T) { property(t, m, drawValues(t, m)) })
		})
	}
}

func equilibria(t *rapid.T, m *dynamics.Model, v dynamics.Values) *dynamics.Equilibria {
	found, err := m.Equilibria(t.Context(), v, nil)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestWhatIsReportedIsARootAndRunsStayNonNegative(t *testing.T) {
	forEachModel(t, func(t *rapid.T, m *dynamics.Model, v dynamics.Values) {
		rule, _ := m.Rule(v)
		found, out := equilibria(t, m, v).Points, make([]float64, len(m.States))
		for k, e := range found {
			rule(e.State, out)
			for i, rate := range out {
				if m.Discrete {
					rate -= e.State[i]
				}
				if size := slices.Max(e.State); e.State[i] < 0 || !(math.Abs(rate) <= 1e-11*(1+size*size)) {
					t.Fatalf("%v is no root at %v: %v", e.State, v, out)
				}
			}
			if k > 0 && allNear(e.State, found[k-1].State, 1e-8) {
				t.Fatalf("%v is listed twice at %v", e.State, v)
			}
		}
		run, err := m.Simulate(t.Context(), v, dynamics.Accuracy{MaxSteps: 3000})
		if err != nil || slices.ContainsFunc(run.Series, func(series []float64) bool { return !(slices.Min(series) >= 0) }) {
			t.Fatalf("a negative population, or error %v, at %v", err, v)
		}
	})
}

// Continuation reaches equilibria by another road, from other values, so it checks the search.
func TestSearchAndContinuationAgree(t *testing.T) {
	forEachModel(t, func(t *rapid.T, m *dynamics.Model, v dynamics.Values) {
		i := rapid.IntRange(0, len(m.Parameters)-1).Draw(t, "parameter")
		d, err := m.Bifurcations(t.Context(), v, m.Allowed(v, dynamics.Sweep{Parameter: i, Range: m.Parameters[i].Range}))
		if err != nil || m.Parameters[i].Integer {
			t.Skip("nothing to continue")
		}
		for _, b := range d.Branches {
			p := b.Points[rapid.IntRange(len(b.Points)/4, len(b.Points)*3/4).Draw(t, "point")]
			v.Parameters[i] = p.Value
			found := equilibria(t, m, v)
			if slices.Max(p.State) < 1e5 && found.Sets == nil && !slices.ContainsFunc(found.Points, func(e dynamics.Equilibrium) bool {
				return slices.EqualFunc(e.State, p.State, func(a, b float64) bool { return math.Abs(a-b) < 1e-5*b+1e-9 })
			}) {
				t.Fatalf("at %v the search misses %v: %+v", v, p.State, found.Points)
			}
		}
	})
}

// census counts the equilibria near a state, and their unstable directions.
func census(t *rapid.T, m *dynamics.Model, v dynamics.Values, x []float64) (count, unstable int) {
	for _, e := range equilibria(t, m, v).Points {
		if slices.EqualFunc(e.State, x, func(a, b float64) bool { return math.Abs(a-b) < 0.02*(b+0.01*slices.Max(x))+1e-3 }) {
			count++
			for _, value := range e.Eigenvalues {
				if !m.Discrete && real(value) > 0 || m.Discrete && math.Hypot(real(value), imag(value)) > 1 {
					unstable++
				}
			}
		}
	}
	return count, unstable
}

func TestKindsDifferAcrossEachPoint(t *testing.T) {
	forEachModel(t, func(t *rapid.T, m *dynamics.Model, v dynamics.Values) {
		i := rapid.IntRange(0, len(m.Parameters)-1).Draw(t, "parameter")
		d, err := m.Bifurcations(t.Context(), v, m.Allowed(v, dynamics.Sweep{Parameter: i, Range: m.Parameters[i].Range}))
		if err != nil {
			t.Skip("no range")
		}
		for _, p := range d.Points {
			if p.Period > 0 || p.Kind == dynamics.Border || p.Value == d.Sweep.Min || p.Value == d.Sweep.Max {
				continue
			}
			var count, unstable [2]int
			for side, factor := range []float64{1 - 2e-8, 1 + 2e-8} {
				v.Parameters[i] = p.Value * factor
				count[side], unstable[side] = census(t, m, v, p.State)
			}
			births, turns := max(count[0]-count[1], count[1]-count[0]), max(unstable[0]-unstable[1], unstable[1]-unstable[0])
			ok := map[dynamics.PointKind]bool{
				dynamics.Hopf: births == 0 && turns == 2, dynamics.NeimarkSacker: births == 0 && turns == 2, dynamics.Flip: births == 0 && turns == 1,
				dynamics.Fold: births == 2, dynamics.Transcritical: births == 1 || turns >= 1, dynamics.Pitchfork: births >= 1,
			}[p.Kind]
			if !ok {
				t.Fatalf("%+v in %s at %v: counts %v, unstable directions %v", p, m.Parameters[i].Name, v, count, unstable)
			}
		}
	})
}

// The refuge models have closed forms, which show that nothing is missed.
func TestRefugeEquilibriaMatchTheClosedForm(t *testing.T) {
	m := must(presets.Load("refuge-constant"))(t)
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		h, d, refuge, alpha, a, b, c := v.Parameters[0], v.Parameters[1], v.Parameters[2], v.Parameters[3], v.Parameters[4], v.Parameters[5], v.Parameters[6]
		if slices.Contains(v.Parameters, 0) || refuge == 1 || math.Abs(alpha-4*h) < 1e-9 {
			t.Skip("degenerate")
		}
		var want [][]float64
		x := d / ((b - c*d) * (1 - refuge))
		if y := b * (alpha*x*(1-x) - h) / (a * d); x > 0 && y > 0 {
			want = append(want, []float64{x, y})
		}
		if root := math.Sqrt(1 - 4*h/alpha); root > 0 {
			want = append(want, []float64{(1 - root) / 2, 0}, []float64{(1 + root) / 2, 0})
		}
		if got := equilibria(t, m, v).Points; !slices.EqualFunc(got, want, func(e dynamics.Equilibrium, x []float64) bool { return allNear(e.State, x, 1e-9) }) {
			t.Fatalf("at %v: got %+v, want %v", v, got, want)
		}
	})
}

func TestTheSlidesGeneralStatements(t *testing.T) {
	m := must(presets.Load("refuge-threshold"))(t)
	index := func(name string) int { return must(m.Parameter(name))(t) }
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		d, err := m.Bifurcations(t.Context(), v, dynamics.Sweep{Parameter: index("m"), Range: dynamics.Range{Min: 0, Max: 0.99}})
		if err != nil || slices.Contains(v.Parameters, 0) {
			t.Skip("degenerate")
		}
		for _, b := range d.Branches {
			for k := 1; k < len(b.Points); k++ {
				if p, q := b.Points[k-1], b.Points[k]; p.State[1] > 0 && (q.State[0]-p.State[0])*(q.Value-p.Value) < -1e-20 {
					t.Fatalf("prey at coexistence falls with the refuge at %v", v)
				}
			}
		}
		for _, p := range d.Points {
			onRamp := p.State[0] > v.Parameters[index("T1")] && p.State[0] < v.Parameters[index("T2")]
			if p.Kind == dynamics.Hopf && onRamp && v.Parameters[index("c")]*(1-p.Value) < 1 {
				t.Fatalf("a Hopf point on the ramp at %v", v)
			}
		}
	})
}

// Propositions 1 and 2 of the discrete paper, from the eigenvalues that they rest on.
func TestDiscretePropositions(t *testing.T) {
	m := must(presets.Load("discrete-harvest"))(t)
	rapid.Check(t, func(t *rapid.T) {
		v := drawValues(t, m)
		v.Parameters[0] = rapid.Float64Range(0.1, 4).Draw(t, "r")
		r, b, h, a, c := v.Parameters[0], v.Parameters[1], v.Parameters[2], v.Parameters[3], v.Parameters[4]
		for _, e := range equilibria(t, m, v).Points {
			x := e.State[0]
			values := []float64{math.Abs(r - h), a}
			if x > 0 {
				values = []float64{math.Abs(2 + h - r), math.Abs(b*x/(c+x) - a)}
			}
			want := dynamics.Saddle
			switch {
			case slices.ContainsFunc(values, func(size float64) bool { return math.Abs(size-1) < 1e-9 }):
				want = dynamics.NonHyperbolic
			case slices.Max(values) < 1:
				want = dynamics.Sink
			case slices.Min(values) > 1:
				want = dynamics.Source
			}
			if e.State[1] == 0 && e.Kind != want {
				t.Fatalf("at %v: %+v, want a %s", v, e, want)
			}
		}
	})
}

func TestExtremeValuesGetAnHonestAnswer(t *testing.T) {
	for _, name := range presets.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := must(presets.Load(name))(t)
			for i, variable := range slices.Concat(m.Parameters, m.States) {
				for _, value := range []float64{variable.Range.Min, variable.Range.Max, 0, 1e-300, 1e300} {
					v := m.Default.Values.Clone()
					if i < len(m.Parameters) {
						v.Parameters[i] = value
					} else {
						v.Start[i-len(m.Parameters)] = value
					}
					run, err := m.Simulate(t.Context(), v, dynamics.Accuracy{MaxSteps: 5000})
					if err != nil {
						if !strings.Contains(err.Error(), variable.Name) {
							t.Errorf("%s = %g: %v", variable.Name, value, err)
						}
						continue
					}
					must(m.Equilibria(t.Context(), v, run))(t)
					o := must(m.Outcome(t.Context(), v, run))(t)
					if o.Kind == dynamics.OutcomeUndecided && o.Reason == "" || slices.ContainsFunc(run.Series, func(s []float64) bool { return !(slices.Min(s) >= 0 && slices.Max(s) < math.Inf(1)) }) {
						t.Errorf("%s = %g: outcome %+v, ending %+v", variable.Name, value, o, run.Ending)
					}
				}
			}
		})
	}
}
