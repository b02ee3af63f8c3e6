package odefile

import "strings"

// portable spells a formula so that XPPAUT reads it with the same meaning. XPPAUT lacks
// unary plus, != and ceil, and takes a minus sign only at the start or after a parenthesis.
func (r *reader) portable(f *formula) string {
	var b strings.Builder
	r.spell(&b, f, true)
	return b.String()
}

func (r *reader) spell(b *strings.Builder, f *formula, atStart bool) {
	enclosed := func(open string, arg *formula, closing string) {
		b.WriteString(open)
		r.spell(b, arg, true)
		b.WriteString(closing)
	}
	switch f.kind {
	case numberFormula, nameFormula:
		b.WriteString(f.at.String())
	case groupFormula:
		enclosed("(", f.args[0], ")")
	case ifFormula:
		enclosed("if", f.args[0], "then")
		enclosed("", f.args[1], "else")
		enclosed("", f.args[2], "")
	case callFormula:
		if f.at.lower() == "ceil" && r.symbols["ceil"] == nil {
			enclosed("(-flr(-(", f.args[0], ")))")
			return
		}
		separator := f.at.String() + "("
		for _, arg := range f.args {
			enclosed(separator, arg, "")
			separator = ","
		}
		b.WriteString(")")
	case unaryFormula:
		switch op := f.at.lower(); {
		case op == "+":
			enclosed("(", f.args[0], ")")
		case op == "not":
			enclosed("(not(", f.args[0], "))")
		case atStart:
			b.WriteString("-")
			r.spell(b, f.args[0], false)
		default:
			enclosed("(", f, ")")
		}
	case binaryFormula:
		op, closing := f.at.String(), ""
		if op == "!=" {
			b.WriteString("(1-(")
			op, closing = "==", "))"
		}
		r.spell(b, f.args[0], atStart)
		b.WriteString(op)
		r.spell(b, f.args[1], false)
		b.WriteString(closing)
	}
}
