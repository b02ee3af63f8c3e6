package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Reversed is the flow of s backwards in time. s must have no free parameters.
func (s *System) Reversed() *System {
	rates := make([]expr.Ref, s.N)
	for i, rate := range s.rates {
		rates[i] = s.graph.Unary(expr.Neg, rate)
	}
	d := &Definition{Graph: s.graph, Rates: rates, Population: s.Population, Meter: s.meter, Kernels: s.Kernels}
	return New(d, nil)
}

// Growth is the rule of a flow whose marked states are replaced by their logarithms: (ln x)' = f/x.
// It still takes the states themselves.
func (s *System) Growth(logarithmic []bool) *Form {
	key := make([]byte, s.N)
	for i, isLog := range logarithmic {
		if isLog {
			key[i] = 1
		}
	}
	if known, ok := s.growth[string(key)]; ok {
		return known
	}
	outputs := slices.Clone(s.rates)
	for i, isLog := range logarithmic {
		if isLog && s.Factor[i] {
			outputs[i] = s.perCapita[i]
		} else if isLog {
			outputs[i] = s.graph.Binary(expr.Div, outputs[i], s.graph.Input(i))
		}
	}
	if s.growth == nil {
		s.growth = map[string]*Form{}
	}
	form := s.form(outputs)
	s.growth[string(key)] = form
	return form
}

// BalanceOf is Balance for two of the states alone, in a system that has formulas.
func (s *System) BalanceOf(first, second int) *Form {
	return s.form([]expr.Ref{s.balance[first], s.balance[second]})
}

// LogRatio is Balance written as ln(gains/losses), in each equation that shows both. In the logarithms of
// the states it is nearly linear wherever one term dominates each side, so Newton's method converges
// on it from far away.
func (s *System) LogRatio() Function {
	if s.logRatio != nil {
		return s.logRatio
	}
	gains, losses := s.graph.Split(s.balance)
	outputs := slices.Clone(s.balance)
	for i, gain := range gains {
		if gain != expr.Zero && losses[i] != expr.Zero {
			outputs[i] = s.graph.Unary(expr.Log, s.graph.Binary(expr.Div, gain, losses[i]))
		}
	}
	s.logRatio = s.form(outputs)
	return s.logRatio
}

// Multilinear applies the second or third derivative of the rule at x to two or three directions:
// B(u, v) or C(u, v, w) in Kuznetsov's notation.
func (s *System) Multilinear(x []float64, directions ...[]float64) []float64 {
	if rule, ok := s.Rule.(*mapFunction); ok {
		return rule.multilinear(x, directions)
	}
	program := s.multilinearProgram(len(directions))
	s.load(program, 0, x)
	copy(program.In[s.inputCount():], slices.Concat(directions...))
	out := make([]float64, s.N)
	program.Run(out)
	return out
}

// multilinearProgram differentiates the rates along order directions, which follow the usual inputs.
func (s *System) multilinearProgram(order int) *expr.Program {
	if known, ok := s.multilinear[order]; ok {
		return known
	}
	outputs := s.rates
	inputs := s.inputCount()
	direction := make([]expr.Ref, s.N)
	for range order {
		for i := range direction {
			direction[i] = s.graph.Input(inputs + i)
		}
		inputs += s.N
		outputs = s.graph.Along(outputs, direction)
	}
	if s.multilinear == nil {
		s.multilinear = map[int]*expr.Program{}
	}
	s.multilinear[order] = s.graph.Compile(outputs, inputs)
	return s.multilinear[order]
}
