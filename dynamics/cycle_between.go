package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// betweenTolerance is a share of the way between two cycles: near enough for Newton's method to finish.
	betweenTolerance = 1e-3
	// unpinnedTolerance is that share where it cannot finish: far less than tells two cycles apart.
	unpinnedTolerance = 1e-6
	// pinnedShare of the parameter's weight is too small a miss to show in the digits printed.
	pinnedShare = 1e-9
	// mostRetreats bounds the guesses that may fail in one search. Each halves the way, and so gains
	// a factor of four or more in the next guess.
	mostRetreats = 8
)

// cycleSearch looks along a branch between two neighbouring cycles. It does not go by the parameter,
// which barely moves near a fold or a Hopf point.
type cycleSearch struct {
	trace    *cycleTrace
	from, to []float64
	known    *knownCycles
	// solved holds the cycles found so far, each at its share of the way.
	solved   []knot
	retreats int
}

// cycleBetween finds the cycle between points i-1 and i of a branch at which the parameter has the given value.
func (t *cycleTrace) cycleBetween(points [][]float64, i int, value float64) []float64 {
	nearby := slices.Clone(points[max(i-2, 0):min(i+2, len(points))])
	nearby = slices.DeleteFunc(nearby, func(z []float64) bool { return z == nil })
	s := cycleSearch{
		trace: t,
		from:  points[i-1],
		to:    points[i],
		known: newKnownCycles(t.shooting, nearby),
	}
	z := s.near(value, betweenTolerance)
	if z == nil {
		return nil
	}
	if pinned := t.Pin(z, len(z)-1, value); pinned != nil {
		return pinned
	}
	// The parameter moves too little to steer Newton's method, so a small miss of it may be a long way.
	z = s.near(value, unpinnedTolerance)
	if z != nil && math.Abs(cycleParameter(z)-value) < pinnedShare*cycleParameter(t.Weights(z)) {
		return z
	}
	return nil
}

// near comes within a share of the way of the cycle at the value, or returns nil.
func (s *cycleSearch) near(value, tolerance float64) []float64 {
	s.trace.predict = s.known.interpolate
	defer func() { s.trace.predict = nil }()
	miss := func(share float64) float64 {
		if z := s.at(share); z != nil {
			return cycleParameter(z) - value
		}
		return math.NaN()
	}
	share, _ := linalg.Root(miss, 0, 1, cycleParameter(s.from)-value, cycleParameter(s.to)-value, tolerance)
	return s.at(share)
}

// at solves for the cycle at a share of the way. If the guess is too poor, it first solves for one
// halfway from the nearest that is known.
func (s *cycleSearch) at(share float64) []float64 {
	for _, k := range s.solved {
		if k.at == share {
			return k.value
		}
	}
	for {
		z := s.trace.Correct(linalg.Between(s.from, s.to, share), linalg.Moved(s.to, -1, s.from))
		if z != nil {
			s.known.add(z)
			s.solved = append(s.solved, knot{at: share, value: z})
			return z
		}
		s.retreats++
		nearest := s.nearestKnown(share)
		if s.retreats > mostRetreats || nearest == share || s.at((nearest+share)/2) == nil {
			return nil
		}
	}
}

func (s *cycleSearch) nearestKnown(share float64) float64 {
	nearest := math.Round(share)
	for _, k := range s.solved {
		if math.Abs(k.at-share) < math.Abs(nearest-share) {
			nearest = k.at
		}
	}
	return nearest
}
