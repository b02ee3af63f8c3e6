package roots

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// nullSingularValue counts as zero at a root, which is known to about that accuracy.
	nullSingularValue = 1e-9
	// regularPivot is so far above nullSingularValue that the slow decomposition can be skipped.
	regularPivot = 1e-7
	// unitSlopeNoise is the rounding left when 1 is taken from a map's slope of 1.
	unitSlopeNoise = 1e-14
	// nullVectorNoise is the rounding in a unit null vector's entry, which must not move a state off zero.
	nullVectorNoise = 1e-12

	// witnessStep is far beyond a multiple root's error, yet short enough for a curved set to stay near.
	witnessStep = 0.02
	// narrowWitnessStep finds a flat region between two close corners. It is still beyond a fourfold root's error.
	narrowWitnessStep = 5e-4
	// A witness must end up about a step away: not slid back to the root, nor jumped to another.
	minWitnessDistance = 0.2
	maxWitnessDistance = 1.5
	// maxWitnessDirections bounds the cost in a large null space, where nearly any direction serves.
	maxWitnessDirections = 6
	// maxProjections is twice what quadratic convergence needs from witnessStep away.
	maxProjections = 8
	// projectionRank is loose, as just off a set the vanishing singular values are only small.
	projectionRank = 1e-6

	// maxSetPoints is enough to draw a set across a terminal.
	maxSetPoints = 60
)

// Set is a curve or surface of equilibria.
type Set struct {
	Dimension int
	// Zero marks the states that are zero all over it.
	Zero   []bool
	Points [][]float64
	// Min and Max bound each state, where corners of the rule cut the set to a box. Otherwise they are nil.
	Min, Max []float64
}

// dimension is 0 for an isolated root. It is the Jacobian's nullity if another root, the witness,
// can be found a short, chosen way along the null space, which a mere multiple root does not allow.
func (s *Solver) dimension(x []float64) (dimension int, witness []float64) {
	weight := s.setWeights(x)
	directions := s.nullSpace(x, weight)
	witness = s.anyWitness(x, directions, weight)
	leavesFace := witness != nil && !slices.EqualFunc(x, witness, func(a, b float64) bool { return a != 0 || b == 0 })
	if len(directions) > 1 && slices.Contains(x, 0) && !leavesFace {
		// Rates of second order in an absent state add null directions that no set follows.
		within, nullity := s.nullSpaceWithinFace(x, weight)
		if onFace := s.anyWitness(x, within, weight); onFace != nil {
			return nullity, onFace
		}
	}
	if witness == nil {
		return 0, nil
	}
	return len(directions), witness
}

// anyWitness returns the first witness along any of the directions, or nil.
func (s *Solver) anyWitness(x []float64, directions [][]float64, weight []float64) []float64 {
	steps := []float64{witnessStep, -witnessStep}
	if s.system.Piecewise() {
		steps = append(steps, narrowWitnessStep, -narrowWitnessStep)
	}
	for _, direction := range directions[:min(len(directions), maxWitnessDirections)] {
		for _, step := range steps {
			if witness := s.witness(x, step, direction, weight); witness != nil {
				return witness
			}
		}
	}
	return nil
}

// nullSpaceWithinFace spans the null directions that keep the root's zero states at zero, and counts
// the independent ones.
func (s *Solver) nullSpaceWithinFace(x, weight []float64) (directions [][]float64, nullity int) {
	present := make([]float64, len(x))
	for i, v := range x {
		if v == 0 {
			nullity--
		} else {
			present[i] = 1
		}
	}
	faceWeight := floats.MulTo(make([]float64, len(x)), weight, present)
	svd := s.decompose(s.system.Jacobian(x, s.scale), x, faceWeight)
	if svd == nil {
		return nil, 0
	}
	for _, direction := range svd.NullSpace() {
		nullity++
		floats.Mul(direction, present)
		if length := floats.Norm(direction, 2); length > nullSingularValue {
			floats.Scale(1/length, direction)
			directions = append(directions, direction)
		}
	}
	if nullity < 1 {
		return nil, 0
	}
	return directions, nullity
}

// setWeights are the units in which a set is explored from x.
func (s *Solver) setWeights(x []float64) []float64 {
	weight := make([]float64, s.system.N)
	for i := range weight {
		weight[i] = max(math.Abs(x[i]), s.scale[i])
	}
	return weight
}

// nullSpace spans the directions in which a set may leave the root x. Without a derivative that is
// all of them, since a set may end at such a point.
func (s *Solver) nullSpace(x, weight []float64) [][]float64 {
	var directions [][]float64
	jacobian := s.system.Jacobian(x, s.scale)
	if svd := s.decompose(jacobian, x, weight); svd != nil {
		directions = svd.NullSpace()
	}
	if len(directions) == 0 && jacobian == nil {
		n := s.system.N
		return slices.Collect(slices.Chunk(linalg.Identity(n), n))
	}
	return directions
}

// witness returns another singular root about a step from x in the given direction, or nil.
func (s *Solver) witness(x []float64, step float64, direction, weight []float64) []float64 {
	guess := slices.Clone(x)
	for i, d := range direction {
		if math.Abs(d) > nullVectorNoise {
			guess[i] += step * d * weight[i]
		}
	}
	root := s.project(guess, weight)
	if root == nil || !s.system.Admissible(root) {
		return nil
	}
	// Distance takes the largest entry, which for a unit vector may be as small as 1/√n.
	moved := linalg.Distance(x, root, weight) / math.Abs(step)
	stepAway := moved > minWitnessDistance/math.Sqrt(float64(s.system.N)) && moved < maxWitnessDistance
	if !stepAway || s.decompose(s.system.Jacobian(root, s.scale), root, weight) == nil {
		return nil
	}
	return root
}

// decompose returns the decomposition of the residual's Jacobian at x, in units of weight,
// or nil if that is plainly regular. It overwrites matrix, which is the rule's Jacobian there, or nil.
func (s *Solver) decompose(matrix, x, weight []float64) *linalg.Singular {
	n := s.system.N
	s.work += cleanJacobianRuns*s.system.Rule.Size() + luWork(n)
	if matrix == nil {
		matrix = s.jacobianAlongFace(x)
	}
	if s.system.Discrete {
		for i := range n {
			matrix[i*n+i]--
			if math.Abs(matrix[i*n+i]) < unitSlopeNoise {
				matrix[i*n+i] = 0
			}
		}
	}
	scaleColumns(matrix, weight)
	if s.lu.Factor(matrix, n, regularPivot) {
		return nil
	}
	s.work += svdWork(n)
	return linalg.Decompose(matrix, n, nullSingularValue)
}

// jacobianAlongFace stands in where the rule has no derivative across x's face. The states that
// are zero get the rows and columns of -I, which keeps them out of the null space.
func (s *Solver) jacobianAlongFace(x []float64) []float64 {
	n := s.system.N
	_, jacobian, _ := s.system.Rule.Linearize(0, x)
	matrix := linalg.Square(jacobian, n, s.system.Stride())
	for i := range n {
		if x[i] != 0 {
			continue
		}
		for j := range n {
			matrix[i*n+j] = 0
			matrix[j*n+i] = 0
		}
		matrix[i*n+i] = -1
	}
	return matrix
}

func scaleColumns(matrix, weight []float64) {
	for row := range slices.Chunk(matrix, len(weight)) {
		floats.Mul(row, weight)
	}
}

// project moves x to the nearest root by Gauss-Newton steps, or returns nil.
func (s *Solver) project(x, weight []float64) []float64 {
	n := s.system.N
	for range maxProjections {
		if root := s.verified(x); root != nil {
			if !s.confirmed(root) {
				return nil
			}
			return root
		}
		values, jacobian, ok := s.system.Residual.Linearize(0, x)
		matrix := linalg.Square(jacobian, n, s.system.Stride())
		scaleColumns(matrix, weight)
		s.work += svdWork(n)
		svd := linalg.Decompose(matrix, n, projectionRank)
		if !ok || svd == nil {
			return nil
		}
		step := slices.Clone(values)
		svd.Solve(step)
		for i := range x {
			x[i] -= step[i] * weight[i]
		}
	}
	return nil
}

// addToSet files x under the set on which the same states are zero. A piecewise rule can have
// sets of several dimensions on one face.
func (f *search) addToSet(x, witness []float64, dimension int) {
	zero := make([]bool, len(x))
	for i, v := range x {
		zero[i] = v == 0 && witness[i] == 0
	}
	faceDimension := max(1, len(system.Present(zero)))
	piecewise := f.system.Piecewise()
	if piecewise {
		// x may lie on a corner, where its nullity says little.
		dimension = max(1, len(f.nullSpace(witness, f.setWeights(witness))))
	}
	dimension = min(dimension, faceDimension)
	k := slices.IndexFunc(f.Sets, func(set Set) bool {
		return slices.Equal(set.Zero, zero) && (!piecewise || set.Dimension == dimension)
	})
	if k < 0 {
		k = len(f.Sets)
		f.Sets = append(f.Sets, Set{Dimension: dimension, Zero: zero})
	}
	set := &f.Sets[k]
	set.Dimension = min(set.Dimension, dimension)
	isX := func(known []float64) bool { return linalg.Distance(known, x, f.scale) < sameRoot }
	if len(set.Points) < maxSetPoints && !slices.ContainsFunc(set.Points, isX) {
		set.Points = append(set.Points, slices.Clone(x))
	}
}
