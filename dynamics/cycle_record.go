package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// record adds a traced family with its bifurcations. It returns hopfs without any that the family ends at.
func (c *CycleDiagram) record(ctx context.Context, t *cycleTrace, path *arc.Path, birth *Bifurcation, hopfs []Bifurcation) []Bifurcation {
	if path == nil || ctx.Err() != nil {
		return hopfs
	}
	b := CycleBranch{origin: t.origin, value: t.value}
	add := func(value float64, cycle Cycle, z []float64) {
		b.Values, b.Cycles, b.unknowns = append(b.Values, value), append(b.Cycles, cycle), append(b.unknowns, z)
	}
	addHopf := func(p Bifurcation) {
		z := slices.Repeat(t.shooting.From(p.State), cycleSegments)
		period := 2 * math.Pi / p.Frequency
		add(p.Value, Cycle{Period: period, Stability: Undecided, Min: p.State, Max: p.State}, append(z, math.Log(period), p.Value))
	}
	cycles, spectra := make([]Cycle, len(path.Points)), make([]arc.Spectrum, len(path.Points))
	for i, z := range path.Points {
		cycles[i] = describeCycle(t.shooting, z, false)
		spectra[i] = cycleSpectrum(cycles[i].Multipliers)
		spectra[i].Noise += min(0.1, 100*t.shooting.Defect())
	}
	t.shooting.SetTolerance(1e-11)
	t.Tolerance = 1e-6
	crossings := path.Crossings(spectra, func(z []float64) arc.Spectrum {
		if ctx.Err() != nil || t.shooting.Steps() > 2*branchSteps {
			return arc.Spectrum{}
		}
		return cycleSpectrum(multipliersAt(t.shooting, z))
	}, 1e-7)
	crossings = withoutTouches(crossings)
	if birth != nil {
		addHopf(*birth)
	}
	for i, z := range path.Points {
		for ; len(crossings) > 0 && crossings[0].Place < float64(i); crossings = crossings[1:] {
			crossing := crossings[0]
			cycle := describeCycle(t.shooting, crossing.Z, false)
			c.addPoint(t, path, crossing, cycle)
			add(crossing.Z[len(z)-1], cycle, crossing.Z)
		}
		add(z[len(z)-1], cycles[i], z)
	}
	for side, end := range path.Ends {
		z := path.Points[side*(len(path.Points)-1)]
		b.Ends[side] = [...]End{arc.AtBound: EndRange, arc.Closed: EndClosed, arc.Told: t.verdicts[&z[0]], arc.Stalled: EndStalled, arc.OutOfWork: EndBudget}[end.Reason]
		switch {
		case side == 0 && birth != nil:
			b.Ends[0] = EndHopf
		case b.Ends[side] == EndStalled && t.shooting.Period(z) > 2*t.shortest && t.shooting.Lingers(z):
			b.Ends[side] = EndPeriod
		case b.Ends[side] == EndStalled || b.Ends[side] == EndBudget:
			c.caveat("a cycle could not be followed beyond %s = %.6g", z[len(z)-1])
		}
	}
	last := b.Cycles[len(b.Cycles)-1]
	if k := slices.IndexFunc(hopfs, func(p Bifurcation) bool {
		value := b.Values[len(b.Values)-1]
		return math.Abs(p.Value-value) < 2e-3*c.sweep.weight(value) && math.Abs(p.Frequency*last.Period/(2*math.Pi)-1) < 0.01 && surrounds(last, p.State)
	}); k >= 0 && b.Ends[1] == EndHopf {
		addHopf(hopfs[k])
		hopfs = slices.Delete(slices.Clone(hopfs), k, k+1)
	}
	c.Branches, c.steps = append(c.Branches, b), c.steps+t.shooting.Steps()
	// The flip at which a doubled cycle is born is located on the cycle of half its period.
	for side, end := range b.Ends {
		if z := path.Points[side*(len(path.Points)-1)]; end == EndFlip && c.affordable() {
			x := make([]float64, len(t.origin))
			t.shooting.State(z, x)
			c.followThrough(ctx, z[len(z)-1], x, t.shooting.Period(z)/2)
		}
	}
	return hopfs
}

// withoutTouches drops each pair of crossings at one place. There a multiplier only touches the
// circle, as it does where a cycle meets its mirror image, and noise makes it cross twice.
func withoutTouches(crossings []arc.Crossing) []arc.Crossing {
	for i := len(crossings) - 1; i > 0; i-- {
		if crossings[i].Place-crossings[i-1].Place < 1e-2 {
			crossings = slices.Delete(crossings, i-1, i+1)
			i--
		}
	}
	return crossings
}

func surrounds(c Cycle, x []float64) bool {
	for i, v := range x {
		if slack := 0.05*math.Abs(v) + c.Max[i] - c.Min[i] + 1e-9; v < c.Min[i]-slack || v > c.Max[i]+slack {
			return false
		}
	}
	return true
}

func (c *CycleDiagram) addPoint(t *cycleTrace, path *arc.Path, crossing arc.Crossing, cycle Cycle) {
	if cycle.Multipliers == nil {
		return
	}
	p := Bifurcation{
		Kind: Transcritical, Value: crossing.Z[len(crossing.Z)-1], State: make([]float64, len(t.origin)), Period: cycle.Period,
		Bracket: Range{crossing.Bracket[0], crossing.Bracket[1]}, Converged: crossing.Converged,
	}
	t.shooting.State(crossing.Z, p.State)
	switch multiplier := critical(cycle.Multipliers, true); {
	case math.Abs(margin(multiplier, true)) > 1e-2:
		c.caveat("cycles change stability near %s = %.4g, at a point that could not be located", p.Value)
		return
	case imag(multiplier) != 0:
		p.Kind = NeimarkSacker
	case real(multiplier) < 0:
		p.Kind = Flip
	case path.Turns(crossing):
		p.Kind = CycleFold
	case slices.Contains(p.State, 0): // an absent population can now invade
	default:
		// Away from a face only a symmetry lets cycles cross, unless the turn is too slight to see.
		before, after, last := path.At(crossing.Place-0.3), path.At(crossing.Place+0.3), len(crossing.Z)-1
		if p.Kind = Pitchfork; before == nil || after == nil || math.Abs(after[last]-before[last]) < 1e-4*c.sweep.weight(p.Value) {
			p.Kind, p.Converged = CycleFold, false
		}
	}
	// Along a canard the parameter stands still, and noise crosses the boundary again and again.
	if !slices.ContainsFunc(c.Points, func(known Bifurcation) bool {
		return known.Kind == p.Kind && math.Abs(known.Value-p.Value) < 1e-6*c.sweep.weight(p.Value) &&
			(!known.Converged || !p.Converged || math.Abs(known.Period/p.Period-1) < 1e-4)
	}) {
		c.Points = append(c.Points, p)
	}
}
