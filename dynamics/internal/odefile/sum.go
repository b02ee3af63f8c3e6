package odefile

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	sumUsage = "write it like sum(0,9)of(shift(x0,i'))"
	// maxSummands bounds one sum, as maxMembers does an array.
	maxSummands = maxMembers
	// leastSpareSummands is how far a short sum may grow with a parameter. A longer one may double.
	leastSpareSummands = 20
)

// sumIndex is the value of i'. As in XPPAUT, the functions that a sum calls see it too.
type sumIndex struct {
	value  int
	active bool
}

// sumCall reads the rest of sum(first,last)of(formula).
func (p *formulaParser) sumCall(f *formula) (*formula, error) {
	if len(f.args) != 2 {
		return nil, p.errorAt(f.at, "a sum takes its first and last index; %s", sumUsage)
	}
	p.take(len("of"))
	if !p.nextIs("(") {
		return nil, p.errorAt(p.rest, "expected (; %s", sumUsage)
	}
	summand, err := p.group()
	f.kind = sumFormula
	f.args = append(f.args, summand)
	return f, err
}

// sumIndex resolves i'.
func (b *builder) sumIndex(at span) (expr.Ref, error) {
	if !b.index.active {
		return 0, b.errorAt(at, "i' has a value only inside a sum; %s", sumUsage)
	}
	if b.afterInnerSum {
		b.warn(at, "this i' is that of the outer sum, where XPPAUT would use the last of the inner one")
	}
	return b.graph.Const(float64(b.index.value)), nil
}

// sum writes out a sum, whose ends lose their fractions as in XPPAUT.
func (b *builder) sum(f *formula, in scope) (expr.Ref, error) {
	ends, err := b.formulas(f.args[:2], in)
	if err != nil {
		return 0, err
	}
	first, last, err := b.sumRange(f.at, ends)
	if err != nil {
		return 0, err
	}
	outer := b.index
	defer func() {
		b.index = outer
		b.afterInnerSum = outer.active
	}()
	var summands []expr.Ref
	for i := first; i <= last; i++ {
		summand, err := b.summand(f, in, i)
		if err != nil {
			return 0, err
		}
		summands = append(summands, summand)
	}
	if !b.isConstant(ends[0]) || !b.isConstant(ends[1]) {
		summands = b.followEnds(f, in, ends, first, summands)
	}
	total := expr.Zero
	for _, summand := range summands {
		total = b.graph.Binary(expr.Add, total, summand)
	}
	return total, nil
}

func (b *builder) isConstant(ref expr.Ref) bool {
	_, constant := b.graph.Value(ref)
	return constant
}

// sumRange gives the ends of a sum at the file's own values.
func (b *builder) sumRange(at span, ends []expr.Ref) (first, last int, err error) {
	low, lowFixed := b.graph.Value(ends[0])
	high, highFixed := b.graph.Value(ends[1])
	if !lowFixed || !highFixed {
		if !b.usesOnlyParameters(ends) {
			return 0, 0, b.refuse(at, "sums whose ends change during a run")
		}
		values := b.valuesNow(ends, nil)
		low, high = values[0], values[1]
		b.visits += b.graph.Len() / nodesPerVisit
	}
	fits := math.Abs(low) < math.MaxInt32 && math.Abs(high) < math.MaxInt32 && high-low < maxSummands
	if !fits {
		return 0, 0, b.errorAt(at, "a sum from %g to %g is beyond the limit of %d terms", low, high, maxSummands)
	}
	return int(low), int(high), nil
}

func (b *builder) usesOnlyParameters(refs []expr.Ref) bool {
	return !slices.ContainsFunc(b.graph.Needed(refs), func(r expr.Ref) bool {
		i, isInput := b.graph.InputIndex(r)
		return isInput && (i < b.file.ParameterInput(0) || i >= b.file.Inputs())
	})
}

func (b *builder) summand(f *formula, in scope, i int) (expr.Ref, error) {
	b.index = sumIndex{value: i, active: true}
	b.afterInnerSum = false
	return b.formula(f.args[2], in)
}

// followEnds serves a sum whose ends use parameters. It adds spare summands for as long as they make sense, lets
// each count only between the ends, and requires the ends to stay among those written out.
func (b *builder) followEnds(f *formula, in scope, ends []expr.Ref, first int, summands []expr.Ref) []expr.Ref {
	g := b.graph
	spare := max(len(summands), leastSpareSummands)
	constant := func(i int) expr.Ref { return g.Const(float64(i)) }
	low, high := truncated(g, ends[0]), truncated(g, ends[1])
	if !b.isConstant(high) {
		summands = append(summands, b.spareSummands(f, in, first+len(summands), 1, spare)...)
		last := first + len(summands) - 1
		b.require(g.Binary(expr.LessEq, high, constant(last)), "the sum on line %d to end by %d", f.at, last)
	}
	if !b.isConstant(low) {
		before := b.spareSummands(f, in, first-1, -1, spare)
		slices.Reverse(before)
		summands = append(before, summands...)
		first -= len(before)
		b.require(g.Binary(expr.LessEq, constant(first), low), "the sum on line %d to start from %d on", f.at, first)
	}
	for k, summand := range summands {
		i := constant(first + k)
		summand = g.If(g.Binary(expr.LessEq, i, high), summand, expr.Zero)
		summands[k] = g.If(g.Binary(expr.LessEq, low, i), summand, expr.Zero)
	}
	return summands
}

// spareSummands builds up to count summands, and stops at one that shifts out of its array.
func (b *builder) spareSummands(f *formula, in scope, from, step, count int) []expr.Ref {
	defer func(was bool) { b.tentative = was }(b.tentative)
	b.tentative = true
	var summands []expr.Ref
	for k := range count {
		summand, err := b.summand(f, in, from+k*step)
		if err != nil {
			break
		}
		summands = append(summands, summand)
	}
	return summands
}

// require adds a condition on the parameters, worded with the line of at and a bound.
func (b *builder) require(holds expr.Ref, format string, at span, bound int) {
	known := slices.ContainsFunc(b.conditions, func(c Condition) bool { return c.Formula == holds })
	if known || b.onlyChecking {
		return
	}
	line, _ := at.place()
	b.conditions = append(b.conditions, Condition{Text: fmt.Sprintf(format, line.number, bound), Formula: holds})
}

// truncated drops the fraction, as C's conversion to int does.
func truncated(g *expr.Graph, x expr.Ref) expr.Ref {
	up := g.Unary(expr.Neg, g.Unary(expr.Floor, g.Unary(expr.Neg, x)))
	return g.If(g.Binary(expr.Less, x, expr.Zero), up, g.Unary(expr.Floor, x))
}
