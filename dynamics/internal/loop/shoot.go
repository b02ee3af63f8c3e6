package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A segment ends once a perturbation has grown by mostGrowth, or the orbit has gone mostTravel weights.
	// Within those, a shot is nearly linear in its start.
	mostGrowth = 30
	mostTravel = 0.5
	// mostSegments allows a growth of e²⁰⁰⁰ along a link, as on the slow parts of a travelling pulse.
	mostSegments = 600
	// segmentSteps is many times those of a smooth segment, and soon ends a shot from a wild guess.
	segmentSteps = 3000
)

// shoot integrates from u for a time, or until a step after which goOn, if set, is false.
func (l *link) shoot(u []float64, span float64, goOn func(flow.Progress) bool) bool {
	copy(l.system.P, l.p)
	l.tangent.Restart(0, u)
	progress := l.tangent.Progress()
	limit := progress.Work + segmentSteps
	for progress.To < span {
		if progress.Status != flow.Running || progress.Work > limit || l.Spent() {
			return false
		}
		before := progress.Work
		l.tangent.Step(span)
		progress = l.tangent.Progress()
		l.steps -= max(1, progress.Work-before)
		if goOn != nil && progress.To > progress.From && !goOn(progress) {
			break
		}
	}
	return progress.Status == flow.Running
}

// variation returns row i of the last shot's derivative, by its start and then by the parameters.
func (l *link) variation(i int) []float64 {
	stride := l.system.Stride()
	return l.tangent.Now()[l.system.N+i*stride:][:stride]
}

// reach returns how long a segment from u may be, up to a limit.
func (l *link) reach(u []float64, limit float64) (float64, bool) {
	weights := l.weightsAt(u)
	previous := slices.Clone(u)
	travel := 0.0
	ok := l.shoot(u, limit, func(flow.Progress) bool {
		now := l.tangent.Now()
		move, growth := 0.0, 0.0
		for _, i := range l.present {
			move = max(move, math.Abs(now[i]-previous[i])/weights[i])
			for j, v := range l.variation(i)[:len(u)] {
				growth = max(growth, math.Abs(v)*weights[j]/weights[i])
			}
		}
		copy(previous, now)
		travel += move
		return travel < mostTravel && growth < mostGrowth
	})
	return l.tangent.Progress().To, ok
}

// lay puts the nodes along a path of coordinates, on its samples where they lie close enough together.
func (l *link) lay(path Orbit) bool {
	l.nodes = [][]float64{path.States[0]}
	l.spans = nil
	end := path.Times[path.last()]
	for t := path.Times[0]; t < end; {
		span, ok := l.reach(l.nodes[len(l.spans)], end-t)
		if !ok || len(l.spans) == mostSegments {
			return false
		}
		next := t + span
		if span == end-t {
			next = end
		}
		k, onSample := slices.BinarySearch(path.Times, min(next, end))
		node := path.States[k]
		switch {
		case onSample:
		case path.Times[k-1] > t+span/2:
			next = path.Times[k-1]
			node = path.States[k-1]
		default:
			node = linalg.Between(path.States[k-1], node, (next-path.Times[k-1])/(path.Times[k]-path.Times[k-1]))
		}
		l.nodes = append(l.nodes, node)
		l.spans = append(l.spans, next-t)
		t = next
	}
	l.anchor = l.fastest()
	return len(l.spans) > 0
}

// velocity returns the rates of the coordinates at u, which are NaN where there are none.
func (l *link) velocity(u []float64) []float64 {
	copy(l.system.P, l.p)
	rates := make([]float64, len(u))
	l.tangent.Coordinates.Rate(0, u, rates)
	return rates
}

// fastest returns the node at which the states change fastest.
func (l *link) fastest() int {
	node, most := 0, 0.0
	for k, u := range l.nodes[:len(l.spans)] {
		rates, x := l.velocity(u), l.state(u)
		for _, i := range l.present {
			speed := math.Abs(rates[i]) / l.swings[i]
			if l.tangent.Log[i] {
				speed *= math.Abs(x[i])
			}
			if speed > most {
				most = speed
				node = k
			}
		}
	}
	return node
}

// path returns the link's coordinates at detail points on each step of the integrator.
func (l *link) path(detail int) (Orbit, bool) {
	var path Orbit
	y := make([]float64, len(l.tangent.Now()))
	start := 0.0
	for k, span := range l.spans {
		ok := l.shoot(l.nodes[k], span, func(p flow.Progress) bool {
			copy(y, l.tangent.Solver.Y0)
			for j := range detail {
				t := p.From + (p.To-p.From)*float64(j)/float64(detail)
				if j > 0 {
					l.tangent.At(t, y)
				}
				path.add(start+t, slices.Clone(y[:l.system.N]))
			}
			return true
		})
		if !ok {
			return Orbit{}, false
		}
		start += span
	}
	path.add(start, l.nodes[len(l.spans)])
	return path, true
}

// orbit returns the link's states, with detail of them on each step, or none. It begins and ends at the
// equilibria themselves, a step's time from the rest.
func (l *link) orbit(detail int) Orbit {
	path, ok := l.path(detail)
	if !ok {
		return Orbit{}
	}
	var o Orbit
	o.add(0, l.ends[departure].x)
	o.join(path.mapped(l.state), path.Times[1]-path.Times[0])
	o.add(2*o.Times[o.last()]-o.Times[o.last()-1], l.ends[arrival].x)
	return o
}
