package dynamics

import (
	"cmp"
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// aperiodic classifies a run that used its whole budget, by its largest Lyapunov exponent (Benettin's method).
// Unless this is the last round, a run whose peaks rule out a verdict is spared the measurement.
func (f *flowSearch) aperiodic(ctx context.Context, isLast bool) Outcome {
	o := undecided(reasonOutOfWork)
	o.State = slices.Clone(f.X)
	if f.peaks.keepRising() {
		o.Reason = reasonStillGrowing
	}
	recent := f.peaks.all[len(f.peaks.all)/4:] // the first quarter is the transient
	if !f.mayBeChaotic() || len(recent) < 2*fewestSamples {
		return o
	}
	units := f.units(recent)
	o.State = f.survivors(units)
	points := make([][]float64, len(recent))
	for k, p := range recent {
		points[k] = p.at
	}
	if !isLast && !isStationary(points, units) {
		f.stretched = nil
		return o
	}
	stretching, ok := f.stretching(ctx, o.State)
	if !ok {
		return o
	}
	o.LyapunovExponent = stretching.Exponent()
	return o.decidedAs(aperiodicKind(stretching.Growth, points, units, f.effort.tolerance*float64(f.steps())))
}

// stretching follows a perturbation of the solution through x. The last round's measurement, which was half as
// long, serves as the first half.
func (f *flowSearch) stretching(ctx context.Context, x []float64) (flow.Stretching, bool) {
	const (
		// The exponent is a long average, so its tolerance may be looser than the run's, up to a limit.
		loosening        = 100
		loosestTolerance = 1e-5
	)
	earlier := f.stretched
	f.stretched = nil
	steps := f.effort.stretch
	continues := earlier != nil && 2*earlier.steps == steps
	if continues {
		steps -= earlier.steps
	}
	coordinates := flow.NewCoordinates(f.System, 0, x)
	tolerance := min(loosening*f.effort.tolerance, loosestTolerance)
	s, ok := flow.Stretch(ctx, coordinates, coordinates.From(x), coordinates.Scale(f.sizes()), steps, tolerance)
	if !ok {
		return s, false
	}
	if continues {
		s.Growth = [2]float64{earlier.Growth[0] + earlier.Growth[1], s.Growth[0] + s.Growth[1]}
		s.Time = [2]float64{earlier.Time[0] + earlier.Time[1], s.Time[0] + s.Time[1]}
	}
	f.stretched = &measurement{Stretching: s, steps: f.effort.stretch}
	return s, true
}

// measurement is how a perturbation grew over a number of steps.
type measurement struct {
	flow.Stretching
	steps int
}

// mayBeChaotic follows from the Poincaré-Bendixson theorem: a planar flow has no chaos and no torus.
func (f *flowSearch) mayBeChaotic() bool {
	const fewestStates = 3
	return len(f.living)-len(f.laws) >= fewestStates
}

// keepRising reports whether each peak of the run's second half is as high as the one before, and some higher.
func (l *peakLog) keepRising() bool {
	const fewestPeaks = 4 // so that the second half has two to compare
	byHeight := func(a, b peak) int { return cmp.Compare(a.at[l.section], b.at[l.section]) }
	late := l.all[len(l.all)/2:]
	return len(l.all) >= fewestPeaks && slices.IsSortedFunc(late, byHeight) && byHeight(late[0], late[len(late)-1]) < 0
}
