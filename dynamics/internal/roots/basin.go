package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Most starts lead to a root that is already known. An iteration that enters its basin is cut short.
const (
	// A basin's radius, relative to the states, is the first of widestBasin and its quarters that passes the test.
	// One below narrowestBasin would save no step.
	widestBasin    = 0.4
	narrowestBasin = 1e-3
	basinDivisor   = 4
	// basinContraction is the most of its distance from the root that a step in a basin leaves. Among
	// close roots a step leaves half or more.
	basinContraction = 1.0 / 3
	// maxBasins bounds the cost of looking through them at each step.
	maxBasins = 16
	// With over maxBasinStates, testing each axis costs more than the steps saved.
	maxBasinStates = 10
)

// basin is a box round a simple root, in which the equations are so nearly linear that they have no other.
type basin struct {
	root []float64
	// units are those of the present states, and radius is a multiple of them.
	units  []float64
	radius float64
}

// noteBasin finds the basin of a root on the face being searched, if it has one.
func (s *Solver) noteBasin(root []float64, present []int) {
	isRoot := func(b basin) bool { return b.holds(root, present, max(b.radius, blurredRoot)) }
	m := len(present)
	affordable := len(s.basins) < maxBasins && m <= maxBasinStates
	if !affordable || slices.ContainsFunc(s.basins, isRoot) || !s.isSimple(root, present) {
		return
	}
	b := basin{root: slices.Clone(root), units: slices.Clone(s.weight[:m]), radius: widestBasin}
	directions := append(slices.Collect(slices.Chunk(linalg.Identity(m), m)), s.weakestDirection(m))
	for _, direction := range directions {
		for b.radius > 0 && !s.contracts(b, present, direction) {
			b.radius /= basinDivisor
			if b.radius < narrowestBasin {
				b.radius = 0
			}
		}
	}
	s.basins = append(s.basins, b)
}

// isSimple factorises the Jacobian at a root, and reports whether it is plainly regular.
func (s *Solver) isSimple(root []float64, present []int) bool {
	return s.linearize(root, present) && s.lu.Factor(s.matrix, len(present), regularPivot)
}

// contracts reports whether the simplified Newton step, with the root's own factorised Jacobian,
// leads back from the basin's edge on both sides.
func (s *Solver) contracts(b basin, present []int, direction []float64) bool {
	back := s.nextStep[:len(present)]
	for _, offset := range [...]float64{-b.radius, b.radius} {
		copy(s.trial, b.root)
		for k, i := range present {
			s.trial[i] += offset * direction[k] * b.units[k]
		}
		if s.system.Piece(0, s.trial) != s.system.Piece(0, b.root) {
			return false
		}
		values, _ := s.system.Balance.Eval(0, s.trial)
		for k, i := range present {
			back[k] = values[i]
		}
		s.lu.Solve(back)
		for k := range back {
			back[k] -= offset * direction[k]
		}
		if !(linalg.MaxAbs(back) < basinContraction*b.radius) { // or NaN
			return false
		}
	}
	return true
}

// holds reports whether x lies within a distance of the root.
func (b *basin) holds(x []float64, present []int, distance float64) bool {
	for k, i := range present {
		if !(math.Abs(x[i]-b.root[i]) < distance*b.units[k]) { // or NaN
			return false
		}
	}
	return true
}

// captured reports whether a step of the given size to x has closed in on a known root.
func (s *Solver) captured(x []float64, present []int, size float64) bool {
	for k := range s.basins {
		if b := &s.basins[k]; b.holds(x, present, b.radius) && b.holds(x, present, basinContraction*size) {
			return true
		}
	}
	return false
}
