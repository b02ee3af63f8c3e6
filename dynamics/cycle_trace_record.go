package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// describe implements cycleMethod.
func (t *cycleTrace) describe(z []float64) Cycle {
	cycle := outlinedCycle(t.shooting.Period(z), t.shooting.Outline(z, 0, cycleTraceTolerance))
	cycle.Approximate = false // Newton's method closed it, and this loose outline is no check on that
	if v := t.visitAt(z); v != nil {
		cycle.judge(v.multipliers, v.noise)
	} else {
		cycle.judge(multipliersAt(t.shooting, z))
	}
	return cycle
}

// describePath describes each cycle of a path. One whose verdict is in doubt is solved for again, more tightly.
func (c *CycleDiagram) describePath(ctx context.Context, t *cycleTrace, path *arc.Path) ([]Cycle, []arc.Spectrum) {
	cycles := make([]Cycle, len(path.Points))
	spectra := make([]arc.Spectrum, len(path.Points))
	confirmer := cycleConfirmer{diagram: c, traced: t, path: path}
	for i, z := range path.Points {
		if !c.matters(path, i) && !t.mayFork(path, i) {
			cycles[i] = Cycle{Period: t.shooting.Period(z), Stability: Undecided}
			continue
		}
		cycles[i] = t.describe(z)
		if isDelicate(cycles[i].Multipliers, cycles[i].MultiplierError) {
			confirmer.judgeAgain(ctx, &cycles[i], i)
		}
		spectra[i] = shotCrossingTests(cycles[i].Multipliers, cycles[i].MultiplierError)
	}
	return cycles, spectra
}

// matters reports whether cycle i of a path is to be described and searched for bifurcations. Where one value
// is wanted, that is so only at the tips, and where a fold between the cycles nearby could reach the value.
func (c *CycleDiagram) matters(path *arc.Path, i int) bool {
	if c.only == nil || i == 0 || i == len(path.Points)-1 {
		return true
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, z := range path.Points[max(i-nearbyCycles, 0):min(i+nearbyCycles+1, len(path.Points))] {
		lowest = min(lowest, cycleParameter(z))
		highest = max(highest, cycleParameter(z))
	}
	reach := highest - lowest
	return lowest-reach <= *c.only && *c.only <= highest+reach
}

// mayFork reports whether a second branch may leave a path near its cycle i: whether the count of the multipliers
// outside the unit circle changes there, or the parameter turns. In the plane, that is only ever a fold.
func (t *cycleTrace) mayFork(path *arc.Path, i int) bool {
	const reach = 2 // to the far side of a crossing, and one more in case that lies within its error
	if len(t.origin) < 3 {
		return false
	}
	type counts struct{ left, right int }
	outside := func(z []float64) (found counts) {
		v := t.visitAt(z)
		if v == nil {
			return found
		}
		for _, multiplier := range v.multipliers {
			switch {
			case margin(multiplier, true) <= 0:
			case real(multiplier) < 0:
				found.left++
			default:
				found.right++
			}
		}
		return found
	}
	here := outside(path.Points[i])
	for k := max(i-reach, 0); k <= min(i+reach, len(path.Points)-1); k++ {
		if outside(path.Points[k]) != here || turnsAt(path, k) {
			return true
		}
	}
	return false
}

// locateCrossings finds where a multiplier crosses the unit circle. It leaves the trace at a tighter tolerance.
func (t *cycleTrace) locateCrossings(ctx context.Context, path *arc.Path, spectra []arc.Spectrum) []arc.Crossing {
	t.setTolerances(preciseCycleTolerance, cycleCrossingNewton)
	budget := t.shooting.Steps() + locatingSteps
	known := newKnownCycles(t.shooting, path.Points)
	t.predict = known.interpolate
	spectrumAt := func(z []float64) arc.Spectrum {
		if ctx.Err() != nil || t.shooting.Steps() > budget {
			return arc.Spectrum{}
		}
		known.add(z)
		return shotCrossingTests(multipliersAt(t.shooting, z))
	}
	return path.Crossings(spectra, spectrumAt, cycleCrossingTolerance)
}
