package odefile

import (
	"math"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

const (
	largestNumber = math.MaxFloat64
	// standInForInfinity is beyond any model's scale, while its tenth power is still a number.
	standInForInfinity = 1e30
)

// plainNumber reads a decimal number, but not the inf, nan and hexadecimal that ParseFloat also takes.
func plainNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && strings.Trim(text, digits+".eE+-") == ""
}

// number reads an item's value. XPPAUT reads only the first number of 1/4; the whole is meant.
func (r *reader) number(it item) (float64, error) {
	if it.value.empty() {
		return 0, nil
	}
	if value, ok := plainNumber(it.value.String()); ok {
		if value < 0 && it.hidesSign() {
			r.warn(it.value, "%s starts at %g; XPPAUT would read 0, unless you remove the space after =",
				it.name, value)
		}
		return value, nil
	}
	if value, isLoose := r.looseNumber(it); isLoose {
		return value, nil
	}
	f, err := r.parseFormula(it.value)
	if err != nil {
		return 0, err
	}
	value, constant := constantValue(f)
	switch {
	case !constant && it.history && r.resolves(f):
		return r.historyStart(it), nil
	case !constant:
		return 0, r.notANumber(it)
	case math.IsNaN(value), math.IsInf(value, 0):
		return 0, r.errorAt(it.value, "%s is not a finite number", it.value)
	}
	r.warn(it.value, "%s=%s is taken as %g; XPPAUT would read only its first number", it.name, it.value, value)
	return value, nil
}

// hidesSign reports whether the item is a line x(0)= with a space after the =, where XPPAUT misses a minus sign.
func (it item) hidesSign() bool {
	return it.history && strings.HasSuffix(it.value.line.text[:it.value.from], " ")
}

// looseNumber reads what XPPAUT makes a number of, and no formula could mean otherwise:
// 0.5[0,3], 5mV, and for a parameter inf or a word.
func (r *reader) looseNumber(it item) (value float64, isLoose bool) {
	unsigned := it.value.trimLeft("+-")
	tail := unsigned.skip(numberLength(unsigned.String()))
	value, startsWithNumber := plainNumber(it.value.line.slice(it.value.from, tail.from).String())
	_, level := operatorAt(tail.String())
	switch word := unsigned.lower(); {
	case startsWithNumber && tail.hasPrefix("["):
		r.warn(tail, "%s is %g, and %s is passed over, though XPPAUT joins its first number to the value; "+
			"for a slider's range write #: param %[1]s range=LOW:HIGH", it.name, value, tail)
		return value, true
	case startsWithNumber && level == noOperator && !it.history:
		r.warn(tail, "%s is %g, and %s is passed over, as in XPPAUT", it.name, value, tail)
		return value, true
	case it.kind != parameterItem, word == "nan", word == "pi":
		return 0, false
	case word == "inf", word == "infinity":
		value = standInForInfinity
		if it.value.hasPrefix("-") {
			value = -value
		}
		r.warn(it.value, "%s is taken as %g, since values must be finite", it.name, value)
		return value, true
	case it.value.isName() && r.symbols[word] == nil:
		r.wordValues = append(r.wordValues, it)
		r.warn(it.value, "%s is no number, so %s is 0, as in XPPAUT; an option belongs on an @ line", it.value, it.name)
		return 0, true
	}
	return 0, false
}

// notANumber reports a value that holds names, with advice that suits its line.
func (r *reader) notANumber(it item) error {
	if it.kind == parameterItem {
		return r.errorAt(it.value, "%[1]s is not a number; for a quantity that depends on parameters, "+
			"take %[2]s off this line and write !%[2]s=%[1]s", it.value, it.name)
	}
	if value, known := r.presentValue(it.value); known {
		return r.errorAt(it.value, "%s is not a number, and no formula is evaluated here; write %s=%g",
			it.value, it.name, value)
	}
	return r.errorAt(it.value, "%s is not a number, and no formula is evaluated here; give one", it.value)
}

// presentValue evaluates a formula of the parameters, once the equations are built.
func (r *reader) presentValue(s span) (value float64, known bool) {
	f, err := r.parseFormula(s)
	if err != nil || r.file.Graph == nil {
		return 0, false
	}
	b := r.newBuilder(expr.NewGraph())
	ref, err := b.formula(f, scope{})
	if err != nil || !b.usesOnlyParameters([]expr.Ref{ref}) {
		return 0, false
	}
	value = b.valuesNow([]expr.Ref{ref}, nil)[0]
	return value, math.Abs(value) <= largestNumber
}

// historyStart is what XPPAUT makes of x(0)=formula: the number that the formula starts with, or else 0.
func (r *reader) historyStart(it item) float64 {
	text := it.value.String()
	sign := min(countLeading(text, "-"), 1)
	value, _ := plainNumber(text[:sign+numberLength(text[sign:])])
	if math.IsInf(value, 0) {
		value = 0
	}
	advice := "give a number"
	if it.kind == pastItem {
		advice = "it is the past, so give the start with a later init line"
	}
	r.warn(it.value, "%s starts at %g, as in XPPAUT, which does not evaluate a formula here; %s",
		it.name, value, advice)
	return value
}
