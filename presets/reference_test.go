package presets_test

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/presets"
)

// The tolerances are relative.
const (
	// stateTolerance is for roots, which Newton's method polishes to near rounding.
	stateTolerance = 1e-9
	// eigenvalueTolerance is wider, since an eigenvalue magnifies the error of its state.
	eigenvalueTolerance = 1e-8
	// runTolerance allows for the error of many steps, in our run and in the reference.
	runTolerance = 1e-7
)

// referenceCount guards against a file that has lost entries.
const referenceCount = 40

// reference is a preset as computed independently with SymPy and SciPy.
type reference struct {
	Target            string
	Parameters, Start map[string]float64
	Time              float64
	Sample            struct {
		T     float64
		State map[string]float64
	}
	Equilibria []struct {
		State       map[string]float64
		Kind        dynamics.Kind
		Stability   dynamics.Stability
		Eigenvalues []struct{ Re, Im float64 }
	} `json:"equilibria_without_origin"`
}

func references(t testing.TB) []reference {
	t.Helper()
	var all []reference
	contents := must(os.ReadFile("testdata/reference.json"))(t)
	if err := json.Unmarshal(contents, &all); err != nil || len(all) != referenceCount {
		t.Fatalf("%d references, error %v", len(all), err)
	}
	return all
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func open(t testing.TB, target string) (*dynamics.Model, dynamics.Values) {
	t.Helper()
	name, preset, _ := strings.Cut(target, "/")
	m := must(presets.Load(name))(t)
	return m, must(m.Preset(preset))(t).Values.Clone()
}

func ordered(variables []dynamics.Variable, byName map[string]float64) []float64 {
	values := make([]float64, len(variables))
	for i, v := range variables {
		values[i] = byName[v.Name]
	}
	return values
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func allNear(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, tolerance) })
}

func TestPresetsHoldTheReferenceValues(t *testing.T) {
	for _, r := range references(t) {
		m, v := open(t, r.Target)
		want := dynamics.Values{
			Parameters: ordered(m.Parameters, r.Parameters),
			Start:      ordered(m.States, r.Start),
			Time:       r.Time,
		}
		if !v.Equal(want) || len(r.Parameters) != len(m.Parameters) {
			t.Errorf("%s: got %v, want %v", r.Target, v, want)
		}
	}
}

func TestTrajectoriesMatchTheReference(t *testing.T) {
	for _, r := range references(t) {
		m, v := open(t, r.Target)
		var got []float64
		must(m.Sample(t.Context(), v, dynamics.Accuracy{}, 11, func(time float64, row []float64) error {
			if time == r.Sample.T {
				got = slices.Clone(row)
			}
			return nil
		}))(t)
		if want := ordered(m.States, r.Sample.State); !allNear(got, want, runTolerance) {
			t.Errorf("%s at t = %g: got %v, want %v", r.Target, r.Sample.T, got, want)
		}
	}
}

func isOrigin(e dynamics.Equilibrium) bool { return slices.Max(e.State) == 0 }

func TestEquilibriaMatchTheReference(t *testing.T) {
	for _, r := range references(t) {
		m, v := open(t, r.Target)
		found := must(m.Equilibria(t.Context(), v, nil))(t)
		points := slices.DeleteFunc(found.Points, isOrigin)
		if len(points) != len(r.Equilibria) || found.Sets != nil || found.Caveat != "" {
			t.Errorf("%s: got %+v, want %d equilibria", r.Target, found, len(r.Equilibria))
		}
		for _, want := range r.Equilibria {
			i := slices.IndexFunc(points, func(e dynamics.Equilibrium) bool {
				return allNear(e.State, ordered(m.States, want.State), stateTolerance)
			})
			if i < 0 || points[i].Kind != want.Kind || points[i].Stability != want.Stability {
				t.Errorf("%s: got %+v, want %+v among them", r.Target, points, want)
				continue
			}
			for k, value := range want.Eigenvalues {
				w := complex(value.Re, value.Im)
				if cmplx.Abs(points[i].Eigenvalues[k]-w) > eigenvalueTolerance*cmplx.Abs(w) {
					t.Errorf("%s: eigenvalue %v, want %v", r.Target, points[i].Eigenvalues[k], w)
				}
			}
		}
	}
}

func TestOrigin(t *testing.T) {
	for target, want := range map[string]dynamics.Kind{
		"crime-effort/dataset1":    dynamics.Saddle,
		"crime-effort/dataset2":    dynamics.Saddle,
		"crime-effort/dataset3":    dynamics.Saddle,
		"group-defense/row1":       dynamics.Saddle,
		"group-defense/row6":       dynamics.Saddle,
		"group-defense-1999/base":  dynamics.Saddle,
		"switching-harvest/set1":   dynamics.NonSmooth,
		"switching-harvest/set2":   dynamics.NonSmooth,
		"refuge-threshold/ramp":    dynamics.Saddle,
		"dispersal/focus":          dynamics.Saddle,
		"discrete-harvest/chaos":   dynamics.Saddle,
		"crime-yield/dataset1":     "",
		"refuge-constant/focus":    "",
		"dispersal-harvest/orbits": "",
	} {
		m, v := open(t, target)
		var got dynamics.Kind
		for _, e := range must(m.Equilibria(t.Context(), v, nil))(t).Points {
			if isOrigin(e) {
				got = e.Kind
			}
		}
		if got != want {
			t.Errorf("%s: the origin is %q, want %q", target, got, want)
		}
	}
}
