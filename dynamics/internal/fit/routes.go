package fit

import (
	"math"
	"math/rand/v2"
)

const (
	// Gradient matching has nodesPerScale nodes in each of the data's time scales, or some twenty in a cycle,
	// and mostNodes in all.
	nodesPerScale = 3
	mostNodes     = 300
	// A segment of multiple shooting lasts scalesPerSegment, a third of a cycle: too short to fall out of step.
	scalesPerSegment = 1.9
	// smoothingWeight trusts the equations more than the data, and yet lets the path leave them.
	smoothingWeight = 3
	// The weight of the defects grows by weightGrowth, and from tightWeight on, where only chaos keeps the segments
	// apart, by its square. At lastWeight the defects are down to rounding.
	weightGrowth = 4
	tightWeight  = 100
	lastWeight   = 1e10
	// The segments have joined up once a single run costs at most joinedRatio of what they do.
	joinedRatio = 1.3
	// hopelessRatio of the best cost so far ends a start whose easier problem already costs as much.
	hopelessRatio = 1.5
	// The first window holds firstWindow time scales, about half a cycle, and each is windowGrowth of the last.
	firstWindow  = 3
	windowGrowth = 1.5
)

// roughly is the effort for a problem that only leads to the next.
func roughly() effort { return effort{gain: 2e-3, evaluations: 30} }

// closely is the effort that tells one minimum from another.
func closely() effort { return effort{gain: 1e-6, evaluations: 60} }

// route is a way from a start to the fit itself.
type route int

const (
	direct route = iota
	byMatching
	byShooting
	byWindows
	// byBoth is gradient matching, and then widening windows.
	byBoth
)

// attempt is one start and its route.
type attempt struct {
	origin origin
	route  route
}

// attemptNumber begins with the likeliest attempts, and goes on through a mixture.
func attemptNumber(k int) attempt {
	first := []attempt{
		{fromGiven, direct}, {fromBalance, byMatching}, {fromGiven, byShooting}, {fromBalance, byWindows},
	}
	if k < len(first) {
		return first[k]
	}
	// The lengths have no common factor, so that each origin meets each route.
	origins := []origin{nearBalance, nearBalance, nearGiven, nearBalance, nearBalance, withinRanges, nearBalance}
	routes := []route{byMatching, byShooting, byBoth, byWindows, byMatching, byWindows}
	return attempt{origins[k%len(origins)], routes[k%len(routes)]}
}

// candidate is where an attempt ended.
type candidate struct {
	values []float64
	cost   float64
}

// follow makes attempt number k. best is the least cost that earlier ones reached.
func (w *worker) follow(k int, best float64) candidate {
	a := attemptNumber(k)
	random := rand.New(rand.NewPCG(uint64(k), 0)) //nolint:gosec // repeatable on purpose
	whole := plan{until: w.Data.last(), timed: a.origin <= fromBalance || random.IntN(2) == 0}
	values := w.given()
	if a.route == direct && !(w.costOf(values) < w.variation) {
		a.route = byWindows // as they are no guess at all
	}
	if a.route != direct {
		values = w.draw(a.origin, whole.timed, random)
	}
	easy := whole
	easy.even = a.origin == fromBalance || random.IntN(2) == 0
	easy.signed = a.route == byMatching && random.IntN(2) == 0
	guess := single(values)
	switch {
	case a.route == direct || whole.until == 0:
	case a.route == byBoth && (w.canMatch || w.canShoot):
		guess = w.widen(single(w.start(w.relax(values, easy, true))), easy)
	case a.route == byMatching && w.canMatch, a.route != byWindows && w.canShoot:
		guess = w.relax(values, easy, a.route == byMatching)
	default:
		guess = w.widen(guess, easy)
	}
	if len(guess.nodes) > 1 && w.canShoot {
		var ended *candidate
		guess, ended = w.join(guess, whole, best)
		if ended != nil {
			return *ended
		}
	}
	return w.finish(w.start(guess), whole, best)
}

// costOf is that of the fit itself.
func (w *worker) costOf(values []float64) float64 {
	s := w.newStage(single(values), plan{until: w.Data.last()})
	return s.evaluate(s.z, w.rows, false)
}

// relax fits a path that need not quite be a solution: first with the observed states on the data,
// which is gradient matching, and then with all free.
func (w *worker) relax(values []float64, p plan, matching bool) path {
	spacing := w.timeScale / nodesPerScale
	p.matching = matching && w.canMatch
	if !matching {
		spacing = scalesPerSegment * w.timeScale
	}
	guess := w.throughData(values, w.Data.spaced(max(spacing, w.Data.span()/mostNodes)))
	p.anchored = true
	p.weight = 1
	guess = w.newStage(guess, p).descend(roughly()).path()
	p.anchored = false
	p.weight = smoothingWeight
	return w.newStage(guess, p).descend(roughly()).path()
}

// join is multiple shooting with a growing penalty on the defects. It may end the attempt.
func (w *worker) join(guess path, p plan, best float64) (path, *candidate) {
	if !w.system.Discrete {
		guess = w.thinned(guess, scalesPerSegment*w.timeScale)
	}
	cost := math.Inf(1)
	for p.weight = smoothingWeight; p.weight < lastWeight; p.weight *= weightGrowth {
		d := w.newStage(guess, p).descend(roughly())
		guess = d.path()
		cost = d.cost
		if !w.mayGoOn() || math.IsInf(cost, 1) {
			return guess, nil
		}
		if cost > hopelessRatio*best+d.negligible() {
			return guess, &candidate{cost: math.Inf(1)}
		}
		if w.costOf(w.start(guess)) <= joinedRatio*cost+d.negligible() {
			return guess, nil
		}
		if p.weight > tightWeight {
			p.weight *= weightGrowth
		}
	}
	ended := w.finish(w.start(guess), p, best)
	if ended.cost > hopelessRatio*cost {
		w.unjoined = &candidate{values: w.start(guess), cost: cost}
	}
	return guess, &ended
}

// widen fits the first few observations, and then ever more.
func (w *worker) widen(guess path, p plan) path {
	d := w.Data
	p.until = 0
	for length := firstWindow * w.timeScale; w.mayGoOn(); length *= windowGrowth {
		p.until++
		for p.until < d.last() && (d.Times[p.until] < d.Times[0]+length || d.first[p.until+1] <= len(w.Unknowns)) {
			p.until++
		}
		if p.until >= d.last() {
			break
		}
		length = d.Times[p.until] - d.Times[0]
		guess = w.newStage(guess, p).descend(roughly()).path()
	}
	return guess
}

// finish descends on the fit itself. Unless that is hopeless, it then lets each unknown go wherever it may.
func (w *worker) finish(values []float64, p plan, best float64) candidate {
	d := w.newStage(single(values), p).descend(roughly())
	if d.cost <= hopelessRatio*best {
		d = w.newStage(d.path(), p).descend(closely())
		d = w.newStage(d.path(), plan{until: p.until, linear: true}).descend(closely())
	}
	return candidate{values: d.path().values, cost: d.cost}
}
