package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

const (
	// A bifurcation of cycles is located to cycleCrossingTolerance, which is the multipliers' own noise.
	// Newton's last step, cycleCrossingNewton, leaves an error far below that.
	cycleCrossingTolerance = 1e-7
	cycleCrossingNewton    = 1e-6
	// locatingSteps lets the search for bifurcations cost somewhat more than following a branch may.
	locatingSteps = 3 * branchSteps / 2
	// touchingPlaces is the share of a step within which two crossings are one touch. True ones are seldom so close.
	touchingPlaces = 1e-2
	// nearbyCycles to each side hold the longest stretch over which a multiplier's crossing is sought.
	nearbyCycles = 4
)

// A branch stops short of the Hopf point at which it ends, at vanishingAmplitude. These allow for what is left.
const (
	hopfValueShare  = 2e-3
	hopfPeriodShare = 0.01
	// The equilibrium may lie outside the last cycle by its swing, this share of the state, and hopfStateNoise.
	hopfStateShare = 0.05
	hopfStateNoise = 1e-9
)

// record adds a traced family with its bifurcations. birth is the Hopf point that it began at, if any.
// It returns hopfs without any that the family ends at.
func (c *CycleDiagram) record(
	ctx context.Context, t *cycleTrace, path *arc.Path, birth *Bifurcation, hopfs []Bifurcation,
) []Bifurcation {
	if path == nil || ctx.Err() != nil {
		return hopfs
	}
	cycles, spectra := c.describePath(ctx, t, path)
	crossings := t.locateCrossings(ctx, path, spectra)
	b := CycleBranch{origin: t.origin, value: t.value}
	if birth != nil {
		b.addHopf(t, *birth)
	}
	for i, z := range path.Points {
		for len(crossings) > 0 && crossings[0].Place < float64(i) {
			cycle := t.describe(crossings[0].Z)
			c.addPoint(t, path, crossings[0], cycle)
			b.add(cycle, crossings[0].Z)
			crossings = crossings[1:]
		}
		b.add(cycles[i], z)
	}
	if ctx.Err() != nil { // some of the cycles are unfinished
		return hopfs
	}
	tips := [2][]float64{path.Points[0], path.Points[len(path.Points)-1]}
	b.Ends[0] = EndHopf
	if birth == nil {
		b.Ends[0] = c.explainEnd(ctx, t, path.Ends[0].Reason, tips[0], cycles[0].Stability)
	}
	b.Ends[1] = c.explainEnd(ctx, t, path.Ends[1].Reason, tips[1], cycles[len(cycles)-1].Stability)
	if k := c.finalHopf(&b, hopfs); k >= 0 {
		b.addHopf(t, hopfs[k])
		hopfs = slices.Delete(slices.Clone(hopfs), k, k+1)
	}
	c.Branches = append(c.Branches, b)
	c.steps += t.shooting.Steps()
	// The flip at which a doubled cycle is born is located on the cycle of half its period.
	for side, z := range tips {
		if b.Ends[side] == EndFlip && c.affordable() {
			c.followThrough(ctx, cycleParameter(z), t.shooting.Shallowest(z), t.shooting.Period(z)/2)
		}
	}
	return hopfs
}

func (b *CycleBranch) add(cycle Cycle, z []float64) {
	b.Values = append(b.Values, cycleParameter(z))
	b.Cycles = append(b.Cycles, cycle)
	b.unknowns = append(b.unknowns, z)
}

func (b *CycleBranch) addHopf(t *cycleTrace, hopf Bifurcation) {
	b.add(Cycle{Period: hopfPeriod(hopf), Stability: Undecided, Min: hopf.State, Max: hopf.State}, t.hopfUnknowns(hopf))
}

// describe gives the cycle z as a branch keeps it, without points.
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
		if !c.matters(path, i) {
			cycles[i] = Cycle{Period: t.shooting.Period(z), Stability: Undecided}
			continue
		}
		cycles[i] = t.describe(z)
		if isDelicate(cycles[i].Multipliers, cycles[i].MultiplierError) {
			confirmer.judgeAgain(ctx, &cycles[i], i)
		}
		spectra[i] = cycles[i].spectrum()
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
		multipliers, _ := multipliersAt(t.shooting, z)
		return cycleSpectrum(multipliers)
	}
	return withoutTouches(path.Crossings(spectra, spectrumAt, cycleCrossingTolerance))
}

// withoutTouches drops each pair of crossings at one place. There a multiplier only touches the
// circle, as it does where a cycle meets its mirror image, and noise makes it cross twice.
func withoutTouches(crossings []arc.Crossing) []arc.Crossing {
	for i := len(crossings) - 1; i > 0; i-- {
		if crossings[i].Place-crossings[i-1].Place < touchingPlaces {
			crossings = slices.Delete(crossings, i-1, i+1)
			i--
		}
	}
	return crossings
}

// finalHopf returns the index of the Hopf point that the branch's last cycle shrinks to, or -1.
func (c *CycleDiagram) finalHopf(b *CycleBranch, hopfs []Bifurcation) int {
	if b.Ends[1] != EndHopf {
		return -1
	}
	last := b.Cycles[len(b.Cycles)-1]
	value := b.Values[len(b.Values)-1]
	return slices.IndexFunc(hopfs, func(p Bifurcation) bool {
		sameValue := math.Abs(p.Value-value) < hopfValueShare*c.sweep.weight(value)
		samePeriod := math.Abs(last.Period/hopfPeriod(p)-1) < hopfPeriodShare
		return sameValue && samePeriod && last.surrounds(p.State)
	})
}

func (c Cycle) surrounds(x []float64) bool {
	for i, v := range x {
		slack := hopfStateShare*math.Abs(v) + c.Max[i] - c.Min[i] + hopfStateNoise
		if v < c.Min[i]-slack || v > c.Max[i]+slack {
			return false
		}
	}
	return true
}
