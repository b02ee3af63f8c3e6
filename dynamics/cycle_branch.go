package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// CycleBranch is a family of cycles along a parameter.
type CycleBranch struct {
	// Values and Cycles run in step.
	Values []float64
	Cycles []Cycle
	// Ends belong to the first and the last cycle.
	Ends [2]End

	// unknowns are each cycle's shooting unknowns, in coordinates chosen at the state origin.
	unknowns [][]float64
	origin   []float64
	value    float64
}

// CycleDiagram is what happens to a flow's cycles as one parameter varies.
type CycleDiagram struct {
	Branches []CycleBranch
	// Points are the cycles' own bifurcations, in order of value.
	Points []Bifurcation
	// Caveats say what may be missing.
	Caveats []string

	model  *Model
	values Values
	sweep  Sweep
	steps  int
}

// Budgets, in integration steps, for following one branch and for a whole diagram of three states.
const (
	branchSteps  = 60_000
	diagramSteps = 200_000
)

// FollowCycles continues the cycles born at d's Hopf points, and the one that the run from v
// reaches, across d's sweep. d must come from Bifurcations with the same v.
func (m *Model) FollowCycles(ctx context.Context, v Values, d *Diagram) (*CycleDiagram, error) {
	if err := m.CheckSweep(v, d.Sweep); err != nil {
		return nil, err
	}
	if m.Discrete {
		return nil, errors.New("a map's periodic orbits are followed by bifurcate and orbit")
	}
	o := m.judge(ctx, m.system(v), v, effort{steps: 6000, tolerance: 1e-9})
	return m.followCycles(ctx, v, d, &o), ctx.Err()
}

func (m *Model) followCycles(ctx context.Context, v Values, d *Diagram, reached *Outcome) *CycleDiagram {
	c := &CycleDiagram{model: m, values: v, sweep: d.Sweep}
	if reason := m.whyNoCycleBranches(v); reason != "" {
		c.Caveats = []string{reason}
	}
	if c.Caveats != nil || m.Parameters[d.Sweep.Parameter].Integer {
		return c
	}
	hopfs := slices.DeleteFunc(slices.Clone(d.Points), func(p Bifurcation) bool { return p.Kind != Hopf || p.Criticality == Degenerate })
	for len(hopfs) > 0 && c.steps < diagramSteps*3/max(3, len(m.States)) && ctx.Err() == nil {
		hopfs = c.followFromHopf(ctx, hopfs[0], hopfs[1:])
	}
	if len(hopfs) > 0 {
		c.caveat("the work budget ran out before the cycles born from %s = %.6g on", hopfs[0].Value)
	}
	if value := v.Parameters[d.Sweep.Parameter]; reached != nil && !reached.Neutral && value >= d.Sweep.Min && value <= d.Sweep.Max {
		if cycle, ok := m.CycleOf(v, *reached); ok && !slices.ContainsFunc(c.At(value), cycle.Same) {
			t := c.newTrace(reached.State, value)
			if start := t.Pin(t.shooting.Guess(reached.State, reached.Period), len(t.Lower)-1, value); start != nil {
				c.record(ctx, t, t.Both(ctx, start), nil, nil)
			}
		}
	}
	sortPoints(c.Points)
	return c
}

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

func (c *CycleDiagram) newTrace(origin []float64, value float64) *cycleTrace {
	s := c.model.system(c.values.with(c.sweep.Parameter, value), c.sweep.Parameter)
	shooting := flow.NewShooting(s, origin, cycleSegments, c.model.sizes(c.values), 1e-8)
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

// limit slows the steps as a cycle shrinks, and ends the branch where the cycle is lost.
func (t *cycleTrace) limit(previous, z []float64) float64 {
	last, amplitude, period := len(z)-1, t.amplitude(z), t.shooting.Period(z)
	t.shortest = min(t.shortest, period)
	// Towards a homoclinic orbit the parameter converges exponentially in the period.
	pace := math.Abs(z[last]-previous[last]) / t.shooting.Weights(z)[last] / (z[last-1] - previous[last-1])
	var end End
	switch {
	case amplitude < 2*birthAmplitude && amplitude < t.amplitude(previous):
		end = EndHopf
	case period > 50*t.shortest, period > 1.5*t.shortest && t.nearsSaddle(z, pace):
		end = EndPeriod
	case t.shooting.Steps() > branchSteps:
		end = EndBudget
	case t.shooting.Fades(z):
		end = EndBoundary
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

// followFromHopf follows the cycle born at a Hopf point, and returns the others that it does not end at.
func (c *CycleDiagram) followFromHopf(ctx context.Context, hopf Bifurcation, others []Bifurcation) []Bifurcation {
	t := c.newTrace(hopf.State, hopf.Value)
	n, centre := len(hopf.State), t.shooting.From(hopf.State)
	jacobian := make([]float64, n*n)
	t.shooting.Jacobian(0, centre, jacobian)
	q, _ := linalg.Eigenvectors(jacobian, n, complex(0, hopf.Frequency))
	var point, direction []float64
	for k := range cycleSegments {
		point = append(point, centre...)
		for _, v := range q {
			direction = append(direction, real(v*cmplx.Rect(1, 2*math.Pi*float64(k)/cycleSegments)))
		}
	}
	var start []float64
	if point = append(point, math.Log(2*math.Pi/hopf.Frequency), hopf.Value); q != nil {
		direction = arc.Unit(append(direction, 0, 0), t.shooting.Weights(point))
		start = t.Correct(linalg.Moved(point, birthAmplitude, direction), direction)
	}
	if start == nil {
		c.caveat("the cycle born at %s = %.6g could not be picked up", hopf.Value)
		return others
	}
	if value := start[len(start)-1]; value < c.sweep.Min || value > c.sweep.Max {
		return others
	}
	return c.record(ctx, t, t.From(ctx, start, linalg.Moved(start, -1, point)), &hopf, others)
}

func (c *CycleDiagram) caveat(format string, value float64) {
	if text := fmt.Sprintf(format, c.model.Parameters[c.sweep.Parameter].Name, value); !slices.Contains(c.Caveats, text) {
		c.Caveats = append(c.Caveats, text)
	}
}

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
	return hopfs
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
	c.Points = append(c.Points, p)
}

// At solves for the diagram's cycles at one value of its parameter.
func (c *CycleDiagram) At(value float64) []Cycle {
	var cycles []Cycle
	for _, b := range c.Branches {
		var t *cycleTrace
		for i := 1; i < len(b.Values); i++ {
			if from, to := b.Values[i-1], b.Values[i]; (from-value)*(to-value) > 0 || from == to {
				continue
			}
			if t == nil {
				t = c.newTrace(b.origin, b.value)
				t.shooting.SetTolerance(1e-12)
				t.Tolerance = 1e-7
			}
			if z := t.cycleBetween(b.unknowns[i-1], b.unknowns[i], value); z != nil && t.amplitude(z) > 1e-5 {
				cycles = mergeCycles(cycles, []Cycle{describeCycle(t.shooting, z, true)})
			}
		}
	}
	return cycles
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
