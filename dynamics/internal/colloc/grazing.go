package colloc

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Where a cycle first touches a jump of the rule, it spends a time like √depth beyond it. Its branch has a corner
// there, with two more held mesh points on one side. A Walker closes in on that corner and hops over it.

// Depths are those of a margin's extreme, as a share of its swing.
const (
	// An orbit leaves a jump at leavingDepth, and a hop lands at hopDepth or, failing that, some powers of ten deeper.
	leavingDepth = 2e-6
	hopDepth     = 1e-5
	hopTries     = 3
	// touchingDepth is near enough to explain why a branch stalls.
	touchingDepth = 1e-4
	// extremeNarrowings each narrow the place of an extreme to a quarter, and so its height to a sixteenth.
	extremeNarrowings = 9
)

// extreme is a peak or a trough of a margin along an orbit.
type extreme struct {
	corner
	value, swing float64
}

func (e extreme) depth() float64 { return math.Abs(e.value) / e.swing }

// marginsAt evaluates the margins at a place: an interval's index plus a share of it. The next call overwrites them.
func (p *Problem) marginsAt(o *Orbit, place float64, v []float64) []float64 {
	c := cornerAt(o, place)
	p.valueAt(o, c.interval, c.share, v)
	values, _ := p.margins.Eval(0, p.state(v))
	return values
}

// cornerAt takes a place round the orbit to its interval and share.
func cornerAt(o *Orbit, place float64) corner {
	whole := math.Floor(place)
	return corner{interval: (int(whole) + o.Intervals()) % o.Intervals(), share: place - whole}
}

// sampleMargins returns each margin at degree even places on each interval.
func (p *Problem) sampleMargins(o *Orbit) [][]float64 {
	var samples [][]float64
	v := make([]float64, p.n)
	for k := range o.Intervals() * degree {
		if k%degree == 0 && p.ctx.Err() != nil {
			return nil
		}
		for margin, value := range p.marginsAt(o, float64(k)/degree, v) {
			if k == 0 {
				samples = append(samples, nil)
			}
			samples[margin] = append(samples[margin], value)
		}
	}
	return samples
}

// nearExtremes locates those extremes of the sampled margins that may lie near zero.
func (p *Problem) nearExtremes(o *Orbit, samples [][]float64) []extreme {
	var found []extreme
	v := make([]float64, p.n)
	for margin, values := range samples {
		swing := slices.Max(values) - slices.Min(values)
		for k, here := range values {
			rise, fall := here-values[(k+len(values)-1)%len(values)], here-values[(k+1)%len(values)]
			isNear := math.Abs(here) < math.Abs(rise+fall)+touchingDepth*swing
			if rise*fall < 0 || rise == 0 || !isNear || p.ctx.Err() != nil {
				continue
			}
			height := func(place float64) float64 { return math.Copysign(1, rise) * p.marginsAt(o, place, v)[margin] }
			place := highestNear(height, float64(k)/degree, 1.0/degree)
			e := extreme{corner: cornerAt(o, place), value: p.marginsAt(o, place, v)[margin], swing: swing}
			e.margin = margin
			found = append(found, e)
		}
	}
	return found
}

// highestNear finds the peak of a function within a reach of a place, on ever finer grids.
func highestNear(height func(float64) float64, place, reach float64) float64 {
	const parts = 4
	best := height(place)
	for range extremeNarrowings {
		centre := place
		reach /= parts
		for k := 1 - parts; k < parts; k++ {
			if h := height(centre + float64(k)*reach); h > best {
				best = h
				place = centre + float64(k)*reach
			}
		}
	}
	return place
}

// grazing returns the extreme at which the orbit comes nearest to touching a jump of the rule, or to leaving one.
// With it comes the change of the coordinates that raises its margin by one.
func (p *Problem) grazing(o *Orbit) (nearest extreme, raise []float64) {
	if p.margins == nil {
		return extreme{}, nil
	}
	p.use(o)
	extremes := p.nearExtremes(o, p.sampleMargins(o))
	slices.SortFunc(extremes, func(a, b extreme) int { return cmp.Compare(a.depth(), b.depth()) })
	v := make([]float64, p.n)
	for _, e := range extremes {
		if e.depth() > touchingDepth || !p.spend() {
			break
		}
		p.valueAt(o, e.interval, e.share, v)
		_, gradient, _ := p.linearizeMargin(v, e.margin)
		p.clearAbsent(gradient)
		raise = scaled(gradient, 1/linalg.Dot(gradient, gradient))
		p.linearize(linalg.Moved(v, -e.value-sideReach*e.swing, raise))
		below := slices.Clone(p.rate)
		p.linearize(linalg.Moved(v, -e.value+sideReach*e.swing, raise))
		if differ(below, p.rate) {
			return e, raise
		}
	}
	return extreme{}, nil
}

// isLeaving reports whether the walker's orbit is about to miss a jump that it still crosses.
func (w *Walker) isLeaving(s Step) bool {
	if len(s.From.jumps) == 0 {
		return false
	}
	e, raise := w.Problem.grazing(s.From)
	if raise == nil || e.depth() > leavingDepth {
		return false
	}
	// Between two held points, the extreme is beyond the jump. The time spent there must be shrinking.
	for k, held := range s.From.jumps {
		next := s.From.jumps[(k+1)%len(s.From.jumps)]
		stretch := (next.point - held.point + s.From.Intervals()) % s.From.Intervals()
		within := (e.interval-held.point+s.From.Intervals())%s.From.Intervals() < stretch
		if within && held.margin == e.margin && next.margin == e.margin && stretch < fewestIntervals {
			return s.Direction[s.From.durationIndex(e.interval)] < 0
		}
	}
	return false
}

// hop moves the walker to the other side of a grazing, and reports whether there is one that it can cross.
func (w *Walker) hop() bool {
	p, o := w.Problem, w.Here.Orbit
	e, raise := p.grazing(o)
	for try := 0; raise != nil && try < hopTries; try++ {
		change := -e.value - math.Copysign(hopDepth*math.Pow10(try)*e.swing, e.value)
		guess := o
		for i, part := range raise {
			guess = guess.Moved(change*part, o.Raising(i))
		}
		guess, normal := p.meshThrough(guess, e.corner, scaled(raise, change), w.Tolerance)
		if guess == nil {
			return false
		}
		next, ok := p.Solve(guess, w.Tolerance, normal)
		if ok && len(next.jumps) != len(o.jumps) && w.holds(next) {
			w.Here = next
			w.Length = kinkStep
			return true
		}
	}
	return false
}

// meshThrough moves an orbit to a mesh that has a point at a place. The normal is a given change of that point alone.
func (p *Problem) meshThrough(o *Orbit, place corner, change []float64, tolerance float64) (*Orbit, []float64) {
	plan, ok := p.planMesh(o, tolerance)
	if !ok {
		return nil, nil
	}
	// The defects of a guess say nothing, so the spacing stays.
	for j := range plan.spacing {
		plan.spacing[j] = min(o.duration(j), o.duration(o.previous(j)))
	}
	plan.count()
	first := slices.IndexFunc(plan.corners, func(c corner) bool { return c.place() > place.place() })
	if first < 0 {
		first = len(plan.corners)
	}
	plan.corners = slices.Insert(plan.corners, first, place)
	moved, _ := p.remesh(o, plan, nil)
	if moved == nil {
		return nil, nil
	}
	times, _ := plan.layOut()
	time := plan.times[place.interval] + place.share*o.duration(place.interval)
	point := intervalOf(times, time)
	if times[point+1]-time < time-times[point] {
		point = moved.next(point)
	}
	normal := moved.with(make([]float64, len(moved.Z)))
	copy(normal.node(point, 0), change)
	return moved, normal.Z
}
