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
	const (
		// fewestStates follows from the Poincaré-Bendixson theorem: a planar flow has no chaos and no torus.
		fewestStates = 3
		// The exponent is a long average, so its tolerance may be looser than the run's, up to a limit.
		loosening        = 100
		loosestTolerance = 1e-5
	)
	o := undecided(reasonOutOfWork)
	o.State = slices.Clone(f.X)
	if f.peaks.keepRising() {
		o.Reason = reasonStillGrowing
	}
	recent := f.peaks.all[len(f.peaks.all)/4:] // the first quarter is the transient
	if len(f.living)-len(f.laws) < fewestStates || len(recent) < 2*fewestSamples {
		return o
	}
	units := f.units(recent)
	o.State = f.survivors(units)
	points := make([][]float64, len(recent))
	for k, p := range recent {
		points[k] = p.at
	}
	if !isLast && !isStationary(points, units) {
		return o
	}
	coordinates := flow.NewCoordinates(f.System, 0, o.State)
	start := coordinates.From(o.State)
	tolerance := min(loosening*f.effort.tolerance, loosestTolerance)
	stretching, ok := flow.Stretch(ctx, coordinates, start, coordinates.Scale(f.sizes()), f.effort.stretch, tolerance)
	if !ok {
		return o
	}
	o.LyapunovExponent = stretching.Exponent()
	return o.decidedAs(aperiodicKind(stretching.Growth, points, units, f.effort.tolerance*float64(f.steps())))
}

// keepRising reports whether each peak of the run's second half is as high as the one before, and some higher.
func (l *peakLog) keepRising() bool {
	const fewestPeaks = 4 // so that the second half has two to compare
	byHeight := func(a, b peak) int { return cmp.Compare(a.at[l.section], b.at[l.section]) }
	late := l.all[len(l.all)/2:]
	return len(l.all) >= fewestPeaks && slices.IsSortedFunc(late, byHeight) && byHeight(late[0], late[len(late)-1]) < 0
}
