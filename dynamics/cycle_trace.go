package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// birthAmplitude is the size, in weighted units, of a branch's first and last cycle.
const birthAmplitude = 2e-3

// cycleTrace follows one family of cycles.
type cycleTrace struct {
	arc.Tracer
	shooting *flow.Shooting
	origin   []float64
	value    float64
	// verdicts holds why limit ended the branch at a point, by the point's first entry.
	verdicts map[*float64]End
	// shortest is the shortest period so far.
	shortest float64
}

func (c *CycleDiagram) newTrace(ctx context.Context, origin []float64, value float64) *cycleTrace {
	s := c.model.system(c.values.with(c.sweep.Parameter, value), c.sweep.Parameter)
	shooting := flow.NewShooting(s, origin, cycleSegments, c.model.sizes(c.values), 1e-8)
	shooting.StopWith(ctx)
	shooting.Vary(func(value float64) float64 { return c.sweep.weight(value) / 4 }, 1e-8)
	size := cycleSegments*s.N + 2
	t := &cycleTrace{shooting: shooting, origin: origin, value: value, verdicts: map[*float64]End{}, shortest: math.Inf(1)}
	t.Tracer = arc.Tracer{
		Solver: arc.Solver{Problem: shooting, Tolerance: 1e-5}, MinStep: 1e-5, MaxStep: 0.2, MaxPoints: 300, Limit: t.limit,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, size), Upper: slices.Repeat([]float64{math.Inf(1)}, size),
	}
	t.Lower[size-1], t.Upper[size-1] = c.sweep.Min, c.sweep.Max
	return t
}

// amplitude is the root mean square distance of the nodes from their mean, in weighted units.
func (t *cycleTrace) amplitude(z []float64) float64 {
	n, weights, sum := len(t.origin), t.shooting.Weights(z), 0.0
	for i := range n {
		mean := 0.0
		for k := range cycleSegments {
			mean += z[k*n+i] / cycleSegments
		}
		for k := range cycleSegments {
			sum += math.Pow((z[k*n+i]-mean)/weights[i], 2) //nolint:staticcheck // reads as the formula
		}
	}
	return math.Sqrt(sum)
}

// split is how far the cycle is from repeating after half its period, in the units of amplitude.
func (t *cycleTrace) split(z []float64) float64 {
	half, weights, sum := len(t.origin)*cycleSegments/2, t.shooting.Weights(z), 0.0
	for i := range half {
		apart := (z[i] - z[half+i]) / weights[i]
		sum += apart * apart / 2
	}
	return math.Sqrt(sum)
}

// limit slows the steps as a cycle shrinks or its two loops merge, and ends the branch where the cycle is lost.
func (t *cycleTrace) limit(previous, z []float64) float64 {
	last, amplitude, period := len(z)-1, t.amplitude(z), t.shooting.Period(z)
	t.shortest = min(t.shortest, period)
	// Towards a homoclinic orbit the parameter converges exponentially in the period.
	pace := math.Abs(z[last]-previous[last]) / t.shooting.Weights(z)[last] / (z[last-1] - previous[last-1])
	split := t.split(z)
	merging := split < amplitude/2 && split <= t.split(previous)
	var end End
	switch {
	case merging && split < 2*birthAmplitude && &previous[0] != &z[0]:
		end = EndFlip
	case amplitude < 2*birthAmplitude && amplitude < t.amplitude(previous):
		end = EndHopf
	case period > 50*t.shortest, period > 1.5*t.shortest && t.nearsSaddle(z, pace):
		end = EndPeriod
	case t.shooting.Steps() > branchSteps:
		end = EndBudget
	case t.shooting.Fades(z):
		end = EndBoundary
	case merging:
		return 0.7 * split
	case amplitude < t.amplitude(previous):
		return 0.7 * amplitude
	default:
		return 2 * amplitude
	}
	t.verdicts[&z[0]] = end
	return 0
}

// nearsSaddle reports whether the cycle z, which was last solved for, is all but homoclinic.
// The parameter stands still at a fold too, but there a multiplier is 1.
func (t *cycleTrace) nearsSaddle(z []float64, pace float64) bool {
	multipliers := t.shooting.Multipliers(system.Present(make([]bool, len(t.origin))))
	violent := slices.ContainsFunc(multipliers, func(m complex128) bool { return cmplx.Abs(m) > 1e10 })
	folding := slices.ContainsFunc(multipliers, func(m complex128) bool { return cmplx.Abs(m-1) < 0.3 })
	return pace >= 0 && (pace < 1e-4 && !folding || pace < 1e-2 && violent) && t.shooting.Lingers(z)
}

// cycleBetween finds the cycle between two neighbours at which the parameter has the given value.
// It searches along the branch, because the parameter barely moves near a fold or a Hopf point.
func (t *cycleTrace) cycleBetween(a, b []float64, value float64) []float64 {
	last, chord := len(a)-1, linalg.Moved(b, -1, a)
	share, _ := linalg.Root(func(share float64) float64 {
		if z := t.Correct(linalg.Between(a, b, share), chord); z != nil {
			return z[last] - value
		}
		return math.NaN()
	}, 0, 1, a[last]-value, b[last]-value, 1e-3)
	z := t.Correct(linalg.Between(a, b, share), chord)
	if z == nil {
		return nil
	}
	if pinned := t.Pin(z, last, value); pinned != nil {
		return pinned
	}
	if math.Abs(z[last]-value) < 1e-9*t.shooting.Weights(z)[last] {
		return z
	}
	return nil
}
