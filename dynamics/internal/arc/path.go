package arc

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// samePoint is how near two solutions must be to be one: a little over a corrector's tolerance.
	samePoint = 1e-7
	// segmentReach is longer than any step, so a segment that starts further off need not be tried.
	segmentReach = 0.5
	// segmentOverlap extends a chord at each end, to cover the wedge between two chords on a bend.
	segmentOverlap = 0.05
	// A point is on a segment if the curve passes within these of it, absolutely and as a share of
	// the chord. They lie far above the corrector's error, and far below the gap between two curves.
	onCurveAbsolute = 1e-6
	onCurveRelative = 1e-3
)

// Path is a traced curve. A place on it is a number: i at Points[i], fractions in between.
type Path struct {
	Points [][]float64
	// Corner marks the points on either side of a corner.
	Corner []bool
	// Ends belong to the first and the last point.
	Ends [2]End

	solver *Solver
	// between, if set, takes the place of the solver.
	between func(place float64) []float64
}

// Through returns a path that another method has traced, for At, Crossings and Turns. Each point's last entry is
// its parameter. between returns the point at a place that is not a whole number, or nil.
func Through(points [][]float64, between func(place float64) []float64) *Path {
	return &Path{Points: points, Corner: make([]bool, len(points)), solver: &Solver{}, between: between}
}

// Joined returns the path from the end of behind to the end of ahead, which begin at the same point.
func Joined(behind, ahead *Path) *Path {
	joined := &Path{Ends: [2]End{behind.Ends[1], ahead.Ends[1]}, solver: ahead.solver}
	for i, z := range slices.Backward(behind.Points) {
		joined.Points = append(joined.Points, z)
		joined.Corner = append(joined.Corner, behind.Corner[i])
	}
	joined.Points = append(joined.Points, ahead.Points[1:]...)
	joined.Corner = append(joined.Corner, ahead.Corner[1:]...)
	return joined
}

// Cut drops the points after the given one.
func (p *Path) Cut(last int) {
	p.Points = p.Points[:last+1]
	p.Corner = p.Corner[:last+1]
}

func (p *Path) add(z []float64) {
	p.Points = append(p.Points, z)
	p.Corner = append(p.Corner, false)
}

func (p *Path) addCorner(z []float64) {
	p.Points = append(p.Points, z)
	p.Corner = append(p.Corner, true)
}

// Tip returns the index of the point that Ends[side] belongs to, and that of its neighbour.
func (p *Path) Tip(side int) (tip, neighbour int) {
	if side == 0 {
		return 0, 1
	}
	last := len(p.Points) - 1
	return last, last - 1
}

// Segment returns the index of the point that begins the segment nearest to a place.
// It is negative if the path has no segment.
func (p *Path) Segment(place float64) int {
	return min(max(int(place), 0), len(p.Points)-2)
}

// At returns the curve's point at a place, or nil.
func (p *Path) At(place float64) []float64 {
	i := p.Segment(place)
	if i < 0 || p.solver.stopped() {
		return nil
	}
	a, b := p.Points[i], p.Points[i+1]
	switch share := place - float64(i); share {
	case 0:
		return a
	case 1:
		return b
	default:
		if p.between != nil {
			return p.between(place)
		}
		return p.correctOnChord(linalg.Between(a, b, share), difference(b, a))
	}
}

// correctOnChord accepts a guess that solves the equations exactly, even if they are singular there.
// On a straight branch a secant lands on the very point where another crosses it.
func (p *Path) correctOnChord(guess, chord []float64) []float64 {
	if z := p.solver.Correct(guess, chord); z != nil {
		return z
	}
	if residual, _, ok := p.solver.Problem.Linearize(guess, guess); ok && linalg.MaxAbs(residual) == 0 {
		return guess
	}
	return nil
}

// Contains reports whether the solution z lies on the path.
func (p *Path) Contains(z []float64) bool {
	weights := p.solver.Problem.Weights(z)
	for i, a := range p.Points {
		apart := linalg.Distance(a, z, weights)
		if apart < samePoint {
			return true
		}
		beginsNearbySegment := apart < segmentReach && i+1 < len(p.Points)
		if beginsNearbySegment && p.onSegment(a, p.Points[i+1], z) {
			return true
		}
	}
	return false
}

// onSegment reports whether the solution z lies on the stretch of curve from a to b.
func (p *Path) onSegment(a, b, z []float64) bool {
	weights := p.solver.Problem.Weights(z)
	if linalg.Distance(a, z, weights) > 2*linalg.Distance(a, b, weights) {
		return false
	}
	chord := difference(b, a)
	chordLength := length(chord, weights)
	share := projection(difference(z, a), chord, weights)
	foot := linalg.Between(a, b, share)
	alongside := share > -segmentOverlap && share < 1+segmentOverlap
	if !alongside || distance(z, foot, weights) > maxDeviation*chordLength {
		return false
	}
	found := p.solver.Correct(foot, chord)
	if found == nil {
		return false
	}
	// The planes through found and z differ a little, as their weights do; compare across the chord.
	gap := perpendicular(difference(found, z), chord, weights)
	return length(gap, weights) < onCurveAbsolute+onCurveRelative*chordLength
}
