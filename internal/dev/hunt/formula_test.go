package hunt

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/words/number"
)

// formula is an expression that can be written out for the parser, and evaluated without it.
type formula struct {
	operation operation
	value     float64
	state     int
	operands  []formula
}

type operation int

const (
	isNumber operation = iota
	isState
	isParameter
	isSum
	isProduct
	isQuotient
	isExp
	isStep
	isMinimum
)

func constant(v float64) formula         { return formula{operation: isNumber, value: v} }
func state(i int) formula                { return formula{operation: isState, state: i} }
func parameter() formula                 { return formula{operation: isParameter} }
func sum(terms ...formula) formula       { return formula{operation: isSum, operands: terms} }
func product(factors ...formula) formula { return formula{operation: isProduct, operands: factors} }
func quotient(a, b formula) formula      { return formula{operation: isQuotient, operands: []formula{a, b}} }
func exp(a formula) formula              { return formula{operation: isExp, operands: []formula{a}} }
func step(a formula) formula             { return formula{operation: isStep, operands: []formula{a}} }
func minimum(a, b formula) formula       { return formula{operation: isMinimum, operands: []formula{a, b}} }

func times(coefficient float64, factors ...formula) formula {
	return product(append([]formula{constant(coefficient)}, factors...)...)
}

// text writes the formula, with the given texts for the states.
func (f formula) text(states []string) string {
	var operands []string
	for _, operand := range f.operands {
		operands = append(operands, operand.text(states))
	}
	switch f.operation {
	case isNumber:
		if f.value < 0 {
			return "(" + number.Exact(f.value) + ")"
		}
		return number.Exact(f.value)
	case isState:
		return states[f.state]
	case isParameter:
		return "p"
	case isSum:
		return "(" + cmp.Or(strings.Join(operands, "+"), "0") + ")"
	case isProduct:
		return strings.Join(operands, "*")
	case isQuotient:
		return "(" + operands[0] + "/(" + operands[1] + "))"
	case isExp:
		return "exp(" + operands[0] + ")"
	case isStep:
		return "heav(" + operands[0] + ")"
	}
	return "min(" + strings.Join(operands, ",") + ")"
}

// bits is about sixty digits, so that rounding plays no part in a residual.
const bits = 200

func precise(v float64) *big.Float { return big.NewFloat(v).SetPrec(bits) }

// at evaluates the formula in high precision, with the parameter at 1.
func (f formula) at(x []float64) *big.Float {
	var operands []*big.Float
	for _, operand := range f.operands {
		operands = append(operands, operand.at(x))
	}
	result := precise(0)
	switch f.operation {
	case isNumber:
		return precise(f.value)
	case isState:
		return precise(x[f.state])
	case isParameter:
		return precise(1)
	case isSum:
		for _, term := range operands {
			result.Add(result, term)
		}
	case isProduct:
		result = precise(1)
		for _, factor := range operands {
			result.Mul(result, factor)
		}
	case isQuotient:
		result.Quo(operands[0], operands[1])
	case isExp:
		return preciseExp(operands[0])
	case isStep:
		if operands[0].Sign() >= 0 {
			return precise(1)
		}
	case isMinimum:
		return slices.MinFunc(operands, (*big.Float).Cmp)
	}
	return result
}

// preciseExp sums the Taylor series of exp(x / 2^k), and squares it k times.
func preciseExp(x *big.Float) *big.Float {
	const terms, smallness, mostHalvings = 20, 10, 35
	halvings := max(0, x.MantExp(nil)+smallness)
	if halvings > mostHalvings { // far beyond float64 either way
		return preciseExp(precise(float64(x.Sign()) * 1e6))
	}
	small := precise(0).SetMantExp(x, -halvings)
	result, term := precise(1), precise(1)
	for k := 1; k <= terms; k++ {
		term.Quo(term.Mul(term, small), precise(float64(k)))
		result.Add(result, term)
	}
	for range halvings {
		result.Mul(result, result)
	}
	return result
}
