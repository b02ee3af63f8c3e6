package odefile

import (
	"slices"
	"strings"
)

// The levels of precedence, all grouping from the left. XPPAUT has the last three, and its comparisons bind as
// tightly as powers. The others are for conditions in marked comments, which read as ordinary mathematics.
const (
	noOperator = iota
	orLevel
	andLevel
	comparisonLevel
	sumLevel
	productLevel
	powerLevel
)

// operatorAt gives the length and the level of the binary operator that text starts with.
func operatorAt(text string) (length, level int) {
	for _, op := range [...]string{"**", "<=", ">=", "==", "!="} {
		if strings.HasPrefix(text, op) {
			return len(op), powerLevel
		}
	}
	switch {
	case startsWithAny(text, "^<>"):
		return 1, powerLevel
	case startsWithAny(text, "*/&"):
		return 1, productLevel
	case startsWithAny(text, "+-|"):
		return 1, sumLevel
	}
	return 0, noOperator
}

// ordinaryLevel is the level of an operator in a condition, given its level in XPPAUT.
func ordinaryLevel(op string, level int) int {
	switch {
	case op == "|":
		return orLevel
	case op == "&":
		return andLevel
	case startsWithAny(op, "<>=!"):
		return comparisonLevel
	}
	return level
}

func (f *formula) isOperator(ops ...string) bool {
	return f.kind == binaryFormula && slices.Contains(ops, f.at.String())
}

func (f *formula) isPower() bool      { return f.isOperator("^", "**") }
func (f *formula) isComparison() bool { return f.isOperator("<", ">", "<=", ">=", "==", "!=") }
func (f *formula) isLogical() bool    { return f.isOperator("&", "|") || f.at.lower() == "not" }

// warnOfPrecedence points out where XPPAUT groups operators unlike ordinary mathematics.
func (p *formulaParser) warnOfPrecedence(f *formula) {
	const advice = "add parentheses to be sure"
	if f.isPower() && f.args[0].isPower() {
		p.warn(f.at, "powers group from the left, as in XPPAUT: a^b^c is (a^b)^c; %s", advice)
	}
	if f.isLogical() {
		return
	}
	for _, arg := range f.args {
		if arg.isComparison() && !p.ordinary {
			p.warn(arg.at, "a comparison binds tighter than arithmetic, as in XPPAUT: a+b<c is a+(b<c); %s", advice)
		}
	}
}
