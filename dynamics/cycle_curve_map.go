package dynamics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// longestCurvePeriod is the last period whose curves are followed. The next doubling lies within a dot of it.
	longestCurvePeriod = 8
	// mapCurveWork bounds the curves of a map with formulas to a second or so, in the units of branchBudget.
	mapCurveWork = 5e8
	// sampledLineSteps bound the search of each line of a forced or pulsed model, so that six take a second or two.
	sampledLineSteps = sampledDiagramSteps / 3
	// sampledCurveSteps bound the curves themselves to about as long again.
	sampledCurveSteps = 3 * sampledDiagramSteps / 2
	// mergedSplit is the weighted distance at which two points of an orbit count as one. The parameters then lie
	// about its square from where they merge.
	mergedSplit = 1e-3
	// An orbit that starts out with a smaller split merges at mergedSplitShare of that.
	mergedSplitShare = 0.1
	// A curve that stalls within stalledSplit times that has merged too. The equations of a long orbit turn
	// singular early.
	stalledSplit = 5
	// splitApproach of the way to where a split extrapolates to zero is the longest step. The true way is half of
	// that if the split goes as a square root.
	splitApproach = 0.35
	// sameCrossing is how far apart, in the sweep's weight, a line and a curve may place one bifurcation.
	sameCrossing = 1e-5
)

// orbitCurves follows the bifurcations of a map's periodic orbits.
type orbitCurves struct {
	cycleCurveSearch
	followed []*orbitTrace
	// prepare readies the map for a start, and reports whether there is work left for its curve.
	prepare func(orbitStart) bool
	// work is that of the curves so far, in the units of branchBudget.
	work int64
}

// followMapOrbits starts from what Bifurcations finds on lines across the plane.
func (c cycleCurveSearch) followMapOrbits(ctx context.Context) {
	lines := c.lines(nearMiddle, 0.2371, 0.7817, 0.0213, 0.9871)
	diagrams := make([]*Diagram, len(lines))
	search := func(k int) {
		if v, sweep, ok := c.onLine(lines[k]); ok {
			diagrams[k], _ = ordinary{c.model}.bifurcations(ctx, v, sweep) // its only error is ctx's
		}
	}
	inParallel(ctx, len(lines), func() func(int) { return search })
	o := &orbitCurves{cycleCurveSearch: c}
	o.prepare = func(orbitStart) bool { return o.work < mapCurveWork }
	o.followAll(ctx, lines, diagrams)
}

func (a *sampledAnalyst) cycleCurves(
	ctx context.Context, v Values, x, y Sweep, d *CurveDiagram,
) (*CurveDiagram, error) {
	if reason := cmp.Or(a.whyNotAlong(v, x), a.whyNotAlong(v, y)); reason != "" {
		return inapplicable{reason}.cycleCurves(ctx, v, x, y, d)
	}
	v = a.widened(v)
	m := a.newSampler(ctx, v, branchTolerance, x.Parameter, y.Parameter).model
	c := cycleCurveSearch{curveSearch: m.newCurveSearch(v, x, y)}
	if reason := c.whyNot(); reason != "" {
		return inapplicable{reason}.cycleCurves(ctx, v, x, y, d)
	}
	lines := c.lines(nearMiddle, 0.1713, 0.8629)
	diagrams := make([]*Diagram, len(lines))
	samplers := make([]sampler, len(lines))
	search := func(k int) {
		onLine := v.with(c.sweeps[lines[k].fixed].Parameter, lines[k].value)
		found, s := a.followSampledOrbits(ctx, onLine, c.sweeps[lines[k].along], sampledLineSteps)
		diagrams[k] = s.finish(found)
		samplers[k] = s
	}
	inParallel(ctx, len(lines), func() func(int) { return search })

	laps := a.samplerOf(m, c.system).laps
	laps.Budget = sampledCurveSteps
	o := &orbitCurves{cycleCurveSearch: c}
	o.prepare = func(start orbitStart) bool {
		onLine := samplers[slices.Index(lines, start.line)].laps
		laps.Section, laps.Usual = onLine.Section, onLine.Usual
		return laps.Work < laps.Budget
	}
	o.followAll(ctx, lines, diagrams)
	if slices.ContainsFunc(d.Curves, func(curve Curve) bool { return curve.Kind == Hopf }) {
		c.caveat(eventlessNote)
	}
	return c.result(), ctx.Err()
}

// followAll follows the curves through the points of the lines' diagrams, the shortest periods first.
func (o *orbitCurves) followAll(ctx context.Context, lines []planeLine, diagrams []*Diagram) {
	var starts []orbitStart
	for k, d := range diagrams {
		if d == nil {
			continue
		}
		o.noteLine(d.Caveats)
		for _, p := range d.Points {
			switch {
			case p.Period > longestCurvePeriod:
				o.caveat(fmt.Sprintf("the curves of orbits of periods above %d are not followed", longestCurvePeriod))
			case p.Period > 1:
				starts = append(starts, orbitStart{Bifurcation: p, line: lines[k]})
			}
		}
	}
	slices.SortStableFunc(starts, func(a, b orbitStart) int { return cmp.Compare(a.Period, b.Period) })
	var failed []orbitStart
	for _, start := range starts {
		if ctx.Err() != nil {
			return
		}
		affordable := o.prepare(start) && len(o.followed) < maxBranches
		switch {
		case o.isKnown(start):
		case !affordable:
			o.caveat(cycleCurvesBudget)
		case !o.followFrom(ctx, start):
			failed = append(failed, start)
		}
	}
	if slices.ContainsFunc(failed, func(start orbitStart) bool { return !o.isKnown(start) }) {
		o.caveat(unstartedCycleCurves)
	}
}

func (o *orbitCurves) isKnown(start orbitStart) bool {
	return slices.ContainsFunc(o.followed, func(t *orbitTrace) bool { return t.passes(start) })
}

// followFrom adds the curve through a start, and reports whether there is one.
func (o *orbitCurves) followFrom(ctx context.Context, start orbitStart) bool {
	absent := orbitFace(o.system, start.State, int(start.Period), o.sizes, o.sweeps)
	f := newFixedPoints(o.system, absent, int(start.Period), o.sizes, o.sweeps).holding(o.totals)
	t := &orbitTrace{curveTrace: &curveTrace{fixedPoints: f, kind: start.Kind, rate: 1}, inDomain: o.inDomain}
	moved := t.trace(ctx, start)
	o.work += t.work()
	if !moved {
		return false
	}
	o.followed = append(o.followed, t)
	curve := t.curve()
	curve.Negative = start.Negative
	for side, end := range curve.Ends {
		if end == EndStalled && !o.prepare(start) { // laps fail once their budget is spent
			curve.Ends[side] = EndBudget
		}
	}
	o.Curves = append(o.Curves, curve)
	return true
}

// orbitTrace follows one bifurcation of a map's periodic orbit, as that of a fixed point of the map's power.
type orbitTrace struct {
	*curveTrace
	follower *arc.Tracer
	inDomain func(at [2]float64) bool
	// merged is the split at which the orbit has become a shorter one.
	merged float64
}

func (t *orbitTrace) trace(ctx context.Context, start orbitStart) (moved bool) {
	at := start.at()
	z := t.unknowns(start.State, at[:]...)
	t.unfolded = t.kind != Fold && t.kind != Flip && t.kind != NeimarkSacker && t.singularInFace(z)
	split, _ := t.leastSplit(z)
	t.merged = min(mergedSplit, mergedSplitShare*split)
	t.follower = t.tracer(t.curveTrace, start.State)
	t.follower.Tolerance = curveTolerance
	t.follower.MinStep = curveTolerance
	t.follower.MaxStep = maxCurveStep
	t.follower.MaxPoints = maxCurvePoints
	t.follower.Limit = t.limit
	t.path = t.follower.Both(ctx, z)
	return t.path != nil && len(t.path.Points) > 1
}

// limit is the tracer's Limit. It keeps a step short of where the orbit would merge into a shorter one.
func (t *orbitTrace) limit(previous, z []float64) float64 {
	if t.limitAt(z) != "" {
		return 0
	}
	stride := linalg.Distance(previous, z, t.Weights(z))
	before, _ := t.leastSplit(previous)
	split, _ := t.leastSplit(z)
	switch {
	case stride == 0:
		return split / 2
	case split < before:
		return splitApproach * stride * split / (before - split)
	}
	return maxCurveStep
}

// work is that of the trace: each Newton step takes the orbit's spectrum twice for each unknown.
func (t *orbitTrace) work() int64 {
	s := t.system
	orbit := int64(t.period*(s.Rule.Size()+s.N*s.N*s.Stride())) + spectrumWork(s.N)
	return int64(t.follower.Evaluations) * int64(2*s.Stride()) * orbit
}

// limitAt says why the curve cannot go on from z, if it cannot.
func (t *orbitTrace) limitAt(z []float64) End {
	_, frequencySquared := t.test(z)
	split, steps := t.leastSplit(z)
	switch {
	case split < t.merged:
		return t.merger(steps)
	case frequencySquared <= 0:
		return EndFrequency
	case !t.inDomain(t.inPlane(z)):
		return EndBoundary
	}
	return ""
}

// merger names the end at which the orbit repeats after fewer steps. Unless they are half of them, it has shrunk
// to a Neimark-Sacker point, at the tip of an Arnold tongue.
func (t *orbitTrace) merger(steps int) End {
	if 2*steps == t.period {
		return EndFlip
	}
	return EndHopf
}

// leastSplit returns the divisor of the period after which the orbit z comes nearest to repeating, and how near.
func (f *fixedPoints) leastSplit(z []float64) (split float64, steps int) {
	split = math.Inf(1)
	for divisor := 1; divisor < f.period; divisor++ {
		if f.period%divisor != 0 {
			continue
		}
		if apart := f.split(z, divisor); apart < split {
			split = apart
			steps = divisor
		}
	}
	return split, steps
}

func (t *orbitTrace) curve() Curve {
	curve := Curve{Kind: t.kind, OfCycles: true, Period: t.period}
	points := slices.Clone(t.path.Points)
	for side, end := range t.path.Ends {
		curve.Ends[side] = t.endOf(t.path, side)
		tip, neighbour := t.path.Tip(side)
		if split, steps := t.leastSplit(points[tip]); end.Reason == arc.Stalled && split < stalledSplit*t.merged {
			curve.Ends[side] = t.merger(steps)
		}
		if end.Reason != arc.AtLimit {
			continue
		}
		curve.Ends[side] = t.limitAt(points[tip])
		if curve.Ends[side] == EndFrequency {
			points[tip] = t.zeroFrequency(t.nodeAt(float64(neighbour)), t.nodeAt(float64(tip))).z
		}
	}
	for _, z := range points {
		if z != nil && t.inDomain(t.inPlane(z)) {
			curve.Points = append(curve.Points, t.inPlane(z))
		}
	}
	return curve
}

// passes reports whether the curve crosses a start's line at its value. It may do so with the mirror image of
// the start's orbit, and is then still the same curve in the plane.
func (t *orbitTrace) passes(start orbitStart) bool {
	if t.kind != start.Kind || float64(t.period) != start.Period {
		return false
	}
	at := start.at()
	copy(t.system.P, at[:])
	for _, x := range orbitThrough(t.system, start.State, t.period) {
		if t.holds(x) && t.path.Contains(t.unknowns(x, at[:]...)) {
			return true
		}
	}
	fixed, along := len(t.present)+start.line.fixed, len(t.present)+start.line.along
	weight := t.sweeps[start.line.along].weight(start.Value)
	for i, b := range t.path.Points[1:] {
		a := t.path.Points[i]
		share := (start.line.value - a[fixed]) / (b[fixed] - a[fixed])
		if !(share >= 0 && share <= 1) {
			continue
		}
		crossing := linalg.Between(a, b, share)
		if math.Abs(crossing[along]-start.Value) > maxCurveStep*weight {
			continue
		}
		// If nothing can be solved for any more, it is taken to be known, as it could not be followed either.
		crossing = t.follower.Pin(crossing, fixed, start.line.value)
		if crossing == nil || math.Abs(crossing[along]-start.Value) < sameCrossing*weight {
			return true
		}
	}
	return false
}
