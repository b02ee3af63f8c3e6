package system

import (
	"math/big"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// LosesTerm reports whether a term of the equations vanishes from them at x, by rounding or by its range.
// IsRoot may then hold far from any root.
func (s *System) LosesTerm(x []float64) bool {
	residual, ok := s.Residual.(*Form)
	if !ok {
		return false
	}
	residual.WithError(x, false)
	return residual.plain.program.LostTerm()
}

// PreciseStep is Newton's step from x for the present states, in arithmetic that loses no term.
// It is nil if no step can remove the residual. defined is false where the formulas have no value or slope.
func (s *System) PreciseStep(x []float64, present []int) (step []float64, defined bool) {
	return s.preciseStep(s.Balance, x, present)
}

// PreciseResidualStep is PreciseStep with no equation divided by its state, so that terms which cancel
// between equations still do.
func (s *System) PreciseResidualStep(x []float64, present []int) (step []float64, defined bool) {
	return s.preciseStep(s.Residual, x, present)
}

func (s *System) preciseStep(equations Function, x []float64, present []int) (step []float64, defined bool) {
	form, ok := equations.(*Form)
	if !ok {
		return nil, false
	}
	program, _ := form.program(true)
	s.load(program, 0, x)
	out := program.RunPrecisely()
	var rows [][]*big.Float
	for _, i := range present {
		var row []*big.Float
		for _, j := range present {
			row = append(row, out[s.N+i*s.Stride()+j])
		}
		row = append(row, out[i])
		if slices.Contains(row, nil) {
			return nil, false
		}
		rows = append(rows, row)
	}
	solution := linalg.SolvePrecisely(rows)
	if solution == nil || !linalg.Finite(solution) {
		return nil, true
	}
	step = make([]float64, s.N)
	for k, i := range present {
		step[i] = -solution[k]
	}
	return step, true
}
