package delay

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// lawTrials are the unrelated points at which a conservation law is tried.
	lawTrials = 3
	// lawRounding is the share of its terms within which a weighted sum of rates is zero.
	lawRounding = 1e-9
)

// Equations differentiate a rule by its present and its delayed states. They belong to one goroutine.
type Equations struct {
	// Wide has the terms as further states, which do not change, and the lags as its auxiliaries.
	Wide  *system.System
	n     int
	terms []equations.Term
}

// NewEquations fixes the parameters, except those listed in free. All of d's terms must be delays.
func NewEquations(d *system.Definition, parameters []float64, free ...int) *Equations {
	w := d.Written
	n, count := len(w.Rates), len(w.Terms)
	g := expr.NewGraph()
	inputs := slices.Concat(inputRange(g, 0, n), inputRange(g, n+count, 1+len(parameters)), inputRange(g, n, count))
	wide := &system.Definition{
		Graph:      g,
		Rates:      append(d.Graph.Substitute(g, w.Rates, inputs), make([]expr.Ref, count)...),
		Aux:        d.Graph.Substitute(g, Lags(w.Terms), inputs),
		Discrete:   d.Discrete,
		Population: slices.Clone(d.Population),
		Meter:      d.Meter,
	}
	for _, term := range w.Terms {
		wide.Population = append(wide.Population, d.Population[term.State])
	}
	return &Equations{Wide: system.New(wide, parameters, free...), n: n, terms: w.Terms}
}

// Lags lists the terms' lags.
func Lags(terms []equations.Term) []expr.Ref {
	lags := make([]expr.Ref, len(terms))
	for k, term := range terms {
		lags[k] = term.Lag
	}
	return lags
}

func inputRange(g *expr.Graph, first, count int) []expr.Ref {
	inputs := make([]expr.Ref, count)
	for k := range inputs {
		inputs[k] = g.Input(first + k)
	}
	return inputs
}

// Widen appends the terms' values at a state that has never changed.
func (e *Equations) Widen(x []float64) []float64 {
	wide := append(make([]float64, 0, e.Wide.N), x[:e.n]...)
	for _, term := range e.terms {
		wide = append(wide, x[term.State])
	}
	return wide
}

// At linearises at the equilibrium x, given the states' usual sizes. A lag that depends on the state is held at its
// value there, which gives the right stability (Cooke and Huang, Proc. AMS 124, 1996).
// It returns nil if the rule has no derivative, or a lag is not one that a run could have.
func (e *Equations) At(x, sizes []float64) *Linear {
	wide := e.Widen(x)
	jacobian := e.Wide.Jacobian(wide, e.Widen(sizes))
	if jacobian == nil {
		return nil
	}
	return e.linear(wide, jacobian)
}

// Beside is At for a point that may lie on a corner of the rule. It takes whichever side the formulas do.
func (e *Equations) Beside(x []float64) *Linear {
	wide := e.Widen(x)
	_, jacobian, ok := e.Wide.Rule.Linearize(0, wide)
	if !ok {
		return nil
	}
	return e.linear(wide, linalg.Square(jacobian, e.Wide.N, e.Wide.Stride()))
}

func (e *Equations) linear(wide, jacobian []float64) *Linear {
	lags, ok := e.Wide.Aux.Eval(0, wide)
	impossible := func(lag float64) bool { return lag < 0 || e.Wide.Discrete && lag != math.Floor(lag) }
	if !ok || slices.ContainsFunc(lags, impossible) {
		return nil
	}
	l := &Linear{N: e.n, Discrete: e.Wide.Discrete, Present: linalg.Square(jacobian, e.n, e.Wide.N)}
	l.lags = slices.Clone(lags)
	for k, term := range e.terms {
		for i := range e.n {
			switch slope := jacobian[i*e.Wide.N+e.n+k]; {
			case slope == 0:
			case lags[k] == 0:
				l.Present[i*e.n+term.State] += slope
			default:
				l.Delayed = append(l.Delayed, Coupling{Row: i, Column: term.State, Slope: slope, Lag: lags[k]})
			}
		}
	}
	return l
}

// Keeps reports whether the laws, which hold where every lag is zero, hold with the lags too.
func (e *Equations) Keeps(laws system.Laws, sizes []float64) bool {
	for trial := range lawTrials {
		wide := e.Widen(sizes)
		for i := range wide {
			wide[i] *= 1 + math.Sin(float64((trial+1)*(i+2)*(i+trial+1)))/2 // with no pattern
		}
		rates, _ := e.Wide.Residual.Eval(0, wide)
		for _, law := range laws {
			sum, size := 0.0, 0.0
			for i, weight := range law.Weights {
				sum += weight * rates[i]
				size += math.Abs(weight * rates[i])
			}
			if math.Abs(sum) > lawRounding*size {
				return false
			}
		}
	}
	return true
}

// WithVariations is d with as many states again, which follow its linearisation along the run from a constant past.
// d's terms must be delays, whose lags do not depend on the state.
func WithVariations(d *system.Definition, parameters int) *system.Definition {
	w := d.Written
	n, count := len(w.Rates), len(w.Terms)
	g := expr.NewGraph()
	firstTerm := 2*n + 1 + parameters
	inputs := slices.Concat(inputRange(g, 0, n), inputRange(g, 2*n, 1+parameters), inputRange(g, firstTerm, count))
	rates := d.Graph.Substitute(g, w.Rates, inputs)
	changes := make([]expr.Ref, firstTerm+2*count)
	copy(changes, inputRange(g, n, n))
	copy(changes[firstTerm:], inputRange(g, firstTerm+count, count))
	both := &equations.Written{
		Rates: slices.Concat(rates, g.Along(rates, changes)),
		Past:  slices.Concat(d.Graph.Substitute(g, w.Past, inputs), inputRange(g, n, n)),
	}
	lags := d.Graph.Substitute(g, Lags(w.Terms), inputs)
	for _, offset := range []int{0, n} {
		for k, term := range w.Terms {
			both.Terms = append(both.Terms, equations.Term{State: offset + term.State, Lag: lags[k]})
		}
	}
	return &system.Definition{
		Graph:      g,
		Rates:      both.Rates,
		Discrete:   d.Discrete,
		Population: slices.Concat(d.Population, make([]bool, n)),
		Written:    both,
		Meter:      d.Meter,
	}
}

// Jumps reports whether the formulas may jump: whether they compare or round other than in max, min and abs.
func Jumps(g *expr.Graph, formulas []expr.Ref) bool {
	compares := func(r expr.Ref) bool {
		op, _ := g.Operation(r)
		return op == expr.Less || op == expr.LessEq
	}
	negates := func(r, other expr.Ref) bool {
		op, args := g.Operation(r)
		return op == expr.Neg && args[0] == other
	}
	jumps := func(r expr.Ref) bool {
		op, args := g.Operation(r)
		if op != expr.Select || !compares(args[0]) {
			return op == expr.Floor || op == expr.Mod || slices.ContainsFunc(args, compares)
		}
		_, compared := g.Operation(args[0])
		a, b := args[1], args[2]
		isExtreme := slices.Contains(compared, a) && slices.Contains(compared, b)
		isAbs := slices.Contains(compared, expr.Zero) && (negates(a, b) || negates(b, a))
		return !isExtreme && !isAbs
	}
	return slices.ContainsFunc(formulas, compares) || slices.ContainsFunc(g.Needed(formulas), jumps)
}
