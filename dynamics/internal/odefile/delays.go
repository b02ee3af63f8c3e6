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

// past builds each state's value before the run starts. As in XPPAUT, only a line x(0)= gives one.
func (b *builder) past() ([]expr.Ref, error) {
	past := make([]expr.Ref, len(b.file.States))
	for _, it := range b.starts {
		if s := b.symbols[it.name.lower()]; it.history && s.is(stateSymbol) {
			past[s.index] = b.graph.Input(s.index)
		}
	}
	return past, nil
}
