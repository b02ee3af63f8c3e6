package odefile

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// delay resolves delay(state, lag). Equal ones share a term.
func (b *builder) delay(name span, args []expr.Ref) (expr.Ref, error) {
	if len(args) != 2 {
		return 0, b.wrongArity(name, 2, len(args))
	}
	state, isInput := b.graph.InputIndex(args[0])
	if !isInput || state >= len(b.file.States) {
		return 0, b.errorAt(name, "only a state can be delayed; write it like delay(x,tau)")
	}
	term := equations.Term{Kind: equations.Delayed, State: state, Lag: args[1]}
	if k := slices.Index(b.terms, term); k >= 0 {
		return b.termInput(k), nil
	}
	return b.newTerm(name, term)
}

// past builds each state's value before the run starts. As in XPPAUT, only a line x(0)= gives one, and it is
// otherwise zero.
func (b *builder) past() ([]expr.Ref, error) {
	past := make([]expr.Ref, len(b.file.States))
	histories := make([]*item, len(past))
	starts := make([]*item, len(past))
	for k := range b.starts {
		it := &b.starts[k]
		if s := b.symbols[it.name.lower()]; s.is(stateSymbol) {
			starts[s.index] = it
			if it.history {
				histories[s.index] = it
			}
		}
	}
	delayed := make([]bool, len(past))
	for _, term := range b.terms {
		delayed[term.State] = delayed[term.State] || term.Kind == equations.Delayed
	}
	warned := false
	for i, it := range histories {
		switch start := starts[i]; {
		case !delayed[i]:
		case it != nil:
			var err error
			past[i], err = b.history(i, *it, *start)
			if err != nil {
				return nil, err
			}
		case start != nil && !isZero(start.value) && !warned:
			b.warn(start.name, "%s is 0 before the start, as in XPPAUT; for a constant past write %s(0)=%s",
				start.name, start.name, start.value)
			warned = true // an array would repeat it for each state
		}
	}
	b.warnOfLongLags()
	return past, nil
}

func isZero(text span) bool {
	value, isNumber := plainNumber(text.String())
	return text.empty() || isNumber && value == 0
}

// history is the past that the line x(0)= gives a state. A number follows the start, unless a later init
// gives that apart.
func (b *builder) history(state int, line, start item) (expr.Ref, error) {
	followsStart := b.graph.Input(state)
	if line.value.empty() {
		return followsStart, nil
	}
	f, err := b.parseFormula(line.value)
	if err != nil {
		return 0, err
	}
	if value, constant := constantValue(f); constant {
		if start.history {
			return followsStart, nil
		}
		return b.graph.Const(value), nil
	}
	past, err := b.newBuilder(b.graph).formula(f, scope{})
	if err != nil && b.resolves(f) {
		b.warn(line.value, "a past cannot hold noise or delays; %s is taken to have been at its start", line.name)
		return followsStart, nil
	}
	return past, err
}

// warnOfLongLags compares the constant lags, at the file's values, with the longest that XPPAUT is told to keep.
func (b *builder) warnOfLongLags() {
	var lags []expr.Ref
	for _, term := range b.terms {
		if term.Kind == equations.Delayed {
			lags = append(lags, term.Lag)
		}
	}
	g := expr.NewGraph()
	inputs := slices.Repeat([]expr.Ref{g.Input(0)}, b.file.Inputs()+len(b.terms))
	for i, p := range b.file.Parameters {
		inputs[b.file.ParameterInput(i)] = g.Const(p.Value)
	}
	longest := 0.0
	for _, lag := range b.graph.Substitute(g, lags, inputs) {
		if value, constant := g.Value(lag); constant {
			longest = max(longest, value)
		}
	}
	if kept, _ := b.numericOption("delay", 0); longest > kept {
		b.warn(b.firstDelay(), "XPPAUT would stop, as a lag of %g is more than it keeps; add @ delay=%g",
			longest, longest)
	}
}

// firstDelay is the place of the first equation that calls delay, or else of the first equation.
func (b *builder) firstDelay() span {
	for _, rate := range b.rates {
		if call := findDelay(rate); call != nil {
			return call.at
		}
	}
	return b.rates[0].at
}

func findDelay(f *formula) *formula {
	if f.at.lower() == "delay" {
		return f
	}
	for _, arg := range f.args {
		if call := findDelay(arg); call != nil {
			return call
		}
	}
	return nil
}
