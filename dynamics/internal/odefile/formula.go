package odefile

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

const missingOperator = "an operator is missing here; write * to multiply"

type formulaKind int

const (
	numberFormula formulaKind = iota
	nameFormula
	callFormula
	groupFormula // in parentheses
	unaryFormula
	binaryFormula
	ifFormula
	sumFormula   // its first index, its last, and the summand
	indexFormula // i'
)

// formula is a syntax tree. at is the name, number or operator itself.
type formula struct {
	kind  formulaKind
	at    span
	value float64
	args  []*formula
	// whole is all the text of a unary or binary formula.
	whole span
}

// formulaParser is a recursive-descent parser, with precedence climbing for the binary operators.
type formulaParser struct {
	*reader
	rest  span // what is still to be read
	depth int  // how many operands enclose rest
	// ordinary makes comparisons bind looser than arithmetic, and & and | looser still.
	ordinary bool
}

func (r *reader) parseFormula(s span) (*formula, error) {
	p := &formulaParser{reader: r, rest: s.trimRight(separators)}
	return p.parse()
}

func (p *formulaParser) parse() (*formula, error) {
	f, err := p.binary(orLevel)
	if err != nil {
		return nil, err
	}
	if !p.rest.empty() {
		return nil, p.unexpected()
	}
	return f, nil
}

// unexpected reports what comes next, with a guess at what was meant.
func (p *formulaParser) unexpected() error {
	next, _ := utf8.DecodeRuneInString(p.rest.String())
	name, _ := p.rest.word()
	startsOperand := !name.empty() || startsWithAny(p.rest.String(), digits+"(")
	switch {
	case p.rest.empty():
		return p.errorAt(p.rest, `the formula ends too soon; complete it, or end the line with \ to continue it`)
	case next == ')':
		return p.errorAt(p.rest, "unexpected ); check the parentheses and what stands before this one")
	case next == '%':
		return p.errorAt(p.rest, "unexpected %%; write mod(a,b) for a remainder, or # for a comment")
	case next == '[':
		return p.errorAt(p.rest, indexUsage)
	case next == '=':
		return p.errorAt(p.rest, "unexpected =; write one equation a line, and == to compare")
	case next == ',':
		return p.errorAt(p.rest, "unexpected comma; write decimals with a point, and one equation a line")
	case startsOperand:
		return p.errorAt(p.rest, missingOperator)
	}
	return p.errorAt(p.rest, "unexpected %q; expected a number, a name or (", next)
}

// nextIs reports whether token comes next, in any letter case.
func (p *formulaParser) nextIs(token string) bool {
	text := p.rest.String()
	return len(text) >= len(token) && strings.EqualFold(text[:len(token)], token)
}

// take consumes n bytes and returns them.
func (p *formulaParser) take(n int) span {
	taken := p.rest.head(n)
	p.rest = p.rest.skip(n)
	return taken
}

// since is what has been read from the beginning of start.
func (p *formulaParser) since(start span) span { return start.head(p.rest.from - start.from) }

// binary reads operands joined by operators of the given level or a higher one.
func (p *formulaParser) binary(lowest int) (*formula, error) {
	start := p.rest
	left, err := p.operand()
	if err != nil {
		return nil, err
	}
	for {
		length, level := operatorAt(p.rest.String())
		if p.ordinary {
			level = ordinaryLevel(p.rest.head(length).String(), level)
		}
		if level < lowest {
			return left, nil
		}
		op := p.take(length)
		right, err := p.binary(level + 1)
		if err != nil {
			return nil, err
		}
		left = &formula{kind: binaryFormula, at: op, args: []*formula{left, right}, whole: p.since(start)}
		p.warnOfPrecedence(left)
	}
}

func (p *formulaParser) operand() (*formula, error) {
	if p.depth > maxNesting {
		return nil, p.errorAt(p.rest, "nesting deeper than the limit of %d; name a part of the formula", maxNesting)
	}
	p.depth++
	defer func() { p.depth-- }()
	name, _ := p.rest.word()
	switch {
	case startsWithAny(p.rest.String(), "+-"):
		return p.unary(p.take(1))
	case p.nextIs("("):
		return p.group()
	case name.empty():
		return p.number()
	}
	return p.afterName(p.take(name.length()))
}

// afterName reads the rest of an operand that starts with a name.
func (p *formulaParser) afterName(name span) (*formula, error) {
	word := name.lower()
	switch {
	case word == "not":
		return p.unary(name)
	case word == "if":
		return p.conditional(name)
	case word == "i" && p.nextIs("'"):
		p.take(1)
		return &formula{kind: indexFormula, at: name}, nil
	case !p.nextIs("("):
		return &formula{kind: nameFormula, at: name}, nil
	}
	if feature := unsupportedFunction(word); feature != "" && p.symbols[word] == nil {
		return nil, p.refuse(name, feature)
	}
	f, err := p.call(name)
	if err == nil && word == "sum" && p.nextIs("of") {
		return p.sumCall(f)
	}
	return f, err
}

// unary reads the operand of a sign or of not, which takes in powers: -a^b is -(a^b).
func (p *formulaParser) unary(op span) (*formula, error) {
	level := powerLevel
	if p.ordinary && op.lower() == "not" {
		level = comparisonLevel
	}
	arg, err := p.binary(level)
	if err != nil {
		return nil, err
	}
	f := &formula{kind: unaryFormula, at: op, args: []*formula{arg}, whole: p.since(op)}
	p.warnOfPrecedence(f)
	return f, nil
}

// group reads a formula in parentheses.
func (p *formulaParser) group() (*formula, error) {
	open := p.take(1)
	inner, err := p.binary(orLevel)
	if err != nil {
		return nil, err
	}
	return &formula{kind: groupFormula, at: open, args: []*formula{inner}}, p.closeParenthesis(open)
}

func (p *formulaParser) closeParenthesis(open span) error {
	switch {
	case p.nextIs(")"):
		p.take(1)
		return nil
	case p.rest.empty():
		return p.errorAt(open, "this ( is never closed; add a )")
	}
	return p.unexpected()
}

// conditional reads what follows an if.
func (p *formulaParser) conditional(at span) (*formula, error) {
	const advice = "write if(condition)then(a)else(b)"
	f := &formula{kind: ifFormula, at: at}
	for _, keyword := range []string{"", "then", "else"} { // what stands before each group
		if !p.nextIs(keyword) {
			return nil, p.errorAt(p.rest, "expected %s; %s", keyword, advice)
		}
		p.take(len(keyword))
		if !p.nextIs("(") {
			return nil, p.errorAt(p.rest, "expected (; %s", advice)
		}
		arg, err := p.group()
		if err != nil {
			return nil, err
		}
		f.args = append(f.args, arg)
	}
	return f, nil
}

// call reads the arguments that follow a function's name.
func (p *formulaParser) call(name span) (*formula, error) {
	f := &formula{kind: callFormula, at: name}
	open := p.take(1)
	for {
		arg, err := p.binary(orLevel)
		if err != nil {
			return nil, err
		}
		f.args = append(f.args, arg)
		if !p.nextIs(",") {
			return f, p.closeParenthesis(open)
		}
		p.take(1)
	}
}

func (p *formulaParser) number() (*formula, error) {
	n := numberLength(p.rest.String())
	if n == 0 {
		return nil, p.unexpected()
	}
	at := p.take(n)
	value, err := strconv.ParseFloat(at.String(), 64)
	if math.IsInf(value, 0) {
		return nil, p.errorAt(at, "%s is too large; the largest number is about 1e308", at)
	}
	if err != nil {
		return nil, p.errorAt(at, "%s is not a number; write it like 0.25 or 2.5e-1", at)
	}
	return &formula{kind: numberFormula, at: at, value: value}, nil
}

// numberLength measures the digits and points that text starts with, and their exponent if it has digits.
func numberLength(text string) int {
	mantissa := countLeading(text, digits+".")
	if mantissa == 0 || !startsWithAny(text[mantissa:], "eE") {
		return mantissa
	}
	n := mantissa + 1
	if startsWithAny(text[n:], "+-") {
		n++
	}
	exponentDigits := countLeading(text[n:], digits)
	if exponentDigits == 0 {
		return mantissa
	}
	return n + exponentDigits
}
