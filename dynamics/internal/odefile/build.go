package odefile

import (
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// builder expands syntax trees into a graph.
type builder struct {
	*reader
	graph *expr.Graph
	known map[expansion]expr.Ref
	// open holds the definitions being expanded; meeting one again is recursion.
	open map[*symbol]bool
	work int
}

type expansion struct {
	symbol    *symbol
	arguments string
}

// scope binds the arguments of the function being expanded.
type scope struct {
	owner  *symbol
	values []expr.Ref
}

func (r *reader) newBuilder() *builder {
	return &builder{reader: r, graph: expr.NewGraph(), known: map[expansion]expr.Ref{}, open: map[*symbol]bool{}}
}

// constantValue evaluates a formula that uses no name but pi.
func constantValue(f *formula) (float64, bool) {
	b := (&reader{file: &File{}}).newBuilder()
	ref, err := b.formula(f, scope{})
	if err != nil {
		return 0, false
	}
	return b.graph.Value(ref)
}

func (b *builder) resolves(f *formula) bool {
	_, err := b.formula(f, scope{})
	return err == nil
}

func (r *reader) build() (err error) {
	b := r.newBuilder()
	r.file.Graph = b.graph
	if r.file.Rates, err = b.formulas(r.rates, scope{}); err != nil {
		return err
	}
	if r.file.Aux, err = b.formulas(r.aux, scope{}); err != nil {
		return err
	}
	for _, s := range r.order {
		if err := b.checkDefinition(s); err != nil {
			return err
		}
	}
	return r.checkDerivativeSize()
}

// checkDefinition finds faults in definitions too that no equation uses.
func (b *builder) checkDefinition(s *symbol) error {
	if s.body == nil {
		return nil
	}
	ref, err := b.expand(s, s.at, make([]expr.Ref, len(s.arguments)))
	if err == nil && s.kind == derivedSymbol && b.graph.UsesBelow([]expr.Ref{ref}, len(b.rates)+1) {
		return b.errorAt(s.at, fmt.Sprintf("!%s may use only parameters; drop the ! to let it follow the states", s.at))
	}
	return err
}

// checkDerivativeSize builds the largest derivatives that analyses will ask for.
func (r *reader) checkDerivativeSize() error {
	n := len(r.rates)
	g := expr.NewGraph()
	inputs := make([]expr.Ref, n+1+len(r.file.Parameters))
	for i := range inputs {
		inputs[i] = g.Input(i)
	}
	rates := r.file.Graph.Substitute(g, r.file.Rates, inputs)
	third := rates
	for order := 0; order < 3 && g.Len() <= maxDerived; order++ {
		direction := make([]expr.Ref, n)
		for i := range direction {
			direction[i] = g.Input(len(inputs) + order*n + i)
		}
		third = g.Along(third, direction)
	}
	for i := 0; i < n && g.Len() <= maxDerived; i++ {
		g.Partial(rates, i)
	}
	if g.Len() > maxDerived {
		return r.errorAt(r.rates[0].at, fmt.Sprintf("the derivatives expand beyond the limit of %d operations; simplify the nested functions", maxDerived))
	}
	return nil
}

func (b *builder) formulas(list []*formula, in scope) ([]expr.Ref, error) {
	refs := make([]expr.Ref, len(list))
	for i, f := range list {
		var err error
		if refs[i], err = b.formula(f, in); err != nil {
			return nil, err
		}
	}
	return refs, nil
}

func (b *builder) formula(f *formula, in scope) (expr.Ref, error) {
	if b.work++; b.work > 20*maxNodes || b.graph.Len() > maxNodes {
		return 0, b.errorAt(f.at, fmt.Sprintf("the formulas expand beyond the limit of %d operations; simplify the nested functions", maxNodes))
	}
	args, err := b.formulas(f.args, in)
	if err != nil {
		return 0, err
	}
	switch f.kind {
	case numberFormula:
		return b.graph.Const(f.value), nil
	case nameFormula:
		return b.lookUp(f.at, in)
	case callFormula:
		return b.call(f.at, args)
	case groupFormula:
		return args[0], nil
	case ifFormula:
		return b.graph.If(args[0], args[1], args[2]), nil
	}
	return operator(b.graph, f.at.lower(), args), nil
}

func (b *builder) lookUp(name span, in scope) (expr.Ref, error) {
	var known []string
	if in.owner != nil {
		known = in.owner.arguments
		if i := suggest.Index(name.String(), known); i >= 0 {
			return in.values[i], nil
		}
	}
	s := b.symbols[name.lower()]
	switch {
	case s == nil && name.lower() == "t":
		return b.graph.Input(len(b.rates)), nil
	case s == nil && name.lower() == "pi":
		return b.graph.Const(math.Pi), nil
	case s == nil && suggest.Index(name.String(), b.file.AuxNames) >= 0:
		return 0, b.errorAt(name, fmt.Sprintf("%[1]s is an aux quantity, which formulas cannot use; also define it as %[1]s=formula", name))
	case s == nil:
		known = append(b.names(stateSymbol, parameterSymbol, numberSymbol, derivedSymbol, fixedSymbol), known...)
		return 0, b.errorAt(name, fmt.Sprintf("%v Or declare it: par %s=1", suggest.Unknown("name", name.String(), known), name))
	case s.kind == stateSymbol:
		return b.graph.Input(s.index), nil
	case s.kind == parameterSymbol:
		return b.graph.Input(len(b.rates) + 1 + s.index), nil
	case s.kind == numberSymbol:
		return b.graph.Const(s.value), nil
	case s.kind == functionSymbol:
		return 0, b.errorAt(name, fmt.Sprintf("%[1]s is a function; call it as %[1]s(...)", name))
	}
	if user := in.owner; user != nil && user.kind == fixedSymbol && s.kind == fixedSymbol && s.at.line.parts[0].number > user.at.line.parts[0].number {
		b.warn(name, fmt.Sprintf("%s is defined below %s; its current value is used, where XPPAUT would use a stale one", name, user.at))
	}
	return b.expand(s, name, nil)
}

func (b *builder) call(name span, args []expr.Ref) (expr.Ref, error) {
	s := b.symbols[name.lower()]
	builtIn, isBuiltIn := findBuiltIn(name.lower())
	wanted := builtIn.arity
	switch {
	case s != nil && s.kind == functionSymbol:
		wanted, isBuiltIn = len(s.arguments), false
	case s != nil && !isBuiltIn:
		return 0, b.errorAt(name, fmt.Sprintf("%[1]s is not a function; write %[1]s*(...) to multiply", name))
	case !isBuiltIn:
		return 0, b.errorAt(name, suggest.Unknown("function", name.String(), append(b.names(functionSymbol), builtInNames()...)).Error())
	}
	if len(args) != wanted {
		return 0, b.errorAt(name, fmt.Sprintf("%s takes %d argument(s), not %d", name, wanted, len(args)))
	}
	if isBuiltIn {
		return builtIn.apply(b.graph, args), nil
	}
	return b.expand(s, name, args)
}

func (b *builder) expand(s *symbol, use span, args []expr.Ref) (expr.Ref, error) {
	key := expansion{s, fmt.Sprint(args)}
	if ref, ok := b.known[key]; ok {
		return ref, nil
	}
	if b.open[s] {
		return 0, b.errorAt(use, fmt.Sprintf("%s is defined in terms of itself; recursion is not allowed", use))
	}
	if len(b.open) > maxNesting {
		return 0, b.errorAt(use, fmt.Sprintf("definitions nest deeper than the limit of %d", maxNesting))
	}
	b.open[s] = true
	ref, err := b.formula(s.body, scope{s, args})
	delete(b.open, s)
	b.known[key] = ref
	return ref, err
}

func (r *reader) names(kinds ...symbolKind) []string {
	var names []string
	for _, kind := range kinds {
		for _, s := range r.order {
			if s.kind == kind {
				names = append(names, s.at.String())
			}
		}
	}
	return names
}

// quantity finds a state or a parameter by name.
func (r *reader) quantity(name span, kind symbolKind) (*Quantity, error) {
	list, what := r.file.States, "state"
	if kind == parameterSymbol {
		list, what = r.file.Parameters, "parameter"
	}
	if s := r.symbols[name.lower()]; s != nil && s.kind == kind {
		return &list[s.index], nil
	}
	return nil, r.errorAt(name, suggest.Unknown(what, name.String(), r.names(kind)).Error())
}
