package odefile

import "slices"

// markCondition reads a condition on the parameters. Saved format 1 gave it XPPAUT's precedence, and keeps that.
func (r *reader) markCondition(s span) error {
	isFormat1 := slices.ContainsFunc(r.marks, func(mark span) bool { return mark.packed() == "format1" })
	f, err := r.parseCondition(s, !isFormat1)
	if err != nil {
		return err
	}
	if isFormat1 {
		r.file.places.format1Groups = append(r.file.places.format1Groups, f.looseOperands()...)
	}
	ref, err := r.newBuilder(r.file.Graph).formula(f, scope{})
	if err != nil {
		return err
	}
	r.file.Conditions = append(r.file.Conditions, Condition{Text: s.String(), Formula: ref})
	return nil
}

func (r *reader) parseCondition(s span, ordinary bool) (*formula, error) {
	p := &formulaParser{reader: r, rest: s.trimRight(separators), ordinary: ordinary}
	return p.parse()
}

// looseOperands lists the operands within f that ordinary precedence would group otherwise, without parentheses.
func (f *formula) looseOperands() []span {
	var loose []span
	for _, arg := range f.args {
		if f.isOperation() && arg.isOperation() && arg.ordinaryLevel() < f.ordinaryLevel() {
			loose = append(loose, arg.whole)
		}
		loose = append(loose, arg.looseOperands()...)
	}
	return loose
}

func (f *formula) isOperation() bool { return f.kind == unaryFormula || f.kind == binaryFormula }

// ordinaryLevel is how tightly an operation holds together in a condition.
func (f *formula) ordinaryLevel() int {
	switch {
	case f.kind == binaryFormula:
		_, level := operatorAt(f.at.String())
		return ordinaryLevel(f.at.String(), level)
	case f.at.lower() == "not":
		return andLevel
	}
	return powerLevel
}

// parenthesise puts each part in parentheses.
func (e *Editor) parenthesise(parts []span) []splice {
	var splices []splice
	for _, part := range parts {
		first := e.source.replace(part.head(1), "")[0]
		splices = append(splices, splice{from: first.from, to: first.from, text: "("}, e.source.insertAfter(part, ")"))
	}
	return splices
}
