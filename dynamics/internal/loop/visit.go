package loop

import (
	"cmp"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A visit to an equilibrium comes within visitRadius of it, and lasts until the cycle is leaveRadius away.
	// The margin between them keeps a spiral from counting as several.
	visitRadius = 0.2
	leaveRadius = 0.4
	// muchCloser is a ratio of distances beyond what the sampling of two alike visits gives.
	muchCloser = 2
	// mostSlowPoints are tried as guesses for equilibria. A spiral has several for one.
	mostSlowPoints = 24
	// mostVisits bounds the rings that are tried, whose number doubles with each.
	mostVisits = 8
)

// visit is the sample of a cycle that lies nearest to an equilibrium, on one passage.
type visit struct {
	equilibrium
	sample   int
	distance float64
}

// slowPoints returns the states at which the cycle's speed has a minimum, the slowest first.
func (s *search) slowPoints() [][]float64 {
	copy(s.system.P, s.p)
	count := s.cycle.last()
	rest := make([]float64, s.system.N)
	speeds := make([]float64, count)
	for k := range speeds {
		if s.ctx.Err() != nil {
			return nil
		}
		rates, _ := s.system.Rule.Eval(0, s.cycle.States[k])
		speeds[k] = linalg.Distance(rates, rest, s.swings)
	}
	var minima []int
	for k, speed := range speeds {
		if speed < speeds[(k+count-1)%count] && speed <= speeds[(k+1)%count] {
			minima = append(minima, k)
		}
	}
	slices.SortStableFunc(minima, func(a, b int) int { return cmp.Compare(speeds[a], speeds[b]) })
	var points [][]float64
	for _, k := range minima {
		// A cycle that rests within rounding of a saddle has many minima there.
		known := func(x []float64) bool { return linalg.Distance(x, s.cycle.States[k], s.swings) < sameEquilibrium }
		if len(points) < mostSlowPoints && !slices.ContainsFunc(points, known) {
			points = append(points, s.cycle.States[k])
		}
	}
	return points
}

// saddles returns those at which the cycle slows down.
func (s *search) saddles() []equilibrium {
	face := faceOf(s.cycle.States)
	var saddles []equilibrium
	for _, x := range s.slowPoints() {
		e, found := s.equilibriumNear(x, s.p, s.swings)
		if found && isSaddle(s.ownEigenvalues(e.x, s.p, s.swings, face)) {
			saddles = append(saddles, e)
		}
	}
	return saddles
}

// subsetsOf returns all but the empty one, the largest first, and among those of one size the closest.
func subsetsOf(visits []visit) [][]visit {
	subsets := [][]visit{nil}
	for _, v := range visits {
		for _, subset := range subsets {
			subsets = append(subsets, append(slices.Clone(subset), v))
		}
	}
	furthest := func(subset []visit) float64 { return slices.MaxFunc(subset, byDistance).distance }
	return slices.SortedStableFunc(slices.Values(subsets[1:]), func(a, b []visit) int {
		return cmp.Or(cmp.Compare(len(b), len(a)), cmp.Compare(furthest(a), furthest(b)))
	})
}

func byDistance(a, b visit) int { return cmp.Compare(a.distance, b.distance) }

// standFor reports whether each visit that is not chosen is to a saddle that a chosen one comes much closer to.
func (s *search) standFor(chosen, visits []visit) bool {
	for _, v := range visits {
		covers := func(c visit) bool {
			return c.sample == v.sample || (s.same(c.equilibrium, v.equilibrium) && muchCloser*c.distance < v.distance)
		}
		if !slices.ContainsFunc(chosen, covers) {
			return false
		}
	}
	return true
}

// visitsTo returns the cycle's closest visits to the equilibria, in order of time.
func (s *search) visitsTo(equilibria []equilibrium) []visit {
	var visits []visit
	for k, e := range equilibria {
		if !slices.ContainsFunc(equilibria[:k], func(known equilibrium) bool { return s.same(known, e) }) {
			visits = append(visits, s.passages(e)...)
		}
	}
	slices.SortStableFunc(visits, byDistance)
	visits = visits[:min(len(visits), mostVisits)]
	slices.SortStableFunc(visits, func(a, b visit) int { return cmp.Compare(a.sample, b.sample) })
	return visits
}

func (s *search) same(a, b equilibrium) bool {
	return linalg.Distance(a.x, b.x, s.scaleAt(a, s.swings)) < sameEquilibrium
}

func (s *search) passages(e equilibrium) []visit {
	distances := make([]float64, s.cycle.last())
	for k := range distances {
		distances[k] = linalg.Distance(s.cycle.States[k], e.x, s.swings)
	}
	furthest := slices.Index(distances, slices.Max(distances))
	scale := s.scaleAt(e, s.swings)
	var visits []visit
	inside := false
	for j := range distances {
		k := (furthest + j) % len(distances)
		here := visit{equilibrium: e, sample: k, distance: linalg.Distance(s.cycle.States[k], e.x, scale)}
		switch {
		case distances[k] > leaveRadius:
			inside = false
		case !inside && distances[k] < visitRadius:
			inside = true
			visits = append(visits, here)
		case inside && here.distance < visits[len(visits)-1].distance:
			visits[len(visits)-1] = here
		}
	}
	return visits
}
