package dynamics

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Budgets in integration steps of up to cycleCurveStates states. More states get fewer, as each step costs more.
const (
	// cycleCurveSteps is for all curves: a second or so.
	cycleCurveSteps = 600_000
	// cycleWalkSteps is for one direction of one curve, so that a hard one leaves enough for the rest.
	cycleWalkSteps = 120_000
	// cycleStartSteps is for picking up a curve.
	cycleStartSteps  = 30_000
	cycleCurveStates = 3
)

const (
	// A curve whose cycle vanishes ends at a point of codimension two within birthReach, in the weighted units of
	// cycleLocus, whose period agrees within birthPeriodShare.
	birthReach       = 0.25
	birthPeriodShare = 0.1
)

// flowCurves follows the bifurcations of a flow's cycles.
type flowCurves struct {
	cycleCurveSearch
	// births are where curves of small cycles begin.
	births []curveBirth
	trails []cycleTrail
	// work counts the steps spent.
	work int
}

// cycleTrail is a curve that has been followed.
type cycleTrail struct {
	kind  PointKind
	marks []curveMark
}

// curveBirth is a point of codimension two, at which a kind of curve begins with the cycle of a frequency.
type curveBirth struct {
	PlanePoint
	curve     PointKind
	frequency float64
}

func (b curveBirth) mark() curveMark {
	return curveMark{at: b.Values, logPeriod: math.Log(2 * math.Pi / b.frequency)}
}

func birthsOf(d *CurveDiagram) []curveBirth {
	var births []curveBirth
	for _, p := range d.Points {
		for _, frequency := range p.Frequencies {
			switch {
			case p.Negative || !(frequency > 0):
			case p.Kind == Bautin:
				births = append(births, curveBirth{PlanePoint: p, curve: CycleFold, frequency: frequency})
			case p.Kind == HopfHopf || p.Kind == ZeroHopf:
				births = append(births, curveBirth{PlanePoint: p, curve: NeimarkSacker, frequency: frequency})
			}
		}
	}
	return births
}

// cycleStart is a bifurcation on a line, with the diagram that holds its cycle.
type cycleStart struct {
	orbitStart
	diagram *CycleDiagram
}

// followFlowCycles starts from the points of d, and from what FollowCycles finds on lines across the plane.
func (c cycleCurveSearch) followFlowCycles(ctx context.Context, d *CurveDiagram) {
	if c.system.N < 2 {
		return
	}
	f := &flowCurves{cycleCurveSearch: c, births: birthsOf(d)}
	starts, loops := f.startsOnLines(ctx)
	for _, birth := range f.births {
		if ctx.Err() == nil && !f.passes(birth.curve, birth.mark()) && f.affordable() {
			f.followFromBirth(ctx, birth)
		}
	}
	isKnown := func(s cycleStart) bool {
		return f.passes(s.Kind, curveMark{at: s.at(), logPeriod: math.Log(s.Period)})
	}
	var failed []cycleStart
	for _, start := range starts {
		if ctx.Err() == nil && !isKnown(start) && f.affordable() && !f.followFromLine(ctx, start) {
			failed = append(failed, start)
		}
	}
	if len(slices.DeleteFunc(failed, isKnown)) > 0 {
		c.caveat(unstartedCycleCurves)
	}
	curves, caveats := c.model.loopCurves(ctx, c.values, c.sweeps[0], c.sweeps[1], loops, d)
	c.Curves = append(c.Curves, curves...)
	for _, text := range caveats {
		c.caveat(text)
	}
}

// startsOnLines returns the bifurcations of cycles on the lines, the shortest periods first, and the loops.
func (f *flowCurves) startsOnLines(ctx context.Context) (starts []cycleStart, loops []loopSeed) {
	lines := f.lines(nearMiddle, 0.1713, 0.8629)
	diagrams := make([]*CycleDiagram, len(lines))
	search := func(k int) {
		if v, sweep, ok := f.onLine(lines[k]); ok {
			equilibria := f.model.followEquilibria(ctx, v, sweep).finish()
			diagrams[k], _ = ordinary{f.model}.followCycles(ctx, v, equilibria) // its only error is ctx's
		}
	}
	inParallel(ctx, len(lines), func() func(int) { return search })
	for k, d := range diagrams {
		if d == nil {
			continue
		}
		f.noteLine(d.Caveats)
		for _, p := range d.Points {
			start := orbitStart{Bifurcation: p, line: lines[k]}
			switch p.Kind {
			case Homoclinic, Heteroclinic, SNIC:
				loops = append(loops, loopSeed{point: p, at: start.at(), swept: start.line.along})
			case CycleFold, Flip, NeimarkSacker, Transcritical:
				starts = append(starts, cycleStart{start, d})
			case CycleBranchPoint, Pitchfork:
				f.caveat("curves on which two branches of cycles cross are not followed")
			}
		}
	}
	slices.SortStableFunc(starts, func(a, b cycleStart) int { return cmp.Compare(a.Period, b.Period) })
	return starts, loops
}

// steps scales a budget to the size of the model.
func (f *flowCurves) steps(budget int) int {
	return budget * cycleCurveStates / max(cycleCurveStates, f.system.N)
}

// affordable reports whether another curve may be followed, and says so if not.
func (f *flowCurves) affordable() bool {
	if f.work >= f.steps(cycleCurveSteps) {
		f.caveat(cycleCurvesBudget)
		return false
	}
	return true
}

// passes reports whether a known curve of a kind goes through a mark.
func (f *flowCurves) passes(kind PointKind, m curveMark) bool {
	for _, trail := range f.trails {
		for i := 1; trail.kind == kind && i < len(trail.marks); i++ {
			if m.between(trail.marks[i-1], trail.marks[i], f.sweeps) {
				return true
			}
		}
	}
	return false
}

// followFromLine adds the curve through a start, and reports whether there is one.
func (f *flowCurves) followFromLine(ctx context.Context, start cycleStart) bool {
	s := f.newShooter(ctx, start.State, start.at())
	s.budget = f.steps(cycleStartSteps)
	defer func() { f.work += s.work }()
	orbit := []segment{{start: s.From(start.State), duration: start.Period}}
	l, guess := newCycleLocus(s, start.Kind, f.sweeps, orbit, 0)
	if guess == nil || !l.pickUp(guess) {
		return false
	}
	z := l.solver().Pin(guess, len(guess)-2+start.line.fixed, start.line.value)
	if z == nil {
		return false
	}
	direction := l.solver().Tangent(z)
	if direction == nil {
		return false
	}
	ahead := f.walk(l, z, direction)
	if ahead.end == EndClosed {
		f.add(l, z, ahead.marks, [2]End{EndClosed, EndClosed})
		return true
	}
	behind := f.walk(l, z, linalg.Moved(direction, -2, direction))
	slices.Reverse(behind.marks)
	marks := slices.Concat(behind.marks, ahead.marks[1:])
	if len(marks) > 1 {
		f.add(l, z, marks, [2]End{behind.end, ahead.end})
	}
	return len(marks) > 1
}

// pickUp is settleAt for a cycle whose multipliers are not yet known. It fills in a torus's angle.
func (l *cycleLocus) pickUp(z []float64) bool {
	if l.kind == NeimarkSacker {
		l.fixPhases(z)
		var ok bool
		if l.last, ok = l.shootAll(l.onFace(z)); !ok {
			return false
		}
		z[l.orbitSize()] = l.torusAngle(z)
		if l.angle(z) == 0 {
			return false
		}
	}
	return l.settleAt(z)
}

// walk follows the curve from the solution z in one direction, to a point of codimension two if it ends at one.
func (f *flowCurves) walk(l *cycleLocus, z, direction []float64) *cycleCurveWalk {
	l.budget = l.work + f.steps(cycleWalkSteps)
	w := f.newWalk(l)
	l.settleAt(z) // if it fails, so does the first step
	w.run(z, direction)
	shrinks := w.end == EndHopf || w.end == EndFrequency && w.amplitude.shrinks
	if !shrinks {
		return w
	}
	tip := w.marks[len(w.marks)-1]
	var nearest *curveMark
	reach := birthReach
	for _, birth := range f.births {
		mark := birth.mark()
		way := mark.offset(tip, f.sweeps)
		distance := linalg.MaxAbs(way[:2])
		if birth.curve == l.kind && distance < reach && math.Abs(way[2]) < birthPeriodShare {
			mark.step = distance
			nearest = &mark
			reach = distance
		}
	}
	if nearest != nil && (w.end == EndHopf || w.amplitude.size < 2*vanishedSize) {
		w.marks = append(w.marks, *nearest)
		w.end = EndHopf
	}
	return w
}

// add lists a curve, which was picked up at the solution z.
func (f *flowCurves) add(l *cycleLocus, z []float64, marks []curveMark, ends [2]End) {
	x := make([]float64, f.system.N)
	l.State(z, x)
	negative := f.model.outOfReach(f.values, x, f.sizes) && f.model.outOfReach(f.valuesAt(placeOf(z)), x, f.sizes)
	curve := Curve{Kind: l.kind, Ends: ends, OfCycles: true, Negative: negative}
	for _, m := range marks {
		curve.Points = append(curve.Points, [2]float64{f.sweeps[0].tidy(m.at[0]), f.sweeps[1].tidy(m.at[1])})
	}
	f.Curves = append(f.Curves, curve)
	f.trails = append(f.trails, cycleTrail{kind: l.kind, marks: marks})
}

// followFromBirth adds the curve that leaves a point of codimension two. Of the amplitudes at which it tries to
// pick it up, the first suits most models, and the others those whose states have another scale than they seem to.
func (f *flowCurves) followFromBirth(ctx context.Context, birth curveBirth) {
	s := f.newShooter(ctx, birth.State, birth.Values)
	s.budget = f.steps(cycleStartSteps)
	defer func() { f.work += s.work }()
	leavesPlane := false
	for _, amplitude := range []float64{vanishedSize, vanishedSize / 4, 4 * vanishedSize, vanishedSize / 16} {
		l, z, outwards := f.smallCycle(s, birth, amplitude)
		if z == nil {
			continue
		}
		if at := placeOf(z); f.sweeps[0].excludes(at[0]) || f.sweeps[1].excludes(at[1]) {
			leavesPlane = true
			continue
		}
		direction := l.solver().Tangent(z)
		if direction == nil {
			continue
		}
		if linalg.Dot(direction, outwards) < 0 {
			direction = linalg.Moved(direction, -2, direction)
		}
		w := f.walk(l, z, direction)
		f.add(l, z, slices.Insert(w.marks, 0, birth.mark()), [2]End{EndHopf, w.end})
		return
	}
	// Only some zero-Hopf points have a curve of tori.
	if !leavesPlane && birth.Kind != ZeroHopf {
		f.caveat("the curve of cycles that begins at a " + string(birth.Kind) + " point could not be picked up")
	}
}

// smallCycle solves for the point of a birth's curve whose cycle has about an amplitude, or returns a nil z.
// The product of outwards with a change of z is that of the amplitude.
func (f *flowCurves) smallCycle(
	s *segmentShooter, birth curveBirth, amplitude float64,
) (l *cycleLocus, z, outwards []float64) {
	l = &cycleLocus{
		segmentShooter: s,
		kind:           birth.curve,
		sweeps:         f.sweeps,
		segments:       leastSegments,
		meshGrowth:     segmentGrowth,
	}
	centre, across := l.circle(birth)
	if across == nil {
		return nil, nil, nil
	}
	guess := linalg.Moved(centre, amplitude, across)
	l.fixPhases(guess)
	// The test function hangs on terms of third order in the amplitude, so the cycle itself is solved for first.
	weights := l.Weights(centre)
	for l.held = range f.sweeps {
		cycle := l.solver().Correct(guess, across)
		nearer := cycle != nil &&
			(z == nil || linalg.Distance(cycle, guess, weights) < linalg.Distance(z, guess, weights))
		if nearer {
			z = cycle
		}
	}
	l.held = noParameter
	if z == nil || !l.pickUp(z) {
		return nil, nil, nil
	}
	z = l.solver().Correct(z, across)
	if z == nil || linalg.MaxAbs(birth.mark().offset(curveMark{at: placeOf(z)}, f.sweeps)[:2]) > birthReach {
		return nil, nil, nil
	}
	for j, w := range weights {
		across[j] /= w * w
	}
	return l, z, across
}

// circle returns the unknowns of the cycle of no size at a birth, and the unit vector along which it grows,
// which may be nil. That is u(t) = Re(q·exp(iωt)), where q is the eigenvector of iω.
func (l *cycleLocus) circle(birth curveBirth) (centre, across []float64) {
	n := l.System.N
	duration := math.Log(2 * math.Pi / birth.frequency / float64(l.segments))
	centre = slices.Concat(
		slices.Repeat(l.From(birth.State), l.segments),
		slices.Repeat([]float64{duration}, l.segments),
	)
	if l.kind == NeimarkSacker {
		centre = append(centre, 0)
	}
	centre = append(centre, birth.Values[:]...)
	copy(l.System.P, birth.Values[:])
	jacobian := make([]float64, n*n)
	l.Jacobian(0, centre[:n], jacobian)
	q, _ := linalg.Eigenvectors(jacobian, n, complex(0, birth.frequency))
	if q == nil {
		return centre, nil
	}
	across = make([]float64, len(centre))
	for k := range l.segments {
		rotation := cmplx.Rect(1, 2*math.Pi*float64(k)/float64(l.segments))
		for i, component := range q {
			across[k*n+i] = real(component * rotation)
		}
	}
	return centre, arc.Unit(l.onFace(across), l.Weights(centre))
}
