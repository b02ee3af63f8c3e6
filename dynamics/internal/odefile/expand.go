package odefile

import (
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// builder expands syntax trees into a graph, putting each definition in place of its name.
type builder struct {
	*reader
	graph *expr.Graph
	// expanded remembers results, so that a definition used twice costs no more than one used once.
	expanded map[expansion]expr.Ref
	// expanding holds the definitions under way; meeting one again is recursion.
	expanding map[*symbol]bool
	visits    int
	// terms are the delays and the noise so far, if it allowsTerms. draws counts those that are random.
	terms       []equations.Term
	allowsTerms bool
	draws       int

	index sumIndex
	// afterInnerSum says that a sum has ended inside the present summand.
	afterInnerSum bool
	// conditions are what the sums so far ask of the parameters.
	conditions []Condition
	// tentative is set for a summand that the file's values do not need, and onlyChecking for a definition
	// that no equation uses.
	tentative, onlyChecking bool
	// used holds the definitions that have been expanded.
	used map[*symbol]bool
	rows map[tableRow]expr.Ref
}

// expansion is a definition with its arguments, which are printed to make them comparable.
type expansion struct {
	symbol    *symbol
	arguments string
	index     sumIndex
}

// scope is the definition being expanded, if any, and the values of its arguments.
type scope struct {
	owner  *symbol
	values []expr.Ref
	// assigned holds the states that an event has set so far.
	assigned map[*symbol]expr.Ref
}

func (s scope) argumentNames() []string {
	if s.owner == nil {
		return nil
	}
	return s.owner.arguments
}

// argument is the place of a name among the arguments, or -1.
func (s scope) argument(name span) int { return suggest.Index(name.String(), s.argumentNames()) }

func (r *reader) newBuilder(graph *expr.Graph) *builder {
	return &builder{
		reader:    r,
		graph:     graph,
		expanded:  map[expansion]expr.Ref{},
		expanding: map[*symbol]bool{},
		used:      map[*symbol]bool{},
		rows:      map[tableRow]expr.Ref{},
	}
}

func (b *builder) formulas(list []*formula, in scope) ([]expr.Ref, error) {
	refs := make([]expr.Ref, len(list))
	for i, f := range list {
		ref, err := b.formula(f, in)
		if err != nil {
			return nil, err
		}
		refs[i] = ref
	}
	return refs, nil
}

func (b *builder) formula(f *formula, in scope) (expr.Ref, error) {
	b.visits++
	if limit := b.file.nodeLimit(); b.visits > visitsPerNode*limit || b.graph.Len() > limit {
		return 0, b.errorAt(f.at,
			"the formulas expand beyond the limit of %d operations; simplify the nested functions and sums", limit)
	}
	switch {
	case f.kind == sumFormula:
		return b.sum(f, in)
	case f.kind == indexFormula:
		return b.sumIndex(f.at)
	case b.isShift(f):
		return b.shift(f, in)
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
	case unaryFormula: // -a is 0-a, +a is 0+a, and not a is 0==a
		return applyOperator(b.graph, f.at.lower(), expr.Zero, args[0]), nil
	}
	return applyOperator(b.graph, f.at.String(), args[0], args[1]), nil
}

// lookUp resolves a name: an argument hides a symbol, and a symbol hides pi.
func (b *builder) lookUp(name span, in scope) (expr.Ref, error) {
	if i := in.argument(name); i >= 0 {
		return in.values[i], nil
	}
	s := b.symbols[name.lower()]
	if s == nil {
		return b.predefined(name, in)
	}
	return b.valueOf(s, name, in)
}

// valueOf resolves a symbol that is used at name.
func (b *builder) valueOf(s *symbol, name span, in scope) (expr.Ref, error) {
	if value, isSet := in.assigned[s]; isSet {
		return value, nil
	}
	switch s.kind {
	case wienerSymbol:
		return b.wiener(s, name)
	case stateSymbol:
		return b.graph.Input(s.index), nil
	case parameterSymbol:
		return b.graph.Input(b.file.ParameterInput(s.index)), nil
	case numberSymbol:
		return b.graph.Const(s.value), nil
	case functionSymbol, tableSymbol:
		return 0, b.errorAt(name, "%[1]s is a function; call it as %[1]s(...)", name)
	}
	if isStaleInXPPAUT(s, in.owner) {
		b.warn(name, "%s is defined below %s; its current value is used, where XPPAUT would use a stale one",
			s.name, in.owner.name)
	}
	return b.expand(s, name, nil)
}

// isStaleInXPPAUT reports whether XPPAUT, which computes fixed variables from the top down,
// would reach user before the variable that it uses.
func isStaleInXPPAUT(used, user *symbol) bool {
	bothFixed := used.is(fixedSymbol) && user.is(fixedSymbol)
	return bothFixed && used.slot > user.slot
}

// predefined resolves a name that is no symbol of the file.
func (b *builder) predefined(name span, in scope) (expr.Ref, error) {
	switch name.lower() {
	case "t":
		return b.graph.Input(b.file.TimeInput()), nil
	case "pi":
		return b.graph.Const(math.Pi), nil
	}
	if startsWithAny(name.String(), digits) {
		return 0, b.missingOperator(name)
	}
	if suggest.Index(name.String(), b.file.AuxNames) >= 0 {
		return 0, b.errorAt(name,
			"%[1]s is an aux quantity, which formulas cannot use; also define it as %[1]s=formula", name)
	}
	known := b.names(stateSymbol, parameterSymbol, numberSymbol, derivedSymbol, fixedSymbol)
	known = append(known, in.argumentNames()...)
	return 0, b.undeclared(name, known)
}

// missingOperator reports a word such as 2x that is no name of the file.
func (b *builder) missingOperator(word span) error {
	return b.errorAt(word.skip(numberLength(word.String())), missingOperator)
}

// call resolves name(args). A function of the file hides a built-in one, but no other symbol does.
func (b *builder) call(name span, args []expr.Ref) (expr.Ref, error) {
	s := b.symbols[name.lower()]
	if s.is(functionSymbol) {
		if len(args) != len(s.arguments) {
			return 0, b.wrongArity(name, len(s.arguments), len(args))
		}
		return b.expand(s, name, args)
	}
	if s.is(tableSymbol) {
		if len(args) != 1 {
			return 0, b.wrongArity(name, 1, len(args))
		}
		return b.lookUpTable(s, args[0])
	}
	if ref, found, err := b.termFunction(name, args); found {
		return ref, err
	}
	function, found := findBuiltIn(name.lower())
	switch {
	case name.lower() == "sum":
		return 0, b.errorAt(name, "this sum has no of(...); %s", sumUsage)
	case !found && s != nil:
		return 0, b.errorAt(name, "%[1]s is not a function; write %[1]s*(...) to multiply", name)
	case startsWithAny(name.String(), digits):
		return 0, b.missingOperator(name)
	case !found:
		return 0, b.unknown("function", name, append(b.names(functionSymbol, tableSymbol), builtInNames()...))
	case len(args) != function.arity:
		return 0, b.wrongArity(name, function.arity, len(args))
	}
	return function.apply(b.graph, args), nil
}

func (b *builder) wrongArity(name span, wanted, given int) error {
	return b.errorAt(name, "%s takes %d argument(s), not %d", name, wanted, given)
}

// expand builds the body of s with the given arguments. use is where an error points.
func (b *builder) expand(s *symbol, use span, args []expr.Ref) (expr.Ref, error) {
	if s.kind != functionSymbol { // it has one value, whichever sum asks
		defer func(index sumIndex, after bool) { b.index, b.afterInnerSum = index, after }(b.index, b.afterInnerSum)
		b.index = sumIndex{}
	}
	key := expansion{symbol: s, arguments: fmt.Sprint(args), index: b.index}
	if ref, ok := b.expanded[key]; ok {
		return ref, nil
	}
	if b.expanding[s] {
		return 0, b.errorAt(use, "%s is defined in terms of itself; recursion is not allowed", s.name)
	}
	if len(b.expanding) > maxNesting {
		return 0, b.errorAt(use, "definitions nest deeper than the limit of %d", maxNesting)
	}
	b.expanding[s] = true
	draws := b.draws
	ref, err := b.formula(s.body, scope{owner: s, values: args})
	delete(b.expanding, s)
	b.used[s] = true
	if drawsAtEachCall := s.kind == functionSymbol && b.draws > draws; err == nil && !drawsAtEachCall {
		b.expanded[key] = ref
	}
	return ref, err
}
