package odefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

type formulaKind int

const (
	numberFormula formulaKind = iota
	nameFormula
	callFormula
	groupFormula
	unaryFormula
	binaryFormula
	ifFormula
)

// formula is a syntax tree. at is the name, number or operator itself.
type formula struct {
	kind  formulaKind
	at    span
	value float64
	args  []*formula
}

// XPPAUT's levels of precedence, all grouping from the left. Comparisons bind as tightly as powers.
const (
	sumLevel = iota + 1
	productLevel
	powerLevel
)

func operatorAt(text string) (length, level int) {
	for _, op := range [...]string{"**", "<=", ">=", "==", "!="} {
		if strings.HasPrefix(text, op) {
			return 2, powerLevel
		}
	}
	if text != "" {
		switch text[0] {
		case '^', '<', '>':
			return 1, powerLevel
		case '*', '/', '&':
			return 1, productLevel
		case '+', '-', '|':
			return 1, sumLevel
		}
	}
	return 0, 0
}

type formulaParser struct {
	*reader
	rest  span
	depth int
}

func (r *reader) parseFormula(s span) (*formula, error) {
	p := &formulaParser{reader: r, rest: s.head(len(strings.TrimRight(s.String(), ";, ")))}
	f, err := p.binary(sumLevel)
	if err == nil && !p.rest.empty() {
		err = p.unexpected()
	}
	return f, err
}

func (p *formulaParser) unexpected() error {
	next, _ := utf8.DecodeRuneInString(p.rest.String())
	name, _ := p.rest.word()
	switch {
	case p.rest.empty():
		return p.errorAt(p.rest, `the formula ends too soon; complete it, or end the line with \ to continue it`)
	case next == ')':
		return p.errorAt(p.rest, "unexpected ); check the parentheses and what stands before this one")
	case next == '%':
		return p.errorAt(p.rest, "unexpected %; write mod(a,b) for a remainder, or # for a comment")
	case next == '=':
		return p.errorAt(p.rest, "unexpected =; write one equation a line, and == to compare")
	case next == ',':
		return p.errorAt(p.rest, "unexpected comma; write decimals with a point, and one equation a line")
	case !name.empty() || next == '(' || next >= '0' && next <= '9':
		return p.errorAt(p.rest, "an operator is missing here; write * to multiply")
	}
	return p.errorAt(p.rest, fmt.Sprintf("unexpected %q; expected a number, a name or (", next))
}

func (p *formulaParser) take(token string) bool {
	text := p.rest.String()
	if len(text) < len(token) || !strings.EqualFold(text[:len(token)], token) {
		return false
	}
	p.rest = p.rest.skip(len(token))
	return true
}

func (p *formulaParser) binary(level int) (*formula, error) {
	left, err := p.operand()
	for err == nil {
		length, next := operatorAt(p.rest.String())
		if next < level {
			return left, nil
		}
		op := p.rest.head(length)
		p.rest = p.rest.skip(length)
		var right *formula
		if right, err = p.binary(next + 1); err == nil {
			left = &formula{kind: binaryFormula, at: op, args: []*formula{left, right}}
			p.warnOfPrecedence(left)
		}
	}
	return nil, err
}

func (p *formulaParser) operand() (*formula, error) {
	if p.depth++; p.depth > maxNesting+1 {
		return nil, p.errorAt(p.rest, fmt.Sprintf("nesting deeper than the limit of %d; name a part of the formula", maxNesting))
	}
	defer func() { p.depth-- }()
	start := p.rest
	name, afterName := start.word()
	switch {
	case p.take("-"), p.take("+"):
		return p.unary(start.head(1))
	case strings.HasPrefix(start.String(), "("):
		return p.group()
	case name.empty():
		return p.number()
	}
	p.rest = afterName
	called := strings.HasPrefix(p.rest.String(), "(")
	switch lower := name.lower(); {
	case lower == "not":
		return p.unary(name)
	case lower == "if":
		return p.conditional(name)
	case called && unsupportedFunction(lower) != "" && p.symbols[lower] == nil:
		return nil, p.refuse(name, unsupportedFunction(lower))
	case called:
		return p.call(name)
	}
	return &formula{kind: nameFormula, at: name}, nil
}

func (p *formulaParser) unary(op span) (*formula, error) {
	arg, err := p.binary(powerLevel)
	if err != nil {
		return nil, err
	}
	f := &formula{kind: unaryFormula, at: op, args: []*formula{arg}}
	p.warnOfPrecedence(f)
	return f, nil
}

func (p *formulaParser) group() (*formula, error) {
	open := p.rest
	if !p.take("(") {
		return nil, p.errorAt(open, "expected (; write if(condition)then(a)else(b)")
	}
	inner, err := p.binary(sumLevel)
	if err != nil {
		return nil, err
	}
	return &formula{kind: groupFormula, at: open, args: []*formula{inner}}, p.closeParenthesis(open)
}

func (p *formulaParser) closeParenthesis(open span) error {
	switch {
	case p.take(")"):
		return nil
	case p.rest.empty():
		return p.errorAt(open, "this ( is never closed; add a )")
	}
	return p.unexpected()
}

func (p *formulaParser) conditional(at span) (*formula, error) {
	f := &formula{kind: ifFormula, at: at}
	for _, keyword := range []string{"", "then", "else"} {
		if !p.take(keyword) {
			return nil, p.errorAt(p.rest, "expected "+keyword+"; write if(condition)then(a)else(b)")
		}
		arg, err := p.group()
		if err != nil {
			return nil, err
		}
		f.args = append(f.args, arg)
	}
	return f, nil
}

func (p *formulaParser) call(name span) (*formula, error) {
	f := &formula{kind: callFormula, at: name}
	open := p.rest
	for more := p.take("("); more; more = p.take(",") {
		arg, err := p.binary(sumLevel)
		if err != nil {
			return nil, err
		}
		f.args = append(f.args, arg)
	}
	return f, p.closeParenthesis(open)
}

func (p *formulaParser) number() (*formula, error) {
	text := p.rest.String()
	n := len(text) - len(strings.TrimLeft(text, "0123456789."))
	if n == 0 {
		return nil, p.unexpected()
	}
	if n < len(text) && (text[n] == 'e' || text[n] == 'E') {
		exponent := text[n+1:]
		if exponent != "" && (exponent[0] == '+' || exponent[0] == '-') {
			exponent = exponent[1:]
		}
		if rest := strings.TrimLeft(exponent, "0123456789"); len(rest) < len(exponent) {
			n = len(text) - len(rest)
		}
	}
	at := p.rest.head(n)
	value, err := strconv.ParseFloat(text[:n], 64)
	if math.IsInf(value, 0) {
		return nil, p.errorAt(at, text[:n]+" is too large; the largest number is about 1e308")
	} else if err != nil {
		return nil, p.errorAt(at, text[:n]+" is not a number; write it like 0.25 or 2.5e-1")
	}
	p.rest = p.rest.skip(n)
	return &formula{kind: numberFormula, at: at, value: value}, nil
}

func (f *formula) isOperator(ops ...string) bool {
	if f.kind == binaryFormula {
		for _, op := range ops {
			if f.at.String() == op {
				return true
			}
		}
	}
	return false
}

func (f *formula) isComparison() bool { return f.isOperator("<", ">", "<=", ">=", "==", "!=") }

// warnOfPrecedence points out where XPPAUT groups operators unlike ordinary mathematics.
func (p *formulaParser) warnOfPrecedence(f *formula) {
	if f.isOperator("^", "**") && f.args[0].isOperator("^", "**") {
		p.warn(f.at, "powers group from the left, as in XPPAUT: a^b^c is (a^b)^c; add parentheses to be sure")
	}
	if f.isOperator("&", "|") || strings.EqualFold(f.at.String(), "not") {
		return
	}
	for _, arg := range f.args {
		if arg.isComparison() {
			p.warn(arg.at, "a comparison binds tighter than arithmetic, as in XPPAUT: a+b<c is a+(b<c); add parentheses to be sure")
		}
	}
}
