package presets_test

import (
	"flag"
	"math"
	"math/cmplx"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

func TestMain(m *testing.M) {
	// Defaults that the command line may override.
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	const heapGrowth = 1600 // percent; the live heap is so small that the collector would otherwise never rest
	debug.SetGCPercent(heapGrowth)
	os.Exit(m.Run())
}

// drawShare draws evenly from 0, 0.001, ..., 1. rapid favours small numbers, which Fibonacci hashing spreads out.
func drawShare(t *rapid.T, label string) float64 {
	const steps = 1000
	const goldenRatio = 0x9e3779b97f4a7c15 // 2^64 / φ
	return float64(rapid.Uint64().Draw(t, label)*goldenRatio%(steps+1)) / steps
}

// drawValues moves some or all sliders of a preset anywhere along their ranges, ends included.
func drawValues(t *rapid.T, m *dynamics.Model) dynamics.Values {
	v := rapid.SampledFrom(m.Presets).Draw(t, "preset").Values.Clone()
	moveOneIn := rapid.IntRange(1, 4).Draw(t, "move one in")
	move := func(variables []dynamics.Variable, values []float64) {
		for i, p := range variables {
			if rapid.IntRange(1, moveOneIn).Draw(t, "move") == 1 {
				values[i] = p.Range.Min + drawShare(t, p.Name)*(p.Range.Max-p.Range.Min)
				if p.Integer {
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

func bifurcations(t *rapid.T, m *dynamics.Model, v dynamics.Values, s dynamics.Sweep) *dynamics.Diagram {
	d, err := m.Bifurcations(t.Context(), v, s)
	if err != nil {
		t.Fatalf("over %+v at %v: %v", s, v, err)
	}
	return d
}

// drawSweep picks a parameter, and as much of its slider's range as the domain allows.
func drawSweep(t *rapid.T, m *dynamics.Model, v dynamics.Values) dynamics.Sweep {
	i := rapid.IntRange(0, len(m.Parameters)-1).Draw(t, "parameter")
	return m.Allowed(v, dynamics.Sweep{Parameter: i, Range: m.Parameters[i].Range})
}

// stretchAbout is the part of a sweep near a value, for branches whose every point takes many runs.
func stretchAbout(s dynamics.Sweep, value float64) dynamics.Sweep {
	const share = 0.05 // on each side, so that the draws together still cover a slider
	reach := share * (s.Max - s.Min)
	s.Range = dynamics.Range{Min: max(s.Min, value-reach), Max: min(s.Max, value+reach)}
	return s
}

// isNonNegative is false if there is a NaN.
func isNonNegative(run *dynamics.Trajectory) bool {
	return !slices.ContainsFunc(run.Series, func(series []float64) bool { return !(slices.Min(series) >= 0) })
}

func isFinite(run *dynamics.Trajectory) bool {
	return !slices.ContainsFunc(run.Series, func(series []float64) bool { return math.IsInf(slices.Max(series), 1) })
}

func TestWhatIsReportedIsARootAndRunsStayNonNegative(t *testing.T) {
	const (
		maxResidual = 1e-11 // rounding, relative to the quadratic terms that cancel at a root
		sameRoot    = 1e-8  // the square root of rounding, within which a double root is known
	)
	forEachModel(t, func(t *rapid.T, m *dynamics.Model, v dynamics.Values) {
		rule, _ := m.Rule(v)
		found := equilibria(t, m, v).Points
		out := make([]float64, len(m.States))
		for k, e := range found {
			rule(e.State, out)
			size := slices.Max(e.State)
			for i, rate := range out {
				if m.Discrete {
					rate -= e.State[i]
				}
				vanishes := math.Abs(rate) <= maxResidual*(1+size*size)
				if e.State[i] < 0 || !vanishes {
					t.Fatalf("%v is no root at %v: %v", e.State, v, out)
				}
			}
			if k > 0 && allNear(e.State, found[k-1].State, sameRoot) {
				t.Fatalf("%v is listed twice at %v", e.State, v)
			}
		}
		run, err := m.Simulate(t.Context(), v, dynamics.Accuracy{MaxSteps: 3000})
		if err != nil || !isNonNegative(run) {
			t.Fatalf("a negative population, or error %v, at %v", err, v)
		}
	})
}

// The properties share a diagram, which costs more than they do.
func TestDiagramsAgreeWithTheSearch(t *testing.T) {
	forEachModel(t, func(t *rapid.T, m *dynamics.Model, v dynamics.Values) {
		s := drawSweep(t, m, v)
		samples, _ := m.NextSamples(t.Context(), v, [][]float64{v.Start})
		if samples != nil {
			s = stretchAbout(s, v.Parameters[s.Parameter])
		}
		// These diagrams cost ten to a hundred times the others, so they get a share of the draws.
		const mostCheapStates, shareOfCostly = 5, 0.3
		isCostly := samples != nil || len(m.States) > mostCheapStates
		if isCostly && drawShare(t, "turn") > shareOfCostly {
			return
		}
		d := bifurcations(t, m, v, s)
		wantKindsToDifferAcrossEachPoint(t, m, v.Clone(), d)
		if m.Parameters[s.Parameter].Integer {
			t.Skip("a whole number is stepped through, not continued")
		}
		for _, b := range d.Branches {
			p := b.Points[rapid.IntRange(len(b.Points)/4, len(b.Points)*3/4).Draw(t, "point")]
			v.Parameters[s.Parameter] = p.Value
			if p.Period > 0 {
				wantRunToReturn(t, m, v, p.State)
			} else {
				wantSearchToFind(t, m, v, p.State)
			}
		}
	})
}

func isSamePoint(got, want []float64) bool {
	const relative, absolute = 1e-5, 1e-9 // loose enough for an ill-conditioned point near a fold
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < relative*b+absolute })
}

// Continuation reaches equilibria by another road, from other values, so it checks the search.
func wantSearchToFind(t *rapid.T, m *dynamics.Model, v dynamics.Values, x []float64) {
	const searchedSize = 1e5 // a branch may run off beyond where the search looks
	found := equilibria(t, m, v)
	// Just at this value a total may be conserved, and the search keeps to that of the start.
	differs := func(law dynamics.ConservationLaw) bool { return !near(floats.Dot(law.Weights, x), law.Total, 1e-6) }
	if slices.ContainsFunc(found.Laws, differs) {
		v = v.Clone()
		v.Start = x
		found = equilibria(t, m, v)
	}
	isListed := slices.ContainsFunc(found.Points, func(e dynamics.Equilibrium) bool { return isSamePoint(e.State, x) })
	if !isListed && slices.Max(x) < searchedSize && found.Sets == nil {
		t.Fatalf("at %v the search misses %v: %+v", v, x, found.Points)
	}
}

// With seasons or pulses a branch is one of periodic solutions, and a run from it is back after one period.
func wantRunToReturn(t *rapid.T, m *dynamics.Model, v dynamics.Values, x []float64) {
	next, err := m.NextSamples(t.Context(), v, [][]float64{x})
	if err != nil || len(next) != 1 || !isSamePoint(next[0], x) {
		t.Fatalf("at %v a run from %v comes to %v, with error %v", v, x, next, err)
	}
}

// census counts the equilibria near a state, and their unstable directions.
type census struct{ equilibria, unstable int }

func takeCensus(t *rapid.T, m *dynamics.Model, v dynamics.Values, x []float64) census {
	// Wide enough for the two arms of a fold, which part as a square root, and for a state that is zero.
	const relative, shareOfLargest, absolute = 0.02, 0.01, 1e-3
	isNear := func(a, b float64) bool { return math.Abs(a-b) < relative*(b+shareOfLargest*slices.Max(x))+absolute }
	var c census
	for _, e := range equilibria(t, m, v).Points {
		if !slices.EqualFunc(e.State, x, isNear) {
			continue
		}
		c.equilibria++
		for _, value := range e.Eigenvalues {
			grows := real(value) > 0
			if m.Discrete {
				grows = cmplx.Abs(value) > 1
			}
			if grows {
				c.unstable++
			}
		}
	}
	return c
}

// explains reports whether a kind of bifurcation makes the change between the two sides of a point.
func explains(kind dynamics.PointKind, below, above census) bool {
	born := max(below.equilibria-above.equilibria, above.equilibria-below.equilibria)
	crossed := max(below.unstable-above.unstable, above.unstable-below.unstable)
	switch kind {
	case dynamics.Hopf, dynamics.NeimarkSacker:
		return born == 0 && crossed == 2
	case dynamics.Flip:
		return born == 0 && crossed == 1
	case dynamics.Fold:
		return born == 2
	case dynamics.Transcritical:
		// Where both branches are positive on both sides, they trade one unstable direction and the sums stay.
		traded := below == above && below.equilibria == 2 && below.unstable%2 == 1
		return born == 1 || crossed >= 1 || traded
	case dynamics.Pitchfork:
		return born >= 1
	}
	return false
}

// kindThatShows is p's own kind, unless equilibria are born at the same value. Where a Hopf point lies on a fold,
// one side has no equilibrium to compare with. So it is where a life cycle's eigenvalues all cross at once.
func kindThatShows(p dynamics.Bifurcation, all []dynamics.Bifurcation, within float64) dynamics.PointKind {
	isHere := func(kind dynamics.PointKind) bool {
		return slices.ContainsFunc(all, func(q dynamics.Bifurcation) bool {
			return q.Kind == kind && math.Abs(q.Value-p.Value) < within*p.Value
		})
	}
	switch {
	case isHere(dynamics.Fold):
		return dynamics.Fold
	case p.Kind == dynamics.NeimarkSacker && isHere(dynamics.Transcritical):
		return dynamics.Transcritical
	}
	return p.Kind
}

func wantKindsToDifferAcrossEachPoint(t *rapid.T, m *dynamics.Model, v dynamics.Values, d *dynamics.Diagram) {
	const offset = 2e-8 // so small that the test also holds each point to eight digits
	s := d.Sweep
	for _, p := range d.Points {
		atEnd := p.Value == d.Sweep.Min || p.Value == d.Sweep.Max
		if p.Period > 0 || p.Kind == dynamics.Border || atEnd {
			continue
		}
		v.Parameters[s.Parameter] = p.Value * (1 - offset)
		below := takeCensus(t, m, v, p.State)
		v.Parameters[s.Parameter] = p.Value * (1 + offset)
		above := takeCensus(t, m, v, p.State)
		if !explains(kindThatShows(p, d.Points, offset), below, above) {
			t.Fatalf("%+v in %s at %v: %+v below, %+v above", p, m.Parameters[s.Parameter].Name, v, below, above)
		}
	}
}

func TestExtremeValuesGetAnHonestAnswer(t *testing.T) {
	for _, name := range presets.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := must(presets.Load(name))(t)
			wantHonestAnswer(t, m, m.Default.Values, "nothing")
			for i, variable := range slices.Concat(m.Parameters, m.States) {
				values := []float64{variable.Range.Min, variable.Range.Max, 0, 1e-300, 1e300}
				slices.Sort(values)
				for _, value := range slices.Compact(values) {
					v := m.Default.Values.Clone()
					if i < len(m.Parameters) {
						v.Parameters[i] = value
					} else {
						v.Start[i-len(m.Parameters)] = value
					}
					if !v.Equal(m.Default.Values) {
						wantHonestAnswer(t, m, v, variable.Name)
					}
				}
			}
		})
	}
}

// wantHonestAnswer accepts an error that names the changed variable, or a sound run with a reason for any doubt.
func wantHonestAnswer(t *testing.T, m *dynamics.Model, v dynamics.Values, changed string) {
	t.Helper()
	run, err := m.Simulate(t.Context(), v, dynamics.Accuracy{MaxSteps: 5000})
	if err != nil {
		if !strings.Contains(err.Error(), changed) {
			t.Errorf("%s in %v: %v", changed, v, err)
		}
		return
	}
	must(m.Equilibria(t.Context(), v, run))(t)
	o := must(m.Outcome(t.Context(), v, run))(t)
	unexplained := o.Kind == dynamics.OutcomeUndecided && o.Reason == ""
	if unexplained || !isNonNegative(run) || !isFinite(run) {
		t.Errorf("%s in %v: outcome %+v, ending %+v", changed, v, o, run.Ending)
	}
}
