// Package timing finds how equations depend on t: whether they repeat, or become constant.
// It rewrites them into forms that the analyses of flows and maps can take.
package timing

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Equations are a model's rates and events. The graph's inputs are the states, t and the parameters.
// No method changes the graph.
type Equations struct {
	Graph      *expr.Graph
	Rates      []expr.Ref
	Events     []equations.Event
	Parameters int
}

func (e Equations) states() int    { return len(e.Rates) }
func (e Equations) timeInput() int { return e.states() }
func (e Equations) inputs() int    { return e.states() + 1 + e.Parameters }

func (e Equations) formulas() []expr.Ref {
	return slices.Concat(e.Rates, equations.EventFormulas(e.Events))
}

// with returns equations of the same form in another graph, with formulas in the order of Equations.formulas.
func (e Equations) with(g *expr.Graph, formulas []expr.Ref) Equations {
	e.Graph = g
	e.Events = equations.WithFormulas(e.Events, formulas[e.states():])
	e.Rates = formulas[:e.states():e.states()]
	return e
}

// UsesTime reports whether a rate or an event holds t.
func (e Equations) UsesTime() bool { return e.Graph.Uses(e.formulas(), e.timeInput()) }

func identity(g *expr.Graph, count int) []expr.Ref {
	inputs := make([]expr.Ref, count)
	for i := range inputs {
		inputs[i] = g.Input(i)
	}
	return inputs
}

// Changed lists the parameters that events set.
func (e Equations) Changed() []int { return equations.ChangedParameters(e.Events, e.states()) }

// WithoutIdleTerms drops the terms that a parameter of zero switches off, unless that is one of the free ones.
func (e Equations) WithoutIdleTerms(parameters []float64, free []int) Equations {
	g := expr.NewGraph()
	inputs := identity(g, e.inputs())
	moving := slices.Concat(free, e.Changed())
	for i, value := range parameters {
		if value == 0 && !slices.Contains(moving, i) {
			inputs[e.timeInput()+1+i] = expr.Zero
		}
	}
	return e.with(g, e.Graph.Substitute(g, e.formulas(), inputs))
}

// Promoted makes a further state, with no rate, of each parameter in Changed. No event then sets a parameter.
func (e Equations) Promoted() Equations {
	changed := e.Changed()
	if len(changed) == 0 {
		return e
	}
	moved := make([]int, e.inputs()) // the new index of each input
	for i := range moved {
		moved[i] = i
		if i >= e.timeInput() {
			moved[i] += len(changed)
		}
	}
	for k, parameter := range changed {
		moved[e.timeInput()+1+parameter] = e.states() + k
	}
	g := expr.NewGraph()
	inputs := make([]expr.Ref, len(moved))
	for i, index := range moved {
		inputs[i] = g.Input(index)
	}
	promoted := e.with(g, e.Graph.Substitute(g, e.formulas(), inputs))
	promoted.Rates = append(promoted.Rates, make([]expr.Ref, len(changed))...)
	for k := range promoted.Events {
		targets := slices.Clone(promoted.Events[k].Targets)
		for i, target := range targets {
			targets[i] = moved[target]
		}
		promoted.Events[k].Targets = targets
	}
	return promoted
}

// Averaged has the mean of each rate over a period, by the midpoint rule, and no events.
func (e Equations) Averaged(from, period float64, phases int) Equations {
	g := expr.NewGraph()
	inputs := identity(g, e.inputs())
	means := make([]expr.Ref, e.states())
	for k := range phases {
		inputs[e.timeInput()] = g.Const(from + period*(float64(k)+0.5)/float64(phases))
		for i, rate := range e.Graph.Substitute(g, e.Rates, inputs) {
			means[i] = g.Binary(expr.Add, means[i], g.Binary(expr.Div, rate, g.Const(float64(phases))))
		}
	}
	return Equations{Graph: g, Rates: means, Parameters: e.Parameters}
}

// Probe is where equations are compared.
type Probe struct {
	Parameters []float64
	// Sizes are the states' usual ones. Span is the stretch of time from From on that the points spread over.
	Sizes      []float64
	From, Span float64
}

// probePoints leave little chance that a difference at even a twentieth of all times goes unseen.
const probePoints = 64

// input is the k-th point of the probe. Multiples of the golden ratio spread its times evenly, and on no grid.
func (p Probe) input(k int) []float64 {
	spread := func(count int) float64 {
		_, fraction := math.Modf(float64(count) * math.Phi)
		return fraction
	}
	var input []float64
	for i, size := range p.Sizes {
		input = append(input, size*(0.5+spread((k+3)*(i+2)*(i+k+1))))
	}
	input = append(input, p.From+p.Span*spread(k+1))
	return append(input, p.Parameters...)
}

// evaluator returns a function that gives the formulas at an input.
func (e Equations) evaluator(formulas []expr.Ref) func(input []float64) []float64 {
	program := e.Graph.Compile(formulas, e.inputs())
	return func(input []float64) []float64 {
		out := make([]float64, len(formulas))
		copy(program.In, input)
		program.Run(out)
		return out
	}
}

// agree reports whether two ways to compute some formulas give the same at every point of a probe,
// within a share of each formula's largest size.
func agree(p Probe, tolerance float64, first, second func(input []float64) []float64) bool {
	var sizes, gaps []float64
	for k := range probePoints {
		a, b := first(p.input(k)), second(p.input(k))
		if sizes == nil {
			sizes, gaps = make([]float64, len(a)), make([]float64, len(a))
		}
		for i := range a {
			if a[i] != b[i] && (!math.IsNaN(a[i]) || !math.IsNaN(b[i])) {
				gaps[i] = max(gaps[i], math.Abs(a[i]-b[i]))
			}
			if size := math.Abs(a[i]); size <= math.MaxFloat64 {
				sizes[i] = max(sizes[i], size)
			}
		}
	}
	for i, gap := range gaps {
		if !(gap <= tolerance*sizes[i]) {
			return false
		}
	}
	return true
}

// Rounding is the share by which formulas that are equal may differ, once t has lost digits to its size.
const Rounding = 1e-8

// Repeats reports whether the equations are the same a period later, within a share of their size.
func (e Equations) Repeats(p Probe, period, tolerance float64) bool {
	now := e.evaluator(e.formulas())
	return agree(p, tolerance, now, func(input []float64) []float64 {
		input[e.timeInput()] += period
		return now(input)
	})
}
