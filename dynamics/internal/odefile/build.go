package odefile

import (
	"slices"
	"sort"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// highestDerivative is the order that normal forms need.
const highestDerivative = 3

// build expands the equations into the file's graph.
func (r *reader) build() (err error) {
	r.file.Graph = expr.NewGraph()
	b := r.newBuilder(r.file.Graph)
	b.allowsTerms = true
	if err := b.expandMembers(); err != nil {
		return err
	}
	written, err := b.written()
	if err != nil {
		return err
	}
	r.file.setFormulas(written)
	r.file.Conditions = b.conditions
	if err := b.checkDefinitions(); err != nil {
		return err
	}
	limit := derivedPerNode * r.file.nodeLimit()
	if len(r.file.States) <= mostDifferentiatedStates && !r.file.derivativesFit(limit) {
		return r.errorAt(r.rates[0].at,
			"the derivatives expand beyond the limit of %d operations; simplify the nested functions", limit)
	}
	return nil
}

// expandMembers expands the arrays of formulas in order, so that a long one in which each member uses the last
// does not count as nesting.
func (b *builder) expandMembers() error {
	for _, s := range b.order {
		if (s.kind == fixedSymbol || s.kind == derivedSymbol) && s.name.line.array() != nil {
			if _, err := b.expand(s, s.name, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

// written expands every formula that a run needs.
func (b *builder) written() (w *equations.Written, err error) {
	w = &equations.Written{}
	w.Rates, err = b.formulas(b.rates, scope{})
	if err != nil {
		return nil, err
	}
	w.Aux, err = b.formulas(b.aux, scope{})
	if err != nil {
		return nil, err
	}
	w.Events, err = b.allEvents()
	if err != nil {
		return nil, err
	}
	w.Terms = b.terms
	if w.Has(equations.Delayed) {
		w.Past, err = b.past()
	}
	return w, err
}

// checkDefinitions finds faults in definitions too that no equation uses.
func (b *builder) checkDefinitions() error {
	b.onlyChecking = true
	b.index = sumIndex{active: true} // a function may be meant for a sum
	var derived []*symbol
	var values []expr.Ref
	for _, s := range b.order {
		if s.kind == tableSymbol {
			if err := b.expandTable(s); err != nil {
				return err
			}
		}
		if s.body == nil || (s.kind == functionSymbol && b.used[s]) {
			continue
		}
		ref, err := b.expand(s, s.name, slices.Repeat([]expr.Ref{expr.Zero}, len(s.arguments)))
		if err != nil {
			return err
		}
		if s.kind == derivedSymbol {
			derived = append(derived, s)
			values = append(values, ref)
		}
	}
	first := sort.Search(len(derived), func(i int) bool {
		return b.graph.UsesBelow(values[:i+1], b.file.ParameterInput(0))
	})
	if first < len(derived) {
		name := derived[first].name
		return b.errorAt(name, "!%s may use only parameters; drop the ! to let it follow the states", name)
	}
	return nil
}

// derivativesFit builds, in a scratch graph, the largest derivatives that analyses will ask for:
// those along three directions in turn, and the Jacobian.
func (f *File) derivativesFit(limit int) bool {
	g := expr.NewGraph()
	fits := func() bool { return g.Len() <= limit }
	inputCount := 0
	newInputs := func(n int) []expr.Ref {
		inputs := make([]expr.Ref, n)
		for i := range inputs {
			inputs[i] = g.Input(inputCount + i)
		}
		inputCount += n
		return inputs
	}
	rates := f.Graph.Substitute(g, f.Rates, newInputs(f.Inputs()))
	for state := 0; state < len(f.States) && fits(); state++ { // first, as each takes longer in a larger graph
		g.Partial(rates, state)
	}
	derivatives := rates
	for order := 1; order <= highestDerivative && fits(); order++ {
		direction := newInputs(len(f.States))
		derivatives = g.Along(derivatives, direction)
	}
	return fits()
}

// constantValue evaluates a formula that uses no name but pi.
func constantValue(f *formula) (float64, bool) {
	g := expr.NewGraph()
	withoutNames := &reader{file: &File{}}
	ref, err := withoutNames.newBuilder(g).formula(f, scope{})
	if err != nil {
		return 0, false
	}
	return g.Value(ref)
}

// resolves reports whether f is a valid formula of this file's names.
func (r *reader) resolves(f *formula) bool {
	b := r.newBuilder(expr.NewGraph())
	b.allowsTerms = true
	_, err := b.formula(f, scope{})
	return err == nil
}
