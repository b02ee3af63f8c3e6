package system

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// RootSlack is how many rounding-error bounds a residual may reach at an equilibrium.
const RootSlack = 32

// IsRoot reports whether the residual at x is zero to within slack times its rounding error.
// The test has no absolute tolerance, so it suits models of any scale.
func (s *System) IsRoot(x []float64, slack float64) bool {
	values, bounds := s.Residual.WithError(x, false)
	var undefined []int
	for i, v := range values {
		if math.IsNaN(v) {
			undefined = append(undefined, i)
		} else if math.Abs(v) > slack*bounds[i] || math.IsInf(v, 0) {
			return false
		}
	}
	if undefined == nil {
		return true
	}
	// A formula that is 0/0 here must tend to zero from every side, lopsided ones too.
	seen := false
	for _, near := range s.approaches(x, 1e-40) {
		values, finite := s.Residual.raw(0, near, false)
		seen = seen || finite
		for _, i := range undefined {
			if math.Abs(values[i]) > 1e-14 {
				return false
			}
		}
	}
	return seen
}

// approaches returns points beside x, whose zero entries are raised evenly or with one of them
// smaller by the factor skew.
func (s *System) approaches(x []float64, skew float64) [][]float64 {
	even := slices.Clone(x[:s.N])
	for i, v := range even {
		if v == 0 {
			even[i] = nudge
		}
	}
	points := [][]float64{even}
	for i, v := range x[:s.N] {
		if v == 0 {
			lopsided := slices.Clone(even)
			lopsided[i] *= skew
			points = append(points, lopsided)
		}
	}
	return points
}

// Jacobian returns the rule's n×n Jacobian at x with rounding noise set to zero,
// or nil if the rule has no derivative there. scale gives the states' usual sizes.
func (s *System) Jacobian(x, scale []float64) []float64 {
	_, defined := s.Rule.raw(0, x, true)
	_, full, _ := s.Rule.Linearize(0, x)
	jacobian := linalg.Square(full, s.N, s.Stride())
	if !linalg.Finite(jacobian) {
		return nil
	}
	var sides [][]float64
	if !defined && slices.Contains(x[:s.N], 0) {
		sides = s.approaches(x, 0.1)
	}
	for _, side := range append(sides, s.acrossCorners(x, scale)...) {
		if _, other, ok := s.Rule.Linearize(0, side); ok && !s.alike(jacobian, other) {
			return nil
		}
	}
	if defined {
		values, bounds := s.Rule.WithError(x, true)
		for i := range jacobian {
			if k := s.N + i/s.N*s.Stride() + i%s.N; math.Abs(values[k]) <= 8*bounds[k] {
				jacobian[i] = 0
			}
		}
	}
	return jacobian
}

// acrossCorners returns the points just beside x that lie on another piece of the rule.
func (s *System) acrossCorners(x, scale []float64) [][]float64 {
	if !s.Piecewise() {
		return nil
	}
	var points [][]float64
	here := s.Piece(0, x)
	for i := range s.N {
		size := math.Abs(x[i])
		if size == 0 {
			size = scale[i]
		}
		for _, sign := range []float64{-1, 1} {
			side := slices.Clone(x[:s.N])
			side[i] += sign * 1e-10 * size
			if s.Admissible(side) && s.Piece(0, side) != here {
				points = append(points, side)
			}
		}
	}
	return points
}

func (s *System) alike(square, strided []float64) bool {
	n := s.N
	for i := range n {
		row := square[i*n : i*n+n]
		for j, v := range row {
			if math.Abs(v-strided[i*s.Stride()+j]) > 1e-7*linalg.MaxAbs(row)+1e-14 {
				return false
			}
		}
	}
	return true
}

// Invariant reports whether states that are zero together stay zero, whatever the others are.
func (s *System) Invariant(zero []bool, scale []float64) bool {
	x := make([]float64, s.N)
	for _, spread := range []float64{0.7310585, 3.3166248} {
		for i := range x {
			if x[i] = scale[i] * spread * (1 + 0.1732*float64(i)); zero[i] {
				x[i] = 0
			}
		}
		values, _ := s.Rule.Eval(0, x)
		for i, v := range values {
			if zero[i] && !s.Factor[i] && v != 0 {
				return false
			}
		}
	}
	return true
}

// Absent marks the states that are zero at x and stay so: its face of the state space.
func (s *System) Absent(x, scale []float64) []bool {
	zero := make([]bool, s.N)
	for i := range zero {
		zero[i] = x[i] == 0
	}
	if !s.Invariant(zero, scale) {
		for i := range zero {
			zero[i] = zero[i] && s.Factor[i]
		}
	}
	return zero
}

// Present lists the indices that absent does not mark.
func Present(absent []bool) []int {
	var present []int
	for i, gone := range absent {
		if !gone {
			present = append(present, i)
		}
	}
	return present
}
