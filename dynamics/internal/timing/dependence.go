package timing

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Dependence is how equations hold t, at given parameters.
type Dependence struct {
	// Periods are those of the sines, remainders and floors of a multiple of t.
	Periods []float64
	// Drifts says that t is set against a state, as in t - next, outside any of those.
	Drifts bool

	// inputs are the other formulas of t alone that the equations use. once lists the events that they set off.
	inputs []expr.Ref
	once   []int
	// lastZero is the latest time at which a multiple of t within an input passes through zero.
	lastZero float64
}

// Transient reports whether t appears other than through Periods, in a way that may come to an end.
func (d Dependence) Transient() bool { return len(d.inputs)+len(d.once) > 0 }

// form says that a formula is slope·t plus a rest.
type form struct {
	slope float64
	// The rest may hold states, repeat in t, or depend on t in another way. With none of them it is offset.
	stateful, periodic, transient bool
	offset                        float64
}

func (f form) constant() bool { return f.slope == 0 && f.ofTimeAlone() && !f.transient }

// ofTimeAlone reports whether the formula holds no state and nothing that repeats.
func (f form) ofTimeAlone() bool { return !f.stateful && !f.periodic }

// reader classifies a graph's nodes, operands first.
type reader struct {
	Dependence
	graph *expr.Graph
	forms []form
}

// Dependence reads the equations' structure.
func (e Equations) Dependence(parameters []float64) Dependence {
	r := &reader{graph: e.Graph, forms: make([]form, e.Graph.Len())}
	r.lastZero = math.Inf(-1)
	nodes := e.Graph.Needed(e.formulas())
	folded := expr.NewGraph()
	inputs := identity(folded, e.inputs())
	changed := e.Changed()
	for i, value := range parameters {
		if !slices.Contains(changed, i) {
			inputs[e.timeInput()+1+i] = folded.Const(value)
		}
	}
	for k, image := range e.Graph.Substitute(folded, nodes, inputs) {
		value, isConstant := folded.Value(image)
		input, isInput := e.Graph.InputIndex(nodes[k])
		switch {
		case isConstant:
			r.forms[nodes[k]] = form{offset: value}
		case isInput && input == e.timeInput():
			r.forms[nodes[k]] = form{slope: 1}
		case isInput:
			r.forms[nodes[k]] = form{stateful: true}
		default:
			r.forms[nodes[k]] = r.formOf(nodes[k])
		}
	}
	r.readOutputs(e)
	return r.Dependence
}

func (r *reader) readOutputs(e Equations) {
	for _, rate := range e.Rates {
		r.use(rate)
	}
	for k, event := range e.Events {
		if condition := r.forms[event.Condition]; condition.ofTimeAlone() && !condition.constant() {
			r.noteZero(condition)
			r.once = append(r.once, k)
			continue
		}
		for _, formula := range append([]expr.Ref{event.Condition, event.Stop}, event.Values...) {
			r.use(formula)
		}
	}
}

// use records a formula whose dependence on t no later operation turns into a repeating one.
func (r *reader) use(node expr.Ref) {
	switch f := r.forms[node]; {
	case f.constant():
	case f.ofTimeAlone() && !slices.Contains(r.inputs, node):
		r.inputs = append(r.inputs, node)
	case !f.ofTimeAlone() && f.slope != 0:
		r.Drifts = true
	}
}

func (r *reader) noteZero(f form) {
	if f.slope != 0 && !f.transient {
		r.lastZero = max(r.lastZero, -f.offset/f.slope)
	}
}

func (r *reader) formOf(node expr.Ref) form {
	op, operands := r.graph.Operation(node)
	if f, isLinear := r.linear(op, operands); isLinear {
		return f
	}
	if f, repeats := r.repeating(op, operands); repeats {
		return f
	}
	var f form
	for _, operand := range operands {
		f.stateful = f.stateful || r.forms[operand].stateful
		f.periodic = f.periodic || r.forms[operand].periodic
	}
	f.transient = f.ofTimeAlone()
	for _, operand := range operands {
		r.noteZero(r.forms[operand])
		if !f.transient {
			r.use(operand)
		}
	}
	if op == expr.Less || op == expr.LessEq {
		r.noteZero(sum(r.forms[operands[0]], r.forms[operands[1]].times(-1)))
	}
	return f
}

// linear handles sums and constant multiples, and a choice that the parameters have made.
func (r *reader) linear(op expr.Op, operands []expr.Ref) (f form, isLinear bool) {
	a := r.forms[operands[0]]
	b := r.forms[operands[min(1, len(operands)-1)]]
	switch {
	case op == expr.Neg:
		return a.times(-1), true
	case op == expr.Mul && a.constant():
		return b.times(a.offset), true
	case op == expr.Mul && b.constant():
		return a.times(b.offset), true
	case op == expr.Div && b.constant():
		return a.times(1 / b.offset), true
	case op == expr.Select && a.constant() && a.offset != 0:
		return b, true
	case op == expr.Select && a.constant():
		return r.forms[operands[2]], true
	case a.transient || b.transient:
		return form{}, false
	case op == expr.Add:
		return sum(a, b), true
	case op == expr.Sub:
		return sum(a, b.times(-1)), true
	}
	return form{}, false
}

func (f form) times(factor float64) form {
	f.slope *= factor
	f.offset *= factor
	return f
}

func sum(a, b form) form {
	const cancellation = 1e-14 // what rounding leaves of two slopes that are equal, as in t - p·flr(t/p)
	f := form{
		slope:     a.slope + b.slope,
		offset:    a.offset + b.offset,
		stateful:  a.stateful || b.stateful,
		periodic:  a.periodic || b.periodic,
		transient: a.transient || b.transient,
	}
	if math.Abs(f.slope) < cancellation*math.Abs(a.slope) {
		f.slope = 0
	}
	return f
}

// repeating handles the functions that turn a multiple of t into something periodic. The floor of u is
// u less a sawtooth, so it keeps its slope.
func (r *reader) repeating(op expr.Op, operands []expr.Ref) (f form, repeats bool) {
	a := r.forms[operands[0]]
	f = form{stateful: a.stateful, periodic: true}
	var turn float64
	switch {
	case a.slope == 0:
		return f, false
	case op == expr.Sin, op == expr.Cos:
		turn = 2 * math.Pi
	case op == expr.Tan:
		turn = math.Pi
	case op == expr.Mod && r.forms[operands[1]].constant():
		turn = r.forms[operands[1]].offset
	case op == expr.Floor:
		turn = 1
		f.slope = a.slope
	default:
		return f, false
	}
	r.Periods = append(r.Periods, math.Abs(turn/a.slope))
	return f, true
}

// CommonPeriod is the least common multiple of periods. It is 0 if there is none, or it is too long to be of use.
func CommonPeriod(periods []float64) float64 {
	const (
		// mostMultiple of the longest period covers months in a year, and ratios such as 7 to 12.
		mostMultiple = 12
		// sameRatio allows for rounding, and not for a typed 6.283.
		sameRatio = 1e-10
	)
	for multiple := 1; multiple <= mostMultiple && len(periods) > 0; multiple++ {
		common := float64(multiple) * slices.Max(periods)
		leavesRest := func(period float64) bool {
			count := common / period
			return !(math.Abs(count-math.Round(count)) < sameRatio*count)
		}
		if !slices.ContainsFunc(periods, leavesRest) {
			return common
		}
	}
	return 0
}
