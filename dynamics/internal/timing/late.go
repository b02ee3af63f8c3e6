package timing

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	// endOfTime stands for t in an input that has become constant. Its cube is still a number.
	endOfTime = 1e100
	// An input must be constant within mostSpans of the time span. Its changes are looked for from leastSpans on.
	leastSpans = 0x1p-10
	mostSpans  = 0x1p10
	// settledShare of its largest size is as near as an input need come to its limit: the accuracy of a search.
	settledShare = 1e-10
)

// Late returns the equations that these become, and a time from which they hold. They are without
// the inputs and the events that do not repeat. ok is false if one of those goes on changing.
func (e Equations) Late(d Dependence, p Probe) (late Equations, from float64, ok bool) {
	conditions := make([]expr.Ref, len(d.once))
	for k, event := range d.once {
		conditions[k] = e.Events[event].Condition
	}
	wait, ok := e.settling(d.inputs, conditions, p)
	wait = max(wait, 2*(d.lastZero-p.From)) // a brief pulse may lie between the times that were tried
	if !ok || wait > mostSpans*p.Span {
		return Equations{}, 0, false
	}
	lasting := e
	lasting.Events = nil
	for k, event := range e.Events {
		if !slices.Contains(d.once, k) {
			lasting.Events = append(lasting.Events, event)
		}
	}
	late = lasting.frozen(d.inputs)
	p.From += wait
	same := agree(p, Rounding, lasting.evaluator(lasting.formulas()), late.evaluator(late.formulas()))
	return late, p.From, same
}

// settling returns how long the inputs take to reach their limits, and the conditions their last signs.
func (e Equations) settling(inputs, conditions []expr.Ref, p Probe) (wait float64, ok bool) {
	evaluate := e.evaluator(slices.Concat(inputs, conditions))
	point := p.input(0)
	at := func(t float64) []float64 {
		point[e.timeInput()] = t
		values := evaluate(point)
		for k := len(inputs); k < len(values); k++ {
			values[k] = math.Copysign(1, values[k])
		}
		return values
	}
	limits := at(endOfTime)
	sizes := at(p.From)
	wait = leastSpans * p.Span
	for elapsed := wait; elapsed <= mostSpans*p.Span; elapsed *= math.Sqrt2 {
		for k, value := range at(p.From + elapsed) {
			sizes[k] = max(math.Abs(sizes[k]), math.Abs(value))
			if !(math.Abs(value-limits[k]) <= settledShare*sizes[k]) {
				wait = elapsed * math.Sqrt2
			}
		}
	}
	return wait, wait <= mostSpans*p.Span
}

// frozen replaces each of the inputs by its limit.
func (e Equations) frozen(inputs []expr.Ref) Equations {
	g := expr.NewGraph()
	given := identity(g, e.inputs())
	nodes := e.Graph.Needed(e.formulas())
	copies := e.Graph.Substitute(g, nodes, given)
	given[e.timeInput()] = g.Const(endOfTime)
	limits := e.Graph.Substitute(g, nodes, given)

	images := make([]expr.Ref, e.Graph.Len())
	changed := make([]bool, e.Graph.Len())
	for k, node := range nodes {
		op, operands := e.Graph.Operation(node)
		switch {
		case slices.Contains(inputs, node):
			images[node] = limits[k]
		case !slices.ContainsFunc(operands, func(r expr.Ref) bool { return changed[r] }):
			images[node] = copies[k]
		case len(operands) == 1:
			images[node] = g.Unary(op, images[operands[0]])
		case len(operands) == 2:
			images[node] = g.Binary(op, images[operands[0]], images[operands[1]])
		default:
			images[node] = g.If(images[operands[0]], images[operands[1]], images[operands[2]])
		}
		changed[node] = images[node] != copies[k]
	}
	formulas := e.formulas()
	for k, formula := range formulas {
		formulas[k] = images[formula]
	}
	return e.with(g, formulas)
}

// Relative rewrites equations that keep the time of their next event in a state, as t - next does.
// Such an alarm is then counted from t, so that it runs down and t is no longer needed.
// It returns no alarms if the equations depend on t in any other way.
func (e Equations) Relative(p Probe) (relative Equations, alarms []int) {
	for i, rate := range e.Rates {
		againstTime := func(event equations.Event) bool {
			condition := []expr.Ref{event.Condition}
			return e.Graph.Uses(condition, i) && e.Graph.Uses(condition, e.timeInput())
		}
		if rate == expr.Zero && slices.ContainsFunc(e.Events, againstTime) && e.isSet(i) {
			alarms = append(alarms, i)
		}
	}
	if len(alarms) == 0 || !e.shiftsWith(alarms, p) {
		return e, nil
	}
	g := expr.NewGraph()
	inputs := identity(g, e.inputs())
	inputs[e.timeInput()] = expr.Zero
	relative = e.with(g, e.Graph.Substitute(g, e.formulas(), inputs))
	for _, i := range alarms {
		relative.Rates[i] = g.Const(-1)
	}
	return relative, alarms
}

func (e Equations) isSet(state int) bool {
	return slices.ContainsFunc(e.Events, func(event equations.Event) bool {
		return slices.Contains(event.Targets, state)
	})
}

// shiftsWith reports whether the equations stay the same when t and the alarms move on together.
func (e Equations) shiftsWith(alarms []int, p Probe) bool {
	shift := p.Span / math.Phi
	setsAlarm := make([]bool, e.states()) // in the order of formulas
	for _, event := range e.Events {
		setsAlarm = append(setsAlarm, false, false)
		for _, target := range event.Targets {
			setsAlarm = append(setsAlarm, slices.Contains(alarms, target))
		}
	}
	now := e.evaluator(e.formulas())
	return agree(p, Rounding, now, func(input []float64) []float64 {
		input[e.timeInput()] += shift
		for _, i := range alarms {
			input[i] += shift
		}
		later := now(input)
		for k := range later {
			if setsAlarm[k] {
				later[k] -= shift
			}
		}
		return later
	})
}
