package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	// priorWeight lets the given values decide only what the equations leave open.
	priorWeight = 1e-3
	// largestOrder keeps a typical value, and its square, within floating point.
	largestOrder = 300
)

// order is the logarithm of a formula's magnitude, as a linear form in the logarithms of the unknowns, of the time
// scale and of e. It is nil for a formula that is zero, or of which nothing is known.
type order []float64

// balance is dimensional analysis by least squares. It seeks the magnitudes of the unknowns at which all that is
// added or compared is of one size, the arguments of functions such as exp are near 1, and each state changes by
// its own size in the data's time scale. They follow any change of the data's units.
type balance struct {
	*search

	orders map[expr.Ref]order
	// rows are the forms that should be zero.
	rows []order
}

// balanced returns the logarithm of each unknown's typical magnitude, and its slope by that of the time scale.
func (s *search) balanced() (logs, byTime []float64) {
	b := &balance{search: s, orders: map[expr.Ref]order{}}
	b.requireEquations()
	count := len(s.Unknowns)
	for j, u := range s.Unknowns {
		prior := math.Abs(cmp.Or(u.Given, u.Usual, u.High, 1))
		row := combine(priorWeight, b.unit(j), -priorWeight, b.constant(prior))
		if j < s.states() && s.series[j] != nil {
			row = combine(1, b.unit(j), -1, b.constant(s.series[j].size))
		}
		b.rows = append(b.rows, row)
	}
	all := mat.NewDense(len(b.rows), count+2, slices.Concat(b.rows...))
	var solution mat.Dense
	// The priors give the matrix full rank, and a poor condition only blurs a guess.
	_ = solution.Solve(all.Slice(0, len(b.rows), 0, count), all.Slice(0, len(b.rows), count, count+2))
	for j := range count {
		byTime = append(byTime, -solution.At(j, 0))
		logs = append(logs, min(max(-solution.At(j, 1), -largestOrder), largestOrder))
	}
	return logs, byTime
}

func (b *balance) requireEquations() {
	d := b.Definition
	n := b.states()
	var lags []expr.Ref
	if d.Written != nil {
		for _, term := range d.Written.Terms {
			if term.Kind == equations.Delayed {
				lags = append(lags, term.Lag)
			}
		}
	}
	formulas := slices.Concat(d.Rates, lags, equations.EventFormulas(d.Events))
	for a, formula := range d.Aux {
		if b.series[n+a] != nil {
			formulas = append(formulas, formula)
		}
	}
	for _, r := range d.Graph.Needed(formulas) {
		b.orders[r] = b.orderOf(r)
	}
	for i, rate := range d.Rates {
		if d.Discrete {
			b.equate(b.orders[rate], b.state(i))
		} else {
			b.equate(b.orders[rate], combine(1, b.state(i), -1, b.time()))
		}
	}
	for a, formula := range d.Aux {
		if observed := b.series[n+a]; observed != nil {
			b.equate(b.orders[formula], b.constant(observed.size))
		}
	}
	for _, lag := range lags {
		b.equate(b.orders[lag], b.time())
	}
}

func (b *balance) orderOf(r expr.Ref) order {
	graph := b.Definition.Graph
	if value, isConstant := graph.Value(r); isConstant {
		return b.constant(value)
	}
	if input, isInput := graph.InputIndex(r); isInput {
		return b.input(input)
	}
	op, operands := graph.Operation(r)
	first, last := b.orders[operands[0]], b.orders[operands[len(operands)-1]]
	one := b.constant(1)
	switch op {
	case expr.Add, expr.Sub, expr.Mod:
		return b.equate(first, last)
	case expr.Select:
		return b.equate(b.orders[operands[1]], last)
	case expr.Less, expr.LessEq, expr.Equal, expr.Atan2:
		b.equate(first, last)
		return one
	case expr.Mul:
		return combine(1, first, 1, last)
	case expr.Div:
		return combine(1, first, -1, last)
	case expr.Neg, expr.Floor:
		return first
	case expr.Sqrt:
		return combine(0.5, first, 0, one)
	case expr.Pow:
		b.equate(last, one)
		return combine(b.exponent(operands[1]), first, 0, one)
	default:
		b.equate(last, one)
		return one
	}
}

// exponent is a constant's value, or that of a fixed parameter, or else 1.
func (b *balance) exponent(r expr.Ref) float64 {
	graph := b.Definition.Graph
	if value, isConstant := graph.Value(r); isConstant {
		return value
	}
	input, isInput := graph.InputIndex(r)
	parameter := input - b.states() - 1
	if isInput && parameter >= 0 && parameter < len(b.Parameters) && !slices.Contains(b.Free, parameter) {
		return b.Parameters[parameter]
	}
	return 1
}

func (b *balance) input(input int) order {
	n := b.states()
	parameter := input - n - 1
	switch {
	case input < n:
		return b.state(input)
	case input == n:
		return b.time()
	case slices.Contains(b.Free, parameter):
		return b.unit(n + slices.Index(b.Free, parameter))
	case parameter < len(b.Parameters):
		return b.constant(b.Parameters[parameter])
	}
	return nil
}

func (b *balance) state(i int) order {
	if observed := b.series[i]; observed != nil {
		return b.constant(observed.size)
	}
	return b.unit(i)
}

func (b *balance) unit(place int) order {
	o := make(order, len(b.Unknowns)+2)
	o[place] = 1
	return o
}

// time is the data's time scale, times a factor that each start may choose.
func (b *balance) time() order {
	return combine(1, b.unit(len(b.Unknowns)), 1, b.constant(b.timeScale))
}

func (b *balance) constant(value float64) order {
	o := make(order, len(b.Unknowns)+2)
	o[len(o)-1] = math.Log(math.Abs(value))
	return combine(1, o, 0, o)
}

// equate asks for two orders to be equal, and returns their mean.
func (b *balance) equate(first, second order) order {
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	}
	if difference := combine(1, first, -1, second); difference != nil {
		b.rows = append(b.rows, difference)
	}
	return combine(0.5, first, 0.5, second)
}

// combine is a·first + b·second. It is nil if either is, or if it is no magnitude of floating point.
func combine(a float64, first order, b float64, second order) order {
	const beyondAny = 1e4 // the logarithms of floating point end at 745
	if first == nil || second == nil {
		return nil
	}
	sum := floats.ScaleTo(make(order, len(first)), a, first)
	floats.AddScaled(sum, b, second)
	if !(floats.Norm(sum, 1) < beyondAny) {
		return nil
	}
	return sum
}
