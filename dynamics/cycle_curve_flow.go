package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/colloc"
)

// Budgets in the work of collocation, for up to diagramStates states.
const (
	// cycleCurveWork is for all curves: a second or two.
	cycleCurveWork = 400_000
	// locusWalkWork is for one direction of one curve, so that a hard one leaves enough for the rest.
	locusWalkWork = 80_000
	// locusStartWork is for picking up a curve.
	locusStartWork = 20_000
	// cycleLineShare of FollowCycles' budgets is for each line.
	cycleLineShare = 0.15
	// mostLineLaps lets a line locate three doublings of a cascade. The next lies within a dot of the third.
	mostLineLaps = 4
)

const (
	// startReach is how far from a located bifurcation its curve may lie: far more than its error.
	startReach = 0.05
	// A curve whose cycle vanishes ends at a point of codimension two within birthReach, in the units of
	// colloc.Metric, whose period agrees within birthPeriodShare.
	birthReach       = 0.25
	birthPeriodShare = 0.1
)

// flowCurves follows the bifurcations of a flow's cycles.
type flowCurves struct {
	cycleCurveSearch
	// births are where curves of small cycles begin.
	births []curveBirth
	// trails run in step with the Curves.
	trails []cycleTrail
	// loops are those that the lines cross, and those on which curves end.
	loops []loopSeed
	// work is that of all curves so far.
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
	site    cycleSite
}

// cyclePointKey tells the points of one CycleDiagram apart.
type cyclePointKey struct{ value, period float64 }

func keyOf(p Bifurcation) cyclePointKey { return cyclePointKey{p.Value, p.Period} }

// followFlowCycles starts from the points of d, and from what FollowCycles finds on lines across the plane.
func (c cycleCurveSearch) followFlowCycles(ctx context.Context, d *CurveDiagram) {
	if c.system.N < 2 {
		return
	}
	f := &flowCurves{cycleCurveSearch: c, births: birthsOf(d)}
	f.followAll(ctx, f.startsOnLines(ctx))
	curves, caveats := c.model.loopCurves(ctx, c.values, c.sweeps[0], c.sweeps[1], f.loops, d)
	c.Curves = append(c.Curves, curves...)
	for _, text := range caveats {
		c.caveat(text)
	}
}

// followAll follows the curves that leave the births, and then any others through the starts.
func (f *flowCurves) followAll(ctx context.Context, starts []cycleStart) {
	var barren []curveBirth
	for _, birth := range f.births {
		if ctx.Err() == nil && !f.passes(birth.curve, birth.mark()) && f.affordable() &&
			!f.followFromBirth(ctx, birth) {
			barren = append(barren, birth)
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
		f.caveat(unstartedCycleCurves)
	}
	for _, birth := range barren {
		// Only some zero-Hopf points have a curve of tori.
		if birth.Kind != ZeroHopf && !f.passes(birth.curve, birth.mark()) {
			f.caveat("the curve of cycles that begins at a " + string(birth.Kind) + " point could not be picked up")
		}
	}
}

// startsOnLines returns the bifurcations of cycles on the lines, the shortest periods first. It notes their loops.
func (f *flowCurves) startsOnLines(ctx context.Context) (starts []cycleStart) {
	lines := f.lines(nearMiddle, 0.1713, 0.8629)
	// A curve that cuts a corner meets only these. They lie just inside the edges, where models tend to be degenerate.
	for _, edge := range f.lines(0.0113, 0.9917) {
		edge.onEdge = true
		lines = append(lines, edge)
	}
	diagrams := make([]*CycleDiagram, len(lines))
	search := func(k int) {
		if v, sweep, ok := f.onLine(lines[k]); ok {
			equilibria := f.model.followEquilibria(ctx, v, sweep).finish()
			d := f.model.newCycleDiagram(v, sweep, cycleLineShare)
			d.mostLaps = mostLineLaps
			d.sketch = lines[k].onEdge
			d.sites = map[cyclePointKey]cycleSite{}
			diagrams[k] = d.followAll(ctx, equilibria)
		}
	}
	inParallel(ctx, len(lines), func() func(int) { return search })
	for k, d := range diagrams {
		if d == nil {
			continue
		}
		if !lines[k].onEdge {
			f.noteLine(d.Caveats)
		}
		for _, p := range d.Points {
			start := orbitStart{Bifurcation: p, line: lines[k]}
			switch p.Kind {
			case Homoclinic, Heteroclinic, SNIC:
				f.loops = append(f.loops, loopSeed{point: p, at: start.at(), swept: start.line.along})
			case CycleFold, Flip, NeimarkSacker, Transcritical:
				if site, located := d.sites[keyOf(p)]; located {
					starts = append(starts, cycleStart{orbitStart: start, diagram: d, site: site})
				}
			case Border:
				f.caveat("curves on which a cycle touches a jump of the equations are not followed")
			case CycleBranchPoint:
				f.caveat("curves on which two branches of cycles cross are not followed")
			}
		}
	}
	slices.SortStableFunc(starts, func(a, b cycleStart) int { return cmp.Compare(a.Period, b.Period) })
	return starts
}

// scaled lowers a budget for a model of many states, whose work is dearer.
func (f *flowCurves) scaled(budget int) int {
	states := max(diagramStates, f.system.N)
	return budget * diagramStates * diagramStates / (states * states)
}

// affordable reports whether another curve may be followed, and says so if not.
func (f *flowCurves) affordable() bool {
	if f.work >= f.scaled(cycleCurveWork) {
		f.caveat(cycleCurvesBudget)
		return false
	}
	return true
}

// passes reports whether a known curve of a kind goes through a mark.
func (f *flowCurves) passes(kind PointKind, m curveMark) bool {
	return slices.ContainsFunc(f.trails, func(t cycleTrail) bool { return t.passes(kind, m, f.sweeps) })
}

func (t cycleTrail) passes(kind PointKind, m curveMark, sweeps []Sweep) bool {
	for i := 1; t.kind == kind && i < len(t.marks); i++ {
		if m.between(t.marks[i-1], t.marks[i], sweeps) {
			return true
		}
	}
	return false
}

// newLocus prepares for a kind of curve, in coordinates chosen at the state x and a place in the plane.
func (f *flowCurves) newLocus(ctx context.Context, kind PointKind, x []float64, at [2]float64) *cycleLocus {
	s := f.model.system(f.valuesAt(at), f.sweeps[0].Parameter, f.sweeps[1].Parameter)
	p := colloc.New(ctx, s, x, f.values.Start, f.sizes)
	p.Weight = func(k int, value float64) float64 { return f.sweeps[k].weight(value) / cyclePlaneUnits }
	return &cycleLocus{Problem: p, kind: kind, budget: locusStartWork, stride: firstLocusStep}
}

// followFromLine adds the curve through a start, and reports whether there is one.
func (f *flowCurves) followFromLine(ctx context.Context, start cycleStart) bool {
	chart := start.site.cycleChart
	if chart.origin == nil {
		return false
	}
	onLine := start.diagram.guessAt(ctx, start.diagram.newProblem(ctx, chart), start.site)
	if onLine == nil {
		return false
	}
	at, chosenAt := start.at(), start.at()
	chosenAt[start.line.along] = chart.value
	l := f.newLocus(ctx, start.Kind, chart.origin, chosenAt)
	defer func() { f.work += l.Work }()
	if chart.released {
		l.Release()
	}
	guess := onLine.WithParameters(at[:]...)
	fixed, along := l.Axis(guess, start.line.fixed), l.Axis(guess, start.line.along)
	first, ok := l.pickUp(guess, startReach, fixed, along, l.Across(guess, fixed, along), guess.Lengthening())
	if !ok {
		return false
	}
	if f.passes(l.kind, curveMark{at: placeOf(first.Orbit), logPeriod: math.Log(first.Period())}) {
		return true
	}
	ahead, last := f.walk(ctx, l, first, nil)
	if last == EndClosed {
		f.add(l, first, ahead, [2]End{EndClosed, EndClosed})
		return true
	}
	first.along = opposite(first.along)
	var brokenOff *curveMark
	if last.isOurs() && len(ahead) >= leastClosingMarks {
		brokenOff = &ahead[len(ahead)-1]
	}
	behind, end := f.walk(ctx, l, first, brokenOff)
	if end == EndClosed {
		last = EndClosed
	}
	slices.Reverse(behind)
	marks := behind
	if end != EndClosed || brokenOff != nil && behind[0].at == brokenOff.at {
		marks = slices.Concat(behind, ahead[1:])
	}
	if len(marks) > 1 {
		f.add(l, first, marks, [2]End{end, last})
	}
	return len(marks) > 1
}

// walk follows the curve from a point in one direction, up to a point of codimension two if it ends at one.
// The curve is closed if it comes to brokenOff, where the walk in the other direction had to stop. That may be nil.
func (f *flowCurves) walk(
	ctx context.Context,
	l *cycleLocus,
	from locusPoint,
	brokenOff *curveMark,
) ([]curveMark, End) {
	l.budget = l.Work + f.scaled(locusWalkWork)
	w := f.newWalk(l, from)
	w.brokenOff = brokenOff
	end := w.run(func() bool { return ctx.Err() != nil })
	if end == EndPeriod {
		f.noteLoop(ctx, l, w.here.Orbit)
	}
	isTiny := w.swing.size < failedSlack*vanishedSize && w.swing.distance() < mostLocusStep
	if end != EndHopf && (end == EndRange || !isTiny) {
		return w.marks, end
	}
	tip := w.marks[len(w.marks)-1]
	nearest := curveMark{step: birthReach}
	for _, birth := range f.births {
		mark := birth.mark()
		mark.step = mark.apart(tip, f.sweeps)
		samePeriod := math.Abs(mark.logPeriod-tip.logPeriod) < birthPeriodShare
		if birth.curve == l.kind && samePeriod && mark.step < nearest.step {
			nearest = mark
		}
	}
	if nearest.step < birthReach {
		return append(w.marks, nearest), EndHopf
	}
	return w.marks, end
}

// noteLoop locates the loop beside a cycle whose period has diverged, along either parameter.
func (f *flowCurves) noteLoop(ctx context.Context, l *cycleLocus, o *colloc.Orbit) {
	const detail = 4 // as many samples as an interval has stages
	times, states := l.Samples(o, detail)
	at := placeOf(o)
	for swept, sweep := range f.sweeps {
		d := f.model.newCycleDiagram(f.valuesAt(at), sweep, cycleLineShare)
		d.nameEnd(ctx, EndPeriod, lastCycle{value: at[swept], times: times, states: states, stability: Undecided})
		if len(d.Points) > 0 {
			at[swept] = d.Points[0].Value
			f.loops = append(f.loops, loopSeed{point: d.Points[0], at: at, swept: swept})
			return
		}
	}
}

// add lists a curve, which was picked up at the point first.
func (f *flowCurves) add(l *cycleLocus, first locusPoint, marks []curveMark, ends [2]End) {
	x := l.Shallowest(first.Orbit)
	isOutOfReach := func(v Values) bool { return f.model.outOfReach(v, x, f.sizes) }
	negative := isOutOfReach(f.values) && isOutOfReach(f.valuesAt(placeOf(first.Orbit)))
	curve := Curve{Kind: l.kind, Ends: ends, OfCycles: true, Negative: negative}
	for _, m := range marks {
		curve.Points = append(curve.Points, [2]float64{f.sweeps[0].tidy(m.at[0]), f.sweeps[1].tidy(m.at[1])})
	}
	trail := cycleTrail{kind: l.kind, marks: marks}
	// An earlier attempt may have broken off on the same curve.
	for k, earlier := range slices.Backward(f.trails) {
		if !slices.ContainsFunc(
			earlier.marks,
			func(m curveMark) bool { return !trail.passes(earlier.kind, m, f.sweeps) },
		) {
			f.trails = slices.Delete(f.trails, k, k+1)
			f.Curves = slices.Delete(f.Curves, k, k+1)
		}
	}
	f.Curves = append(f.Curves, curve)
	f.trails = append(f.trails, trail)
}

// followFromBirth adds the curve that leaves a point of codimension two, and reports whether it could or the curve
// lies outside the plane. The first amplitude suits most models. The others are for those whose states have another
// scale than they seem to, or whose small cycles are all but neutral.
func (f *flowCurves) followFromBirth(ctx context.Context, birth curveBirth) bool {
	const leastMarks = 4 // a curve that stalls sooner is lost in the multipliers' error
	l := f.newLocus(ctx, birth.curve, birth.State, birth.Values)
	defer func() { f.work += l.Work }()
	centre, growth := l.FromHopf(birth.State, birth.frequency)
	if centre == nil {
		return false
	}
	leavesPlane := false
	for _, factor := range []float64{1, 4, 1.0 / 4, 16, 1.0 / 16} {
		l.stride = firstLocusStep
		guess := centre.Moved(factor*vanishedSize, growth)
		first, ok := l.pickUp(guess, birthReach, growth, l.Axis(guess, 0), l.Axis(guess, 1))
		if !ok {
			continue
		}
		mark, at := birth.mark(), placeOf(first.Orbit)
		mark.step = mark.apart(curveMark{at: at}, f.sweeps)
		if f.sweeps[0].excludes(at[0]) || f.sweeps[1].excludes(at[1]) {
			leavesPlane = true
		} else if mark.step < birthReach {
			if marks, end := f.walk(ctx, l, first, nil); end != EndStalled || len(marks) >= leastMarks {
				f.add(l, first, slices.Insert(marks, 0, mark), [2]End{EndHopf, end})
				return true
			}
		}
	}
	return leavesPlane
}
