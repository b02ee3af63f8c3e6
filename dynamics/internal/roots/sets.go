package roots

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Set is a curve or surface of equilibria.
type Set struct {
	Dimension int
	// Zero marks the states that are zero all over it.
	Zero   []bool
	Points [][]float64
}

// decompose returns the decomposition of the residual's Jacobian at x, in units of weight,
// or nil if that is plainly regular.
func (s *Solver) decompose(x, weight []float64) *linalg.Singular {
	n := s.system.N
	matrix := s.system.Jacobian(x, s.scale)
	if matrix == nil {
		// Without a derivative across the face, look along the face only.
		_, limit, _ := s.system.Rule.Linearize(0, x)
		matrix = linalg.Square(limit, n, s.system.Stride())
		for i := range matrix {
			if x[i/n] == 0 || x[i%n] == 0 {
				if matrix[i] = 0; i/n == i%n {
					matrix[i] = -1
				}
			}
		}
	}
	for i := range matrix {
		if s.system.Discrete && i/n == i%n {
			if matrix[i]--; math.Abs(matrix[i]) < 1e-14 {
				matrix[i] = 0
			}
		}
		matrix[i] *= weight[i%n]
	}
	if s.lu.Factor(matrix, n, 1e-7) {
		return nil
	}
	s.work += 10*n*n*n + 5000
	return linalg.Decompose(matrix, n, 1e-9)
}

// dimension is 0 for an isolated root. It is the Jacobian's nullity if another root, the witness,
// can be found a short, chosen way along the null space, which a mere multiple root does not allow.
func (s *Solver) dimension(x []float64) (dimension int, witness []float64) {
	n := s.system.N
	weight := make([]float64, n)
	for i := range weight {
		weight[i] = max(math.Abs(x[i]), s.scale[i])
	}
	var directions [][]float64
	if svd := s.decompose(x, weight); svd != nil {
		directions = svd.NullSpace()
	}
	if dimension = len(directions); dimension == 0 && s.system.Jacobian(x, s.scale) == nil {
		directions, dimension = slices.Collect(slices.Chunk(linalg.Identity(n), n)), n // a set may end at a singular point
	}
	for _, direction := range directions[:min(len(directions), 6)] {
		for _, step := range []float64{0.02, -0.02} {
			y := slices.Clone(x)
			for i, d := range direction {
				if math.Abs(d) > 1e-12 {
					y[i] += step * d * weight[i]
				}
			}
			if y = s.project(y, weight); y != nil && s.system.Admissible(y) {
				if moved := linalg.Distance(x, y, weight); moved > 0.004/math.Sqrt(float64(n)) && moved < 0.03 && s.decompose(y, weight) != nil {
					return dimension, y
				}
			}
		}
	}
	return 0, nil
}

// project moves x to the nearest root by Gauss-Newton steps, or returns nil.
func (s *Solver) project(x, weight []float64) []float64 {
	n := s.system.N
	for range 8 {
		if root := s.verified(x); root != nil {
			return root
		}
		values, jacobian, ok := s.system.Residual.Linearize(0, x)
		matrix := linalg.Square(jacobian, n, s.system.Stride())
		for i := range matrix {
			matrix[i] *= weight[i%n]
		}
		s.work += 10*n*n*n + 5000
		step := slices.Clone(values)
		svd := linalg.Decompose(matrix, n, 1e-6)
		if !ok || svd == nil {
			return nil
		}
		svd.Solve(step)
		for i := range x {
			x[i] -= step[i] * weight[i]
		}
	}
	return nil
}

func (f *search) addToSet(x, witness []float64, dimension int) {
	zero := make([]bool, len(x))
	for i, v := range x {
		zero[i] = v == 0 && witness[i] == 0
	}
	k := slices.IndexFunc(f.Sets, func(set Set) bool { return slices.Equal(set.Zero, zero) })
	if k < 0 {
		k, f.Sets = len(f.Sets), append(f.Sets, Set{Dimension: dimension, Zero: zero})
	}
	set := &f.Sets[k]
	set.Dimension = min(set.Dimension, dimension, max(1, len(system.Present(zero))))
	if len(set.Points) < 60 && !slices.ContainsFunc(set.Points, func(known []float64) bool { return linalg.Distance(known, x, f.scale) < 1e-9 }) {
		set.Points = append(set.Points, slices.Clone(x))
	}
}

// mergeSets drops the sets that are only the edge of another.
func (f *search) mergeSets() {
	all := slices.Clone(f.Sets)
	f.Sets = slices.DeleteFunc(f.Sets, func(edge Set) bool {
		return slices.ContainsFunc(all, func(other Set) bool {
			for i, zero := range other.Zero {
				if zero && !edge.Zero[i] {
					return false
				}
			}
			return !slices.Equal(other.Zero, edge.Zero) && other.Dimension > edge.Dimension
		})
	})
}
