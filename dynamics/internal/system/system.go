// Package system evaluates a model at given parameter values. The values are folded into the
// formulas, which removes dead branches and turns whole powers into products.
package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Definition is a model's formulas. The graph's inputs are the states, t and the parameters.
// It is never changed, so goroutines may share it.
type Definition struct {
	Graph      *expr.Graph
	Rates, Aux []expr.Ref
	Discrete   bool
	Population []bool
}

// System is a Definition with all but a few parameters fixed. It belongs to one goroutine.
type System struct {
	N          int
	Discrete   bool
	Autonomous bool
	Population []bool
	// Factor marks the states that are a factor of their own rate, and so never cross zero.
	Factor []bool
	// P holds the free parameters; change them at will.
	P []float64

	// Rule is the right-hand side f. Residual is zero at an equilibrium: f, or f-x for a map.
	// Balance is Residual with each Factor state's equation divided by that state.
	Rule, Residual, Balance *Form
	Aux                     *Form

	graph        *expr.Graph
	quotients    []expr.Ref
	pieces, odds *Form
	growth       map[string]*Form
	multilinear  [2]*expr.Program
}

// New fixes the parameters, except those whose indices are listed in free.
func New(d *Definition, parameters []float64, free ...int) *System {
	n := len(d.Rates)
	g := expr.NewGraph()
	s := &System{N: n, Discrete: d.Discrete, Population: d.Population, Factor: make([]bool, n), graph: g}
	inputs := make([]expr.Ref, n+1+len(parameters))
	for i := range n + 1 {
		inputs[i] = g.Input(i)
	}
	for i, v := range parameters {
		inputs[n+1+i] = g.Const(v)
	}
	for k, i := range free {
		inputs[n+1+i] = g.Input(n + 1 + k)
		s.P = append(s.P, parameters[i])
	}
	all := d.Graph.Substitute(g, slices.Concat(d.Rates, d.Aux), inputs)
	rates := all[:n]
	s.Autonomous = !g.Uses(rates, n)
	residual, balance := slices.Clone(rates), slices.Clone(rates)
	s.quotients = make([]expr.Ref, n)
	for i, rate := range rates {
		s.quotients[i], s.Factor[i] = g.Factor(rate, inputs[i])
		if s.Discrete {
			residual[i] = g.Binary(expr.Sub, rate, inputs[i])
		}
		switch {
		case !s.Factor[i]:
			balance[i] = residual[i]
		case s.Discrete:
			balance[i] = g.Binary(expr.Sub, s.quotients[i], expr.One)
		default:
			balance[i] = s.quotients[i]
		}
	}
	s.Rule, s.Balance, s.Aux, s.pieces = s.form(rates), s.form(balance), s.form(all[n:]), s.form(g.Pieces(rates))
	s.Residual = s.Rule
	if s.Discrete {
		s.Residual = s.form(residual)
	}
	return s
}

// Reversed is the flow of s backwards in time. s must have no free parameters.
func (s *System) Reversed() *System {
	rates := slices.Clone(s.Rule.outputs)
	for i, rate := range rates {
		rates[i] = s.graph.Unary(expr.Neg, rate)
	}
	return New(&Definition{Graph: s.graph, Rates: rates, Population: s.Population}, nil)
}

// Stride is the length of a Jacobian's row: the states, then the free parameters.
func (s *System) Stride() int { return s.N + len(s.P) }

// Growth is the rule of a flow whose marked states are replaced by their logarithms.
// It still takes the states themselves.
func (s *System) Growth(logarithmic []bool) *Form {
	key, outputs := make([]byte, s.N), slices.Clone(s.Rule.outputs)
	for i, isLog := range logarithmic {
		if isLog {
			if key[i] = 1; s.Factor[i] {
				outputs[i] = s.quotients[i]
			} else {
				outputs[i] = s.graph.Binary(expr.Div, outputs[i], s.graph.Input(i))
			}
		}
	}
	if s.growth == nil {
		s.growth = map[string]*Form{}
	}
	if s.growth[string(key)] == nil {
		s.growth[string(key)] = s.form(outputs)
	}
	return s.growth[string(key)]
}

// Odds is Balance written as ln(gains/losses). In the logarithms of the states it is nearly linear
// wherever one term dominates each side, so Newton's method converges on it from far away.
func (s *System) Odds() *Form {
	if s.odds == nil {
		outputs, losses := s.graph.Split(s.Balance.outputs)
		for i, gain := range outputs {
			if gain == expr.Zero || losses[i] == expr.Zero {
				outputs[i] = s.Balance.outputs[i]
			} else {
				outputs[i] = s.graph.Unary(expr.Log, s.graph.Binary(expr.Div, gain, losses[i]))
			}
		}
		s.odds = s.form(outputs)
	}
	return s.odds
}

// Piecewise reports whether the rule has corners or jumps.
func (s *System) Piecewise() bool { return len(s.pieces.outputs) > 0 }

// Piece labels the smooth piece of the rule that holds at (t, x).
func (s *System) Piece(t float64, x []float64) uint64 {
	if !s.Piecewise() {
		return 0
	}
	labels, _ := s.pieces.raw(t, x, false)
	hash := uint64(0)
	for _, v := range labels {
		hash = (hash ^ uint64(int64(v))) * 0x9e3779b97f4a7c15 //nolint:gosec // wrapping is wanted
		hash ^= hash >> 29
	}
	return hash
}

// Multilinear applies the second or third derivative of the rule at x to two or three directions.
func (s *System) Multilinear(x []float64, directions ...[]float64) []float64 {
	base := s.N + 1 + len(s.P)
	program := &s.multilinear[len(directions)-2]
	if *program == nil {
		outputs, rates := s.Rule.outputs, make([]expr.Ref, s.N)
		for d := range directions {
			for i := range rates {
				rates[i] = s.graph.Input(base + d*s.N + i)
			}
			outputs = s.graph.Along(outputs, rates)
		}
		*program = s.graph.Compile(outputs, base+len(directions)*s.N)
	}
	s.load(*program, 0, x)
	copy((*program).In[base:], slices.Concat(directions...))
	out := make([]float64, s.N)
	(*program).Run(out)
	return out
}

func (s *System) load(p *expr.Program, t float64, x []float64) {
	in := p.In
	for i, v := range x[:s.N] { //nolint:staticcheck // faster than copy for a few entries
		in[i] = v
	}
	in[s.N] = t
	for k, v := range s.P {
		in[s.N+1+k] = v
	}
}

// Admissible reports whether no population of x is negative.
func (s *System) Admissible(x []float64) bool {
	for i, isPopulation := range s.Population {
		if isPopulation && x[i] < 0 {
			return false
		}
	}
	return true
}
