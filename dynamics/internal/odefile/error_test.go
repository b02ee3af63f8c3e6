package odefile

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func fault(t *testing.T, source string) *Error {
	t.Helper()
	_, err := Parse("test.ode", []byte(source))
	var e *Error
	if !errors.As(err, &e) {
		t.Fatalf("%.40q: got %v, want an error with a place", source, err)
	}
	return e
}

func TestErrorsPointAtTheFault(t *testing.T) {
	for source, want := range map[string]string{
		"x'=1+":                       "1:6: the formula ends too soon",
		"x'=(1))":                     "1:7: unexpected )",
		"x'=max(1,(2)":                "1:7: this ( is never closed",
		"x'=x%2":                      "1:5: unexpected %; write mod(a,b)",
		"x'=1=2":                      "1:5: unexpected =",
		"x'=0,5":                      "1:5: unexpected comma",
		"x'=2e":                       "1:5: an operator is missing",
		"x'=$":                        "1:4: unexpected '$'",
		"x'=1.2.3":                    "1:4: 1.2.3 is not a number",
		"x'=if x":                     "1:7: expected (",
		"x'=if(x)then(1)":             "1:16: expected else",
		"α'=β":                        `1:4: unknown name "β"`,
		"\r\n\r\n\tx'=y":              `3:5: unknown name "y"`,
		"x'=1+\\\n2+\\\n y":           `3:2: unknown name "y"`,
		"x'=1\nunused=y":              `2:8: unknown name "y"`,
		"x'=z\naux z=1":               "1:4: z is an aux quantity",
		"f(u)=u\nx'=f":                "2:4: f is a function",
		"f(u)=u\nx'=f(1,2)":           "2:4: f takes 1 argument(s), not 2",
		"f(u,U)=u":                    "1:5: the argument U appears twice",
		"f(u,2)=u":                    "1:5: expected an argument's name",
		"x'=1\na=b\nb=a":              "3:3: a is defined in terms of itself",
		"x'=1\n!k=x":                  "2:2: !k may use only parameters",
		"x'=1\n!k=t":                  "2:2: !k may use only parameters",
		"!k'=1":                       "1:2: expected a name",
		"x/dt=1":                      "1:2: cannot read the left side",
		"x' 1":                        "1:2: this equation has no =",
		"  2=x":                       "1:3: cannot read this line",
		"x'=1\n\nX=2":                 "3:1: X is already defined on line 1 as x",
		"aux z":                       "1:5: expected aux name=formula",
		"par a=1,b=":                  "1:11: b has no value",
		"par a=1,b=a":                 "1:11: a is not a number",
		"par a=1/0":                   "1:7: 1/0 is not a finite number",
		"x'=1\ninit x=1, y=1":         `2:11: unknown state "y"`,
		"x'=1\nset s {x=1":            "2:5: expected set name",
		"x'=1\n\" {total=0} Step":     "2:4: total must be positive",
		"x'=1\n#: param x log":        `2:10: unknown parameter "x"`,
		"x'=1\n#: state x range=1:0":  "2:18: expected range=low:high",
		"x'=1\n#: state x domain=0,1": "2:19: expected an interval",
		"x'=1\n#: state x prey":       `2:12: unknown attribute "prey"`,
		"x'=1\n#: require y>0":        `2:12: unknown name "y"`,
		"x'=1\n#: format 3":           "2:11: this file was saved by a newer",
		"x'=y[1]":                     `1:4: unknown name "y1"`,
		"x'=1\n  special k=conv(a,b)": "2:3: special functions",
	} {
		e := fault(t, source)
		got := fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message)
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", source, got, want)
		}
	}
}

func TestLongLinesAndMessagesAreCut(t *testing.T) {
	e := fault(t, "x'="+strings.Repeat("1+", 100)+strings.Repeat("y", 500))
	line := "    ..." + strings.Repeat("1+", 30) + strings.Repeat("y", 40)
	caret := strings.Repeat(" ", strings.Index(line, "y")) + "^"
	expectEqual(t, "column", e.Column, 204)
	expectEqual(t, "quote", e.Quote, line+"\n"+caret)
	expectEqual(t, "length of the message", len(e.Message), 303)
}

func TestWarningsPointAtTheSurprise(t *testing.T) {
	for lines, want := range map[string]string{
		"a=2^3^2":                      "2:6: powers group from the left",
		"a=1+2<3":                      "2:6: a comparison binds tighter",
		"par a=1/4":                    "2:7: a=1/4 is taken as 0.25",
		"par a":                        "2:5: a has no value",
		"x(0)=2.5*t":                   "2:6: x starts at 2.5",
		"a=b\nb=1":                     "2:3: b is defined below a",
		"wiener w\ny'=w\n@ meth=cvode": "4:8: XPPAUT drops or weakens wiener noise",
		"y[1..2]'=delay(y[j],1)\ny[1..2](0)=1\n@ delay=1": "3:1: y1 is 0 before the start",
		"@ dt=-1":        "2:6: a negative dt",
		"@ dt=1,2":       "2:3: part of this @ line",
		"set s {y=1}":    "2:8: y is no parameter",
		"#: preset s":    "2:11: there is no set named s",
		"#: titel A":     `2:4: unknown marked comment "titel"; did you mean "title"?`,
		"# note\\\ny'=1": `2:1: this comment ends in \`,
	} {
		warnings := parse(t, "x'=1\n"+lines).Warnings
		if len(warnings) != 1 || !strings.HasPrefix(warnings[0], "test.ode:"+want) {
			t.Errorf("%q: got %q, want %q", lines, warnings, want)
		}
	}
	many := parse(t, "x'=1\n"+strings.Repeat("@ dt=-1\n", 50))
	expectEqual(t, "number of warnings", len(many.Warnings), maxWarnings)
}
