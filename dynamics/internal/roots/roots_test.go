package roots

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// newSystem reads a model without parameters, whose states may take either sign.
func newSystem(t *testing.T, source string) *system.System {
	t.Helper()
	file, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return system.New(&system.Definition{
		Graph:      file.Graph,
		Rates:      file.Rates,
		Discrete:   file.Discrete,
		Population: make([]bool, len(file.Rates)),
	}, nil)
}

func ones(s *system.System) []float64 { return slices.Repeat([]float64{1}, s.N) }

// find searches at a scale of one, and sorts the roots.
func find(ctx context.Context, s *system.System) Result {
	found := Find(ctx, s, [][]float64{ones(s)}, [][]float64{ones(s)}, 1)
	slices.SortFunc(found.Roots, slices.Compare)
	return found
}

// wantRoots compares to a relative tolerance, so a zero must be exact.
func wantRoots(t *testing.T, found Result, want [][]float64, tolerance float64) {
	t.Helper()
	near := func(got, want float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }
	allNear := func(got, want []float64) bool { return slices.EqualFunc(got, want, near) }
	if !slices.EqualFunc(found.Roots, want, allNear) || found.Doubt != NoDoubt {
		t.Errorf("got %v with doubt %d, want %v", found.Roots, found.Doubt, want)
	}
}

func TestSimpleRoots(t *testing.T) {
	for source, want := range map[string][][]float64{
		"x'=x^2-2":                       {{-math.Sqrt2}, {math.Sqrt2}},
		"x'=x^2+1e-20":                   nil,
		"x'=exp(-x)":                     nil,
		"x'=x*(x-1e-9)*(x-1e9)":          {{0}, {1e-9}, {1e9}},
		"x'=(x-2)*(x-2.000001)":          {{2}, {2.000001}},
		"x'=min(1,max(-1,1e4*(x-3)))":    {{3}},
		"x'=x^2+y^2-25\ny'=x*y-12":       {{-4, -3}, {-3, -4}, {3, 4}, {4, 3}},
		"x'=x*(3-x-2*y)\ny'=y*(2-x-y)":   {{0, 0}, {0, 2}, {1, 1}, {3, 0}},
		"x(t+1)=4*x*(1-x)":               {{0}, {0.75}},
		"x'=y-x\ny'=5*x-y-x*z\nz'=x*y-z": {{-2, -2, 4}, {0, 0, 0}, {2, 2, 4}},
	} {
		t.Run(source, func(t *testing.T) {
			s := newSystem(t, source)
			found := find(t.Context(), s)
			wantRoots(t, found, want, 1e-13)
			for _, x := range found.Roots {
				if _, multiple := NewSolver(s, ones(s)).Multiple(x); multiple {
					t.Errorf("%v passes for a multiple root", x)
				}
			}
		})
	}
}

func TestNoPopulationIsNegative(t *testing.T) {
	s := newSystem(t, "x'=x*(x+1)*(x-2)")
	s.Population[0] = true
	wantRoots(t, find(t.Context(), s), [][]float64{{0}, {2}}, 1e-13)
}

// Rounding blurs a double root to eight digits and a triple one to five; Multiple recovers more.
func TestMultipleRootsAppearOnceAndAreSharpened(t *testing.T) {
	for source, want := range map[string][]float64{
		"x'=x^2-0.6*x+0.09":           {0.3},
		"x'=x^3-2.1*x^2+1.47*x-0.343": {0.7},
		"x'=y-x^2\ny'=y-6*x+9":        {3, 9},
	} {
		t.Run(source, func(t *testing.T) {
			s := newSystem(t, source)
			found := find(t.Context(), s)
			if len(found.Roots) != 1 || len(found.Sets) != 0 {
				t.Fatalf("got %+v, want one root", found)
			}
			x, multiple := NewSolver(s, ones(s)).Multiple(found.Roots[0])
			if !multiple || !floats.EqualApprox(x, want, 1e-10) {
				t.Errorf("got %v, multiple %t, want %v", x, multiple, want)
			}
		})
	}
}

func TestSetsOfRoots(t *testing.T) {
	for _, c := range []struct {
		source    string
		dimension int
		// equation is zero on the set.
		equation func(x []float64) float64
		isolated [][]float64
	}{
		{
			source:    "x'=y-2*x\ny'=2*x-y",
			dimension: 1,
			equation:  func(x []float64) float64 { return (x[1] - 2*x[0]) / (1 + math.Abs(x[1])) },
		},
		{
			source:    "x'=x*(1-x^2-y^2)\ny'=y*(1-x^2-y^2)",
			dimension: 1,
			equation:  func(x []float64) float64 { return math.Hypot(x[0], x[1]) - 1 },
			isolated:  [][]float64{{0, 0}},
		},
		{
			source:    "s'=-2*s*i\ni'=2*s*i-i\nr'=i",
			dimension: 2,
			equation:  func(x []float64) float64 { return x[1] },
		},
	} {
		t.Run(c.source, func(t *testing.T) {
			found := find(t.Context(), newSystem(t, c.source))
			wantRoots(t, found, c.isolated, 0)
			if len(found.Sets) != 1 {
				t.Fatalf("got %+v, want one set", found.Sets)
			}
			set := found.Sets[0]
			if set.Dimension != c.dimension || len(set.Points) < 10 {
				t.Errorf("got dimension %d and %d points", set.Dimension, len(set.Points))
			}
			for _, x := range set.Points {
				if math.Abs(c.equation(x)) > 1e-12 {
					t.Errorf("%v is off the set", x)
				}
			}
		})
	}
}

func TestDoubts(t *testing.T) {
	endless := find(t.Context(), newSystem(t, "x'=sin(x)"))
	isPi := func(x []float64) bool { return math.Abs(x[0]-math.Pi) < 1e-14 }
	if endless.Doubt != TooMany || len(endless.Roots) != keptRoots || !slices.ContainsFunc(endless.Roots, isPi) {
		t.Errorf("endless roots gave %+v", endless)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if found := find(cancelled, newSystem(t, "x'=2-x")); found.Doubt != OutOfWork || len(found.Roots) != 0 {
		t.Errorf("a cancelled search gave %+v", found)
	}
}

func TestNearKeepsToItsFace(t *testing.T) {
	s := newSystem(t, "x'=x*(3-x-2*y)\ny'=y*(2-x-y)")
	solver := NewSolver(s, ones(s))
	if got := solver.Near([]float64{1.2, 0}); !floats.EqualApprox(got, []float64{3, 0}, 1e-14) {
		t.Errorf("on the axis: got %v", got)
	}
	if got := solver.Near([]float64{1.2, 0.1}); !floats.EqualApprox(got, []float64{1, 1}, 1e-14) {
		t.Errorf("inside: got %v", got)
	}
}

// The two tests below try one method alone, as in a whole search the others would cover for it.

func TestCurvaturePredictsAFoldsTwin(t *testing.T) {
	s := newSystem(t, "x'=(x-2)*(x-2.01)")
	starts := NewSolver(s, ones(s)).neighbours([]float64{2}, []int{0})
	if len(starts) == 0 || math.Abs(starts[0][0]-2.01) > 1e-9 {
		t.Errorf("got %v, want 2.01 first", starts)
	}
}

func TestAWalkPassesTheOtherRoots(t *testing.T) {
	s := newSystem(t, "x'=x^2+y^2-25\ny'=x*y-12")
	places := NewSolver(s, ones(s)).alongCurves([]float64{3, 4}, []int{0, 1})
	near := func(x []float64) bool { return floats.Distance(x, []float64{4, 3}, 2) < 0.2 }
	if !slices.ContainsFunc(places, near) {
		t.Errorf("none of %v is near (4, 3)", places)
	}
}
