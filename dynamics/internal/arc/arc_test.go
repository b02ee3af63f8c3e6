package arc_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// planeCurve is one equation f(x, p) = 0, with its two derivatives.
type planeCurve func(x, p float64) (f, dx, dp float64)

func (c planeCurve) Linearize(z, _ []float64) (residual, jacobian []float64, ok bool) {
	f, dx, dp := c(z[0], z[1])
	return []float64{f}, []float64{dx, dp}, !math.IsNaN(f)
}

func (planeCurve) Weights([]float64) []float64 { return []float64{1, 1} }

func parabola(x, p float64) (f, dx, dp float64) { return p - x*x, -2 * x, 1 }
func circle(x, p float64) (f, dx, dp float64)   { return x*x + p*p - 1, 2 * x, 2 * p }
func diagonal(x, p float64) (f, dx, dp float64) { return x - p, 1, -1 }

// newTracer follows a curve in the square from -4 to 4.
func newTracer(c planeCurve) *arc.Tracer {
	return &arc.Tracer{
		Solver:    arc.Solver{Problem: c, Tolerance: 1e-9},
		Lower:     []float64{-4, -4},
		Upper:     []float64{4, 4},
		MinStep:   1e-9,
		MaxStep:   0.25,
		MaxPoints: 500,
	}
}

func wantPoint(t *testing.T, got []float64, x, p, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, []float64{x, p}, tolerance) {
		t.Errorf("got the point %v, want [%g %g]", got, x, p)
	}
}

func wantOnCurve(t *testing.T, c planeCurve, path *arc.Path) {
	t.Helper()
	for _, z := range path.Points {
		if f, _, _ := c(z[0], z[1]); !(math.Abs(f) < 1e-13) {
			t.Errorf("%v is off the curve by %g", z, f)
		}
	}
}

func lastPoint(path *arc.Path) []float64 { return path.Points[len(path.Points)-1] }

// zerosOf locates the zeros of test functions along a path.
func zerosOf(path *arc.Path, margins func(x, p float64) []float64) []arc.Crossing {
	spectrumAt := func(z []float64) arc.Spectrum { return arc.Spectrum{Margins: margins(z[0], z[1]), Noise: 1e-12} }
	var spectra []arc.Spectrum
	for _, z := range path.Points {
		spectra = append(spectra, spectrumAt(z))
	}
	return path.Crossings(spectra, spectrumAt, 1e-13)
}

func TestCorrectorMovesAtRightAngles(t *testing.T) {
	solver := arc.Solver{Problem: planeCurve(circle), Tolerance: 1e-9}
	wantPoint(t, solver.Correct([]float64{0.9, 0.6}, []float64{0, 1}), 0.8, 0.6, 1e-14)
	wantPoint(t, solver.Pin([]float64{0.5, 0.9}, 0, 0.6), 0.6, 0.8, 1e-14)
	if z := solver.Pin([]float64{0.5, 1}, 1, 1.5); z != nil {
		t.Errorf("found %v outside the circle", z)
	}
}

func TestTangentAtAFold(t *testing.T) {
	solver := arc.Solver{Problem: planeCurve(parabola), Tolerance: 1e-9}
	wantPoint(t, solver.Tangent([]float64{0, 0}), 1, 0, 1e-14)
	wantPoint(t, solver.Tangent([]float64{1, 1}), 0.5, 1, 1e-14)
}

func TestRoundAFold(t *testing.T) {
	path := newTracer(parabola).Both(t.Context(), []float64{1, 1})
	wantOnCurve(t, parabola, path)
	wantPoint(t, path.Points[0], -2, 4, 1e-14)
	wantPoint(t, lastPoint(path), 2, 4, 1e-14)
	if atBound := (arc.End{Reason: arc.AtBound, Unknown: 1}); path.Ends != [2]arc.End{atBound, atBound} {
		t.Errorf("the ends are %v", path.Ends)
	}
	if !slices.IsSortedFunc(path.Points, slices.Compare) {
		t.Errorf("the path doubles back: %v", path.Points)
	}
	folds := zerosOf(path, func(x, _ float64) []float64 { return []float64{-2 * x} })
	if len(folds) != 1 || !folds[0].Converged || !path.Turns(folds[0]) {
		t.Fatalf("got %+v, want one fold", folds)
	}
	wantPoint(t, folds[0].Z, 0, 0, 1e-12)
}

func TestRoundAClosedCurve(t *testing.T) {
	path := newTracer(circle).Both(t.Context(), []float64{0.6, 0.8})
	wantOnCurve(t, circle, path)
	wantPoint(t, lastPoint(path), 0.6, 0.8, 0)
	if path.Ends[0].Reason != arc.Closed || path.Ends[1].Reason != arc.Closed {
		t.Errorf("the ends are %v", path.Ends)
	}
	// Chords that each turn by 0.15 fall short of the circumference by a thousandth.
	perimeter := 0.0
	for i, z := range path.Points[1:] {
		perimeter += floats.Distance(z, path.Points[i], 2)
	}
	if perimeter > 2*math.Pi || perimeter < 0.998*2*math.Pi {
		t.Errorf("the perimeter is %g", perimeter)
	}
	for degrees := 0.0; degrees < 360; degrees += 7 {
		x, p := math.Sincos(degrees * math.Pi / 180)
		if !path.Contains([]float64{x, p}) {
			t.Errorf("the circle lacks its point at %g°", degrees)
		}
		if path.Contains([]float64{1.002 * x, 1.002 * p}) {
			t.Errorf("the circle holds a point beside it at %g°", degrees)
		}
	}
}

func TestZerosOfTestFunctions(t *testing.T) {
	path := newTracer(diagonal).Both(t.Context(), []float64{0, 0})
	for _, c := range []struct {
		name    string
		margins func(x, p float64) []float64
		want    []float64
	}{
		{
			name:    "two margins, in order along the path",
			margins: func(x, _ float64) []float64 { return []float64{math.Exp(x) - 3, x + 1.3} },
			want:    []float64{-1.3, math.Log(3)},
		},
		{
			name:    "a complex pair, once",
			margins: func(x, _ float64) []float64 { return []float64{x - 0.7, x - 0.7} },
			want:    []float64{0.7},
		},
		{
			name:    "two zeros within one step",
			margins: func(x, _ float64) []float64 { return []float64{(x - 1.3) * (x - 1.301)} },
			want:    []float64{1.3, 1.301},
		},
		{
			name:    "a dip that stays positive",
			margins: func(x, _ float64) []float64 { return []float64{(x-1.3)*(x-1.3) + 1e-6} },
		},
		{
			name:    "noise",
			margins: func(x, _ float64) []float64 { return []float64{1e-13 * math.Sin(5*x)} },
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := zerosOf(path, c.margins)
			if len(found) != len(c.want) {
				t.Fatalf("got %+v, want %v", found, c.want)
			}
			for i, crossing := range found {
				wantPoint(t, crossing.Z, c.want[i], c.want[i], 1e-12)
				if !crossing.Converged || path.Turns(crossing) {
					t.Errorf("%+v has not converged, or passes for a fold", crossing)
				}
			}
		})
	}
}

func TestAZeroThatCannotBeReachedIsNotConverged(t *testing.T) {
	path := newTracer(diagonal).Both(t.Context(), []float64{0, 0})
	found := zerosOf(path, func(x, _ float64) []float64 {
		if math.Abs(x-0.7) < 1e-3 {
			return nil
		}
		return []float64{x - 0.7}
	})
	if len(found) != 1 {
		t.Fatalf("got %+v", found)
	}
	if c := found[0]; c.Converged || c.Bracket[0] > 0.7 || c.Bracket[1] < 0.7 {
		t.Errorf("got %+v, want an open bracket round 0.7", c)
	}
}

func TestInterpolationFindsABranchPoint(t *testing.T) {
	// x = p² and x = 2 - p cross at (1, 1).
	crossed := func(x, p float64) (f, dx, dp float64) {
		first, second := x-p*p, x+p-2
		return first * second, first + second, first - 2*p*second
	}
	margin := func(z []float64) float64 { return 2*z[0] - z[1]*z[1] + z[1] - 2 }
	path := newTracer(crossed).From(t.Context(), []float64{0, 0}, []float64{0, 1})
	past := slices.IndexFunc(path.Points, func(z []float64) bool { return z[1] > 1 })
	rough := arc.Crossing{Place: float64(past) - 0.5, Z: path.Points[past]}
	found := path.Interpolate(rough, margin)
	wantPoint(t, found.Z, 1, 1, 1e-11)
	if !found.Converged {
		t.Errorf("got %+v", found)
	}
}

// piecewiseTracer follows p = -x where x is negative, and p = 2x + jump where it is positive.
func piecewiseTracer(jump float64) *arc.Tracer {
	tracer := newTracer(func(x, p float64) (f, dx, dp float64) {
		if x > 0 {
			return p - 2*x - jump, -2, 1
		}
		return p + x, 1, 1
	})
	tracer.Piece = func(z []float64) uint64 {
		if z[0] > 0 {
			return 1
		}
		return 0
	}
	return tracer
}

func TestRoundACorner(t *testing.T) {
	path := piecewiseTracer(0).From(t.Context(), []float64{-1, 1}, []float64{1, -1})
	corner := slices.Index(path.Corner, true)
	if corner < 0 || !path.Corner[corner+1] {
		t.Fatalf("no pair of corner points in %v", path.Corner)
	}
	wantPoint(t, path.Points[corner], 0, 0, 1e-12)
	wantPoint(t, lastPoint(path), 2, 4, 1e-14)
}

func TestAJumpEndsTheCurve(t *testing.T) {
	path := piecewiseTracer(0.01).From(t.Context(), []float64{-1, 1}, []float64{1, -1})
	wantPoint(t, lastPoint(path), 0, 0, 1e-12)
	if path.Ends[1].Reason != arc.AtCorner {
		t.Errorf("the end is %v", path.Ends[1])
	}
}

func TestEveryStopGivesItsReason(t *testing.T) {
	follow := func(ctx context.Context, tracer *arc.Tracer, want arc.Reason) *arc.Path {
		t.Helper()
		path := tracer.From(ctx, []float64{0, 0}, []float64{1, 1})
		if got := path.Ends[1].Reason; got != want {
			t.Errorf("stopped for reason %d, want %d", got, want)
		}
		return path
	}

	undefinedBeyondOne := func(x, p float64) (f, dx, dp float64) { return x - p + 0*math.Sqrt(1-p), 1, -1 }
	wantPoint(t, lastPoint(follow(t.Context(), newTracer(undefinedBeyondOne), arc.Stalled)), 1, 1, 1e-8)

	limited := newTracer(diagonal)
	limited.Limit = func(_, z []float64) float64 {
		if z[1] > 1 {
			return 0
		}
		return 0.01
	}
	wantPoint(t, lastPoint(follow(t.Context(), limited, arc.AtLimit)), 1, 1, 0.01)

	short := newTracer(diagonal)
	short.MaxPoints = 5
	if path := follow(t.Context(), short, arc.OutOfWork); len(path.Points) != 5 {
		t.Errorf("got %d points, want 5", len(path.Points))
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if path := follow(cancelled, newTracer(diagonal), arc.OutOfWork); len(path.Points) != 1 {
		t.Errorf("got %d points after cancelling", len(path.Points))
	}
}

func TestAcrossIsInWeightedUnits(t *testing.T) {
	got := arc.Across([]float64{10, 0}, []float64{10, 1}, []float64{10, 1})
	wantPoint(t, got, 10/math.Sqrt2, -1/math.Sqrt2, 1e-14)
}
