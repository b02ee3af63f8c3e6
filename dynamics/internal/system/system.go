// Package system evaluates a model at given parameter values. The values are folded into the
// formulas, which removes dead branches and turns whole powers into products.
package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Definition is a model's formulas. The graph's inputs are the states, t and the parameters.
// It is never changed, so goroutines may share it.
type Definition struct {
	Graph      *expr.Graph
	Rates, Aux []expr.Ref
	Discrete   bool
	Population []bool
	Events     []equations.Event
	// Written is set if the model has delays or noise. The formulas above have no delay, and noise at its mean.
	Written *equations.Written
	// Map, if set, advances the states in place of Rates, which then only count them.
	Map *MapSource
	// Meter, if set, is called at each evaluation of a Form. Tests count work with it.
	Meter func(withJacobian bool)
	// Kernels, if set, keeps compiled steps. A Meter would not see their work, and so turns them off.
	Kernels *Kernels
}

// Function is a vector function of time and the states. The slices that its methods return are
// overwritten by its next call.
type Function interface {
	// Into evaluates the function into out and reports whether all values are finite.
	Into(t float64, x, out []float64) bool
	// Eval is Into with the function's own buffer.
	Eval(t float64, x []float64) ([]float64, bool)
	// Linearize is Eval that also gives the Jacobian, whose rows lie System.Stride apart.
	Linearize(t float64, x []float64) (values, jacobian []float64, ok bool)
	// WithError gives the values, and the Jacobian after them if asked, with a bound on the error of each.
	WithError(x []float64, withJacobian bool) (values, bounds []float64)
	// Size is the cost of one Linearize, in instructions.
	Size() int

	// raw gives the values, and the Jacobian after them if asked. It leaves 0/0 as NaN.
	raw(t float64, x []float64, withJacobian bool) ([]float64, bool)
}

// System is a Definition with all but a few parameters fixed. It belongs to one goroutine.
type System struct {
	N          int
	Discrete   bool
	Autonomous bool
	Population []bool
	// NonNegative marks the states that cannot become negative, whatever P is. New knows no start, and so
	// marks only the populations; a model's own systems hold the result of Definition.NonNegative.
	NonNegative []bool
	// Factor marks the states that are a factor of their own rate, and so never cross zero.
	Factor []bool
	// P holds the free parameters; change its entries at will.
	P []float64
	// Terms, Lags and Past are set by NewRunning, where there are terms. Lags gives each term's, and Past
	// the states at a time before the run, given the start.
	Terms      []float64
	Lags, Past *Form
	// Supply, if set, fills Terms before each evaluation at (t, x).
	Supply func(t float64, x []float64)

	// Map advances a discrete system. It is nil for a flow.
	Map Map
	// Rule is the right-hand side f. Residual is zero at an equilibrium: f, or f-x for a map.
	// Balance is Residual with each Factor state's equation divided by that state.
	Rule, Residual, Balance Function
	Aux                     *Form
	// Kernels is nil if steps are not to be compiled.
	Kernels *Kernels

	// source is the definition's graph, and given what stands in graph for each of its inputs.
	source *expr.Graph
	given  []expr.Ref
	graph  *expr.Graph
	meter  func(withJacobian bool)
	// rates and balance are the formulas of Rule and Balance; perCapita is each Factor state's rate divided by it.
	rates, balance, perCapita []expr.Ref
	// pieces are piecewise constant formulas that change where the rule has a corner or a jump.
	pieces *Form
	// emptied is that of a MapSource.
	emptied []bool
	// These are built on first use.
	logRatio    Function
	growth      map[string]*Form
	multilinear map[int]*expr.Program
}

// New fixes the parameters, except those whose indices are listed in free.
func New(d *Definition, parameters []float64, free ...int) *System {
	n := len(d.Rates)
	s := &System{
		N:           n,
		Discrete:    d.Discrete,
		Population:  d.Population,
		NonNegative: d.Population,
		Factor:      make([]bool, n),
		source:      d.Graph,
		graph:       expr.NewGraph(),
		meter:       d.Meter,
	}
	if d.Meter == nil {
		s.Kernels = d.Kernels
	}
	for _, i := range free {
		s.P = append(s.P, parameters[i])
	}
	s.given = s.inputs(parameters, free)
	formulas := d.Graph.Substitute(s.graph, slices.Concat(d.Rates, d.Aux), s.given)
	s.Aux = s.form(formulas[n:])
	if d.Map != nil {
		s.useMap(d.Map, Parameters{Free: slices.Clone(free), fixed: slices.Clone(parameters), varied: s.P})
	} else {
		s.useFormulas(formulas[:n])
	}
	return s
}

// inputs returns what stands in s's graph for the states, t and each parameter.
func (s *System) inputs(parameters []float64, free []int) []expr.Ref {
	first := s.N + 1 // the first parameter
	inputs := make([]expr.Ref, first+len(parameters))
	for i := range first {
		inputs[i] = s.graph.Input(i)
	}
	for i, v := range parameters {
		inputs[first+i] = s.graph.Const(v)
	}
	for k, i := range free {
		inputs[first+i] = s.graph.Input(first + k)
	}
	return inputs
}

// Form evaluates other formulas of the definition's graph, with the parameters as s has them.
func (s *System) Form(formulas []expr.Ref) *Form {
	return s.form(s.source.Substitute(s.graph, formulas, s.given))
}

// useFormulas derives the system's functions symbolically from its rates.
func (s *System) useFormulas(rates []expr.Ref) {
	g := s.graph
	s.Autonomous = !g.Uses(rates, s.N)
	s.rates = rates
	s.balance = make([]expr.Ref, s.N)
	s.perCapita = make([]expr.Ref, s.N)
	residual := slices.Clone(rates)
	for i, rate := range rates {
		s.perCapita[i], s.Factor[i] = g.Factor(rate, g.Input(i))
		if s.Discrete {
			residual[i] = g.Binary(expr.Sub, rate, g.Input(i))
		}
		switch {
		case !s.Factor[i]:
			s.balance[i] = residual[i]
		case s.Discrete:
			s.balance[i] = g.Binary(expr.Sub, s.perCapita[i], expr.One)
		default:
			s.balance[i] = s.perCapita[i]
		}
	}
	rule := s.form(rates)
	s.Rule = rule
	s.Residual = rule
	s.Balance = s.form(s.balance)
	s.pieces = s.form(g.Pieces(rates))
	if s.Discrete {
		s.Map = formulaMap{rule}
		s.Residual = s.form(residual)
	}
}

// Stride is the length of a Jacobian's row: the states, then the free parameters.
func (s *System) Stride() int { return s.N + len(s.P) }

// Admissible reports whether no population of x is negative.
func (s *System) Admissible(x []float64) bool {
	for i, isPopulation := range s.Population {
		if isPopulation && x[i] < 0 {
			return false
		}
	}
	return true
}

// Piecewise reports whether the rule has corners or jumps.
func (s *System) Piecewise() bool { return len(s.pieces.outputs) > 0 }

// Piece labels the smooth piece of the rule that holds at (t, x), by a multiply-xorshift hash.
func (s *System) Piece(t float64, x []float64) uint64 {
	const (
		multiplier = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, which spreads small integers evenly
		shift      = 29                 // about half a word, to mix the high bits back into the low ones
	)
	if !s.Piecewise() {
		return 0
	}
	labels, _ := s.pieces.raw(t, x, false)
	hash := uint64(0)
	for _, v := range labels {
		hash = (hash ^ uint64(int64(v))) * multiplier //nolint:gosec // wrapping is wanted
		hash ^= hash >> shift
	}
	return hash
}
