package odefile

import (
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// shelves hold the symbols in the two orders in which XPPAUT stores them, and which shift counts along.
type shelves struct {
	// variables are the states and then the fixed variables. constants are the parameters, numbers,
	// wiener names and derived parameters, as the file has them.
	variables, constants []*symbol
}

// shelve gives each symbol its slot.
func (r *reader) shelve() {
	put := func(shelf *[]*symbol, s *symbol) {
		s.slot = len(*shelf)
		*shelf = append(*shelf, s)
	}
	for _, s := range r.order {
		switch s.kind {
		case stateSymbol:
			put(&r.shelves.variables, s)
		case parameterSymbol, numberSymbol, wienerSymbol, derivedSymbol:
			put(&r.shelves.constants, s)
		}
	}
	for _, s := range r.order {
		if s.kind == fixedSymbol {
			put(&r.shelves.variables, s)
		}
	}
}

// shelfOf is nil for a symbol that has no value.
func (r *reader) shelfOf(s *symbol) []*symbol {
	for _, shelf := range [][]*symbol{r.shelves.variables, r.shelves.constants} {
		if s != nil && s.slot < len(shelf) && shelf[s.slot] == s {
			return shelf
		}
	}
	return nil
}

// isShift reports whether f calls shift or del_shft, and no function of the file by that name.
func (b *builder) isShift(f *formula) bool {
	if f.kind != callFormula {
		return false
	}
	name := f.at.lower()
	return (name == "shift" || name == "del_shft") && !b.symbols[name].is(functionSymbol)
}

// shift resolves shift(name, k), which is what stands k places after name, and del_shft(name, k, lag),
// which is that state delayed.
func (b *builder) shift(f *formula, in scope) (expr.Ref, error) {
	arity := 2
	delayed := f.at.lower() == "del_shft"
	if delayed {
		arity = 3
	}
	if len(f.args) != arity {
		return 0, b.wrongArity(f.at, arity, len(f.args))
	}
	base, err := b.shiftBase(f.args[0], in)
	if err != nil {
		return 0, err
	}
	args, err := b.formulas(f.args[1:], in)
	if err != nil {
		return 0, err
	}
	valueOf := func(s *symbol) (expr.Ref, error) {
		value, err := b.valueOf(s, f.at, in)
		if err != nil || !delayed {
			return value, err
		}
		return b.delay(f.at, []expr.Ref{value, args[1]})
	}
	places, constant := b.graph.Value(args[0])
	if !constant {
		return b.movingShift(base, truncated(b.graph, args[0]), valueOf)
	}
	shelf := b.shelfOf(base)
	slot := float64(base.slot) + math.Trunc(places)
	exists := slot >= 0 && slot < float64(len(shelf))
	switch {
	case b.tentative && (!exists || shelf[int(slot)].kind != base.kind):
		return 0, b.errorAt(f.at, "this shift leaves its array")
	case exists:
		return valueOf(shelf[int(slot)])
	case slot == -1 && shelf[0].is(stateSymbol):
		return b.graph.Input(b.file.TimeInput()), nil // XPPAUT keeps t before the first state
	case !b.onlyChecking:
		b.warn(f.at, "nothing stands %g places after %s, so this is taken as 0", places, base.name)
	}
	return expr.Zero, nil
}

func (b *builder) shiftBase(f *formula, in scope) (*symbol, error) {
	if f.kind == nameFormula && in.argument(f.at) < 0 {
		s := b.symbols[f.at.lower()]
		if b.shelfOf(s) != nil {
			if !s.is(stateSymbol) && !s.is(fixedSymbol) {
				b.file.places.shiftsConstants = true
			}
			return s, nil
		}
		if _, err := b.lookUp(f.at, in); err != nil {
			return nil, err
		}
	}
	return nil, b.errorAt(f.at, "a shift starts from the name of a state, a parameter or a fixed variable, "+
		"as in shift(x0,2)")
}

// reading gives what a shift stands for, once its symbol is known.
type reading func(*symbol) (expr.Ref, error)

// movingShift chooses among the members of base's array by a formula. Outside them it has no value.
func (b *builder) movingShift(base *symbol, places expr.Ref, valueOf reading) (expr.Ref, error) {
	g := b.graph
	undefined := g.Const(math.NaN())
	chosen := undefined
	members := b.arrayOf(base)
	b.visits += len(b.shelfOf(base))
	for _, s := range members {
		value, err := valueOf(s)
		if err != nil {
			return 0, err
		}
		chosen = g.If(g.Binary(expr.Equal, places, g.Const(float64(s.slot-base.slot))), value, chosen)
	}
	return chosen, nil
}

// arrayOf lists the symbols of base's kind that a moving shift may reach. A formula could shift onto itself,
// so of formulas it takes only those that are named alike.
func (b *builder) arrayOf(base *symbol) []*symbol {
	stem := func(s *symbol) string { return strings.TrimRight(s.name.String(), digits) }
	var members []*symbol
	for _, s := range b.shelfOf(base) {
		if s.kind == base.kind && (s.body == nil || strings.EqualFold(stem(s), stem(base))) {
			members = append(members, s)
		}
	}
	return members
}
