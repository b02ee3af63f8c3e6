package odefile

import "strings"

// keep adds a line to the portable copy of the file.
func (r *reader) keep(text string) { r.file.Portable = append(r.file.Portable, text) }

func (r *reader) keepComment(text string) { r.keep(PortableProse(text)) }

// PortableProse makes text safe in a comment or a tour step: XPPAUT joins lines at any backslash.
func PortableProse(text string) string { return strings.ReplaceAll(text, `\`, "/") }

// keepEquation records an equation both as written and in its portable spelling.
func (r *reader) keepEquation(written span, left string, body *formula) {
	r.file.Equations = append(r.file.Equations, written.String())
	if comment := written.line.comment; comment != "" {
		r.keepComment("# " + comment)
	}
	w := formulaWriter{ownCeil: r.symbols["ceil"] != nil}
	w.enclosed(left+"=", body, "")
	r.keep(w.String())
}

// formulaWriter spells a formula so that XPPAUT reads it with the same meaning. XPPAUT lacks
// unary plus, != and ceil, and takes a minus sign only at the start or after a parenthesis.
type formulaWriter struct {
	strings.Builder
	// ownCeil says that the file defines the name ceil itself.
	ownCeil bool
}

// enclosed writes f between two texts, at a place where a minus sign may stand.
func (w *formulaWriter) enclosed(before string, f *formula, after string) {
	w.WriteString(before)
	w.formula(f, true)
	w.WriteString(after)
}

func (w *formulaWriter) formula(f *formula, minusAllowed bool) {
	switch f.kind {
	case numberFormula, nameFormula:
		w.WriteString(f.at.String())
	case groupFormula:
		w.enclosed("(", f.args[0], ")")
	case ifFormula: // its arguments are groups, and bring their own parentheses
		w.enclosed("if", f.args[0], "")
		w.enclosed("then", f.args[1], "")
		w.enclosed("else", f.args[2], "")
	case callFormula:
		w.call(f)
	case unaryFormula:
		w.unary(f, minusAllowed)
	case binaryFormula:
		w.binary(f, minusAllowed)
	}
}

func (w *formulaWriter) call(f *formula) {
	if f.at.lower() == "ceil" && !w.ownCeil {
		w.enclosed("(-flr(-(", f.args[0], ")))")
		return
	}
	w.enclosed(f.at.String()+"(", f.args[0], "")
	for _, arg := range f.args[1:] {
		w.enclosed(",", arg, "")
	}
	w.WriteString(")")
}

func (w *formulaWriter) unary(f *formula, minusAllowed bool) {
	op := f.at.lower()
	switch {
	case op == "+":
		w.enclosed("(", f.args[0], ")")
	case op == "not":
		w.enclosed("(not(", f.args[0], "))")
	case minusAllowed:
		w.WriteString("-")
		w.formula(f.args[0], false)
	default:
		w.enclosed("(", f, ")")
	}
}

func (w *formulaWriter) binary(f *formula, minusAllowed bool) {
	infix := func(op string) {
		w.formula(f.args[0], minusAllowed)
		w.WriteString(op)
		w.formula(f.args[1], false)
	}
	if f.at.String() != "!=" {
		infix(f.at.String())
		return
	}
	w.WriteString("(1-(")
	infix("==")
	w.WriteString("))")
}
