package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const mostBranches = 80

// seed is an equilibrium, or a point of a map's periodic orbit, to follow.
type seed struct {
	state  []float64
	value  float64
	period int
}

// continuation builds a Diagram.
type continuation struct {
	Diagram
	model  *Model
	system *system.System
	sizes  []float64
	seeds  []seed
	traced []tracedBranch
	// landings are where branches meet a face. The face's own branch usually reports them too.
	landings []Bifurcation
	work     int
}

type tracedBranch struct {
	*fixedPoints
	path *arc.Path
}

// drain follows each seed that lies on no known branch. Following one may add more.
func (c *continuation) drain(ctx context.Context) {
	for len(c.seeds) > 0 && ctx.Err() == nil {
		s := c.seeds[0]
		c.seeds = c.seeds[1:]
		if s.value < c.Sweep.Min || s.value > c.Sweep.Max || !c.system.Admissible(s.state) {
			continue
		}
		absent := faceOf(c.system, s.state, c.sizes, []Sweep{c.Sweep})
		if c.isKnown(s, absent) {
			continue
		}
		if len(c.traced) >= mostBranches || c.work > 2e9 {
			c.caveat("there are more branches than the work budget allows")
			return
		}
		c.follow(ctx, s, absent)
	}
}

// faceOf marks the states that are zero at x and stay so whatever the swept parameters are.
func faceOf(s *system.System, x, sizes []float64, sweeps []Sweep) []bool {
	for k, sweep := range sweeps {
		s.P[k] = sweep.Min + 0.6180339*(sweep.Max-sweep.Min)
	}
	return s.Absent(x, sizes)
}

func (c *continuation) isKnown(s seed, absent []bool) bool {
	c.system.P[0] = s.value
	phases := orbitThrough(c.system, s.state, s.period)
	return slices.ContainsFunc(c.traced, func(b tracedBranch) bool {
		return b.period == s.period && slices.Equal(b.absent, absent) &&
			slices.ContainsFunc(phases, func(x []float64) bool { return b.path.Contains(b.unknowns(x, s.value)) })
	})
}

// tracer prepares to follow a problem in which the fixed points' unknowns come first.
func (f *fixedPoints) tracer(problem arc.Problem, start []float64) *arc.Tracer {
	t := &arc.Tracer{Solver: arc.Solver{Problem: problem, Tolerance: 1e-8}, MinStep: 1e-9, MaxStep: 0.025, MaxPoints: 2000}
	for _, i := range f.present {
		far := 1e7 * max(f.sizes[i], math.Abs(start[i]))
		if t.Lower, t.Upper = append(t.Lower, -far), append(t.Upper, far); f.system.Population[i] {
			t.Lower[len(t.Lower)-1] = 0
		}
	}
	for _, s := range f.sweeps {
		t.Lower, t.Upper = append(t.Lower, s.Min), append(t.Upper, s.Max)
	}
	if f.system.Piecewise() && f.period == 1 {
		t.Piece = func(z []float64) uint64 { return f.system.Piece(0, f.load(z)) }
	}
	return t
}

func (f *fixedPoints) endOf(path *arc.Path, side int) End {
	end, z := path.Ends[side], path.Points[side*(len(path.Points)-1)]
	switch k := end.Unknown; {
	case end.Reason != arc.AtBound:
		return [...]End{arc.Closed: EndClosed, arc.AtCorner: EndBorder, arc.Told: EndBoundary, arc.Stalled: EndStalled, arc.OutOfWork: EndBudget}[end.Reason]
	case k >= len(f.present):
		return EndRange
	case math.Abs(z[k]) < f.sizes[f.present[k]]:
		return EndBoundary
	}
	return EndUnbounded
}

func (c *continuation) follow(ctx context.Context, s seed, absent []bool) {
	// A state far smaller than usual on this branch must still be resolved.
	sizes := slices.Clone(c.sizes)
	for i, x := range s.state {
		if x != 0 && math.Abs(x) < 1e-3*sizes[i] && !c.system.Factor[i] {
			sizes[i] = max(100*math.Abs(x), 1e-6*sizes[i])
		}
	}
	f := newFixedPoints(c.system, absent, s.period, sizes, []Sweep{c.Sweep})
	tracer := f.tracer(f, s.state)
	if s.period > 1 {
		tracer.Limit = f.whileStable(tracer.MaxStep)
	}
	path := tracer.Both(ctx, f.unknowns(s.state, s.value))
	if path == nil || len(path.Points) < 2 {
		return
	}
	b := tracedBranch{f, path}
	c.traced = append(c.traced, b)
	if !slices.ContainsFunc(path.Points, func(z []float64) bool { return math.Abs(z[len(z)-1]-s.value) > 1e-10*c.Sweep.weight(s.value) }) {
		return // a line of equilibria at one value, not a branch
	}
	n := c.system.N
	c.work += tracer.Evaluations*(c.system.Rule.Size()+n*n*n/3) + len(path.Points)*10*n*n*n

	spectrumAt := func(z []float64) arc.Spectrum { return spectrumOf(f.eigenvalues(z), c.system.Discrete) }
	spectra := make([]arc.Spectrum, len(path.Points))
	for i, z := range path.Points {
		if ctx.Err() != nil {
			return
		}
		spectra[i] = spectrumAt(z)
	}
	crossings := path.Crossings(spectra, spectrumAt, 1e-13)
	for i, crossing := range crossings {
		crossings[i] = c.identify(b, crossing)
	}
	c.noteEnds(b, spectra)
	if s.period == 1 {
		c.noteBorders(b)
		c.Branches = append(c.Branches, c.describe(b, spectra, crossings))
	}
}

// describe lists a branch's points with its bifurcations among them.
func (c *continuation) describe(b tracedBranch, spectra []arc.Spectrum, crossings []arc.Crossing) Branch {
	branch := Branch{Ends: [2]End{b.endOf(b.path, 0), b.endOf(b.path, 1)}}
	add := func(z []float64, s arc.Spectrum) {
		value := min(max(z[len(z)-1], c.Sweep.Min), c.Sweep.Max)
		branch.Points = append(branch.Points, BranchPoint{value, b.state(z), stabilityOf(s)})
	}
	for i, z := range b.path.Points {
		for ; len(crossings) > 0 && crossings[0].Place < float64(i); crossings = crossings[1:] {
			add(crossings[0].Z, spectrumOf(b.eigenvalues(crossings[0].Z), c.system.Discrete))
		}
		add(z, spectra[i])
	}
	for side, end := range branch.Ends {
		if end == EndStalled || end == EndBudget {
			last := branch.Points[side*(len(branch.Points)-1)]
			c.caveat(fmt.Sprintf("a branch could not be followed beyond %s = %.6g", c.model.Parameters[c.Sweep.Parameter].Name, last.Value))
		}
	}
	return branch
}

// noteEnds seeds the face that a branch runs into, and catches a bifurcation on the sweep's very
// edge, where no change of sign can show it.
func (c *continuation) noteEnds(b tracedBranch, spectra []arc.Spectrum) {
	for side, i := range []int{0, len(spectra) - 1} {
		z, inner := b.path.Points[i], i+1-2*side
		value := z[len(z)-1]
		switch end := b.endOf(b.path, side); {
		case end == EndBoundary && b.period == 1:
			x := b.state(z)
			if k := b.path.Ends[side].Unknown; c.system.Factor[b.present[k]] && x[b.present[k]] == 0 {
				c.seeds = append(c.seeds, seed{x, value, 1})
				c.landings = append(c.landings, Bifurcation{Kind: Transcritical, Value: value, State: x, Bracket: Range{value, value}, Converged: true})
			}
		case end == EndRange && value != 0 && onBoundary(spectra[i]) > onBoundary(spectra[inner]) && (value == c.Sweep.Min || value == c.Sweep.Max):
			c.identify(b, arc.Crossing{Place: float64(i), Z: z, Bracket: [2]float64{value, value}, Converged: true})
		}
	}
}

func onBoundary(s arc.Spectrum) int {
	count := 0
	for _, m := range s.Margins {
		if math.Abs(m) <= s.Noise {
			count++
		}
	}
	return count
}

// noteBorders records the corners at which the Jacobian really jumps, or the branch ends.
func (c *continuation) noteBorders(b tracedBranch) {
	points := b.path.Points
	for i := 0; i < len(points); i++ {
		if !b.path.Corner[i] {
			continue
		}
		z := points[i]
		if i+1 < len(points) && b.path.Corner[i+1] {
			i++
			if b.system.Jacobian(b.load(points[i]), c.sizes) == nil {
				z = points[i] // whichever side was reached first lies on the corner itself
			} else if b.system.Jacobian(b.load(z), c.sizes) != nil {
				continue
			}
		}
		value := z[len(z)-1]
		c.addPoint(Bifurcation{Kind: Border, Value: value, State: b.state(z), Bracket: Range{value, value}, Converged: true})
	}
}

// identify names the bifurcation at a crossing, records it, and seeds what branches off there.
func (c *continuation) identify(b tracedBranch, crossing arc.Crossing) arc.Crossing {
	discrete := c.system.Discrete
	values := b.eigenvalues(crossing.Z)
	if values == nil {
		return crossing
	}
	value := critical(values, discrete)
	var p Bifurcation
	switch {
	case math.Abs(margin(value, discrete)) > 1e5*spectrumOf(values, discrete).Noise && len(values) > 1:
		return crossing // an eigenvalue jumped, or passed through infinity
	case imag(value) != 0 || discrete && real(value) < 0:
		p = b.oscillatoryPoint(crossing.Z, value)
		if p.Kind == Flip {
			c.seedDoubledOrbit(b, crossing.Z)
		}
	case b.path.Turns(crossing):
		p.Kind = Fold
	default:
		if !crossing.Converged || b.singularInFace(crossing.Z) {
			crossing = b.path.Interpolate(crossing, func(z []float64) float64 {
				if values := b.eigenvalues(z); values != nil {
					return margin(critical(values, discrete), discrete)
				}
				return math.NaN()
			})
		}
		if p.Kind = c.crossBranch(b, crossing); p.Kind == "" {
			return crossing
		}
	}
	p.Value, p.State = crossing.Z[len(crossing.Z)-1], c.snapped(b.state(crossing.Z))
	p.Bracket, p.Converged = Range{crossing.Bracket[0], crossing.Bracket[1]}, crossing.Converged
	if b.period > 1 {
		p.Period = float64(b.period)
	}
	c.addPoint(p)
	return crossing
}

func (c *continuation) snapped(x []float64) []float64 {
	for i, v := range x {
		if math.Abs(v) < 1e-11*c.sizes[i] {
			x[i] = 0
		}
	}
	return x
}

// crossBranch finds the branch that crosses at a branch point, a little way to either side, and
// tells from it a pitchfork from a transcritical point. It returns "" if that branch has a
// negative population on both sides, and so does not exist.
func (c *continuation) crossBranch(b tracedBranch, crossing arc.Crossing) PointKind {
	const offset = 2e-3
	n, neutral := c.system.N, complex(0, 0)
	if c.system.Discrete {
		neutral = 1
	}
	right, _ := linalg.Eigenvectors(b.matrix(crossing.Z), n, neutral)
	if right == nil {
		return Transcritical
	}
	null, _ := linalg.Parts(right)
	x, value := b.state(crossing.Z), crossing.Z[len(crossing.Z)-1]
	largest, beside := linalg.Distance(null, make([]float64, n), c.sizes), slices.Clone(x)
	var rises, falls bool
	for i, v := range null {
		if b.absent[i] && math.Abs(v) > 1e-9*largest*c.sizes[i] {
			beside[i] = c.sizes[i]
			rises, falls = rises || c.system.Population[i] && v > 0, falls || c.system.Population[i] && v < 0
		} else if !b.absent[i] {
			beside[i] = c.sizes[i]
		}
	}
	if rises && falls {
		return ""
	}
	f := newFixedPoints(c.system, faceOf(c.system, beside, c.sizes, b.sweeps), b.period, c.sizes, b.sweeps)
	f.form = c.system.Residual // both branches solve this form
	centre := f.unknowns(x, value)
	weights := f.Weights(centre)

	// Step along the part of the null vector that lies across the known branch.
	i := min(int(crossing.Place), len(b.path.Points)-2)
	before, after := b.path.Points[i], b.path.Points[i+1]
	if a, z := b.path.At(crossing.Place-0.3), b.path.At(crossing.Place+0.3); a != nil && z != nil {
		before, after = a, z
	}
	along := f.unknowns(linalg.Moved(b.state(after), -1, b.state(before)), after[len(after)-1]-before[len(before)-1])
	across := arc.Across(f.unknowns(null, 0), along, weights)
	solver := arc.Solver{Problem: f, Tolerance: 1e-9}
	var shifts []float64
	for _, side := range []float64{offset, -offset} {
		if z := solver.Correct(linalg.Moved(centre, side, across), across); z != nil {
			shifts = append(shifts, (z[len(z)-1]-value)/weights[len(z)-1])
			if math.Abs(shifts[len(shifts)-1]) > 1e-12 {
				c.seeds = append(c.seeds, seed{c.snapped(f.state(z)), z[len(z)-1], b.period})
			}
		}
	}
	// A pitchfork's branch lies on one side, evenly. A transcritical one's odd part would show.
	if len(shifts) == 2 && math.Abs(shifts[0]) > 1e-12 && math.Abs(shifts[0]-shifts[1]) < 0.3*math.Abs(shifts[0]+shifts[1]) {
		return Pitchfork
	}
	return Transcritical
}
