package odefile

import (
	"strings"
	"testing"
)

func TestLooseLinesOpenWithAWarning(t *testing.T) {
	for source, want := range map[string]struct {
		rate    float64
		warning string
	}{
		"x'=1\nthe model of Smith (1990)": {1, "2:1: this line is no equation"},
		"x'=1\n-----":                     {1, "start a comment with #"},
		"x'=1\n// a note":                 {1, "start a comment with #"},
		"x'=1\na simple model":            {1, "start a comment with #"},
		"x'=1\nParameters from Table 2":   {1, "start a comment with #"},
		"x'=1\n + 2*x":                    {1, `end that one with \`},
		"x'=1\ny prime = -y":              {1, "an equation such as"},
		"dynamics of prey\nx'=1":          {1, "XPPAUT takes it for done"},
		"x'=1\nboundry x-1":               {1, "passed over"},
		"x'=a\npar a=0.5[0,3]":            {0.5, "2:10: a is 0.5, and [0,3] is passed over"},
		"x'=a+b\npar a=2 [0, 3],b=1":      {3, "[0, 3] is passed over"},
		"x'=a\npar a=-5mV":                {-5, "mV is passed over"},
		"x'=t<stop\npar stop=inf":         {1, "stop is taken as 1e+30"},
		"x'=1+meth\npar meth=euler":       {1, "an option belongs on an @ line"},
		"x'=a\npar1-3 a=0.5":              {0.5, "2:5: -3 is taken as part of the keyword"},
		"x'=1+x\nparam x(0)=2":            {1, "write init x=2"},
		"x'=2b+1e1\npar 2b=3":             {13, "2b is taken as one name"},
		"x'=a+b\npar a=1 (mV), b=2":       {3, "(mV) is passed over"},
		"x'=a\npar a=1 // per day":        {1, "// per day is passed over"},
		"x'=1\n! a note":                  {1, "start a comment with #"},
		"x'=1\nt is time":                 {1, "start a comment with #"},
		"dx/dz=g.Na\npar g.Na=4":          {4, "taken as dx/dt"},
		"x'=x\nx (0)=2":                   {2, "XPPAUT would miss this start"},
		"x'=x\nx(0) = -3":                 {-3, "XPPAUT would read 0"},
		"x'=x\nx(0)=-2*exp(t)":            {-2, "x starts at -2"},
		"x'=f(2,3)\nf(u, k)=k*u\npar k=9": {6, "2:6: k is the argument here"},
		"1\nv x=2\np a=3\no a*x\nd":       {6, "old format"},
	} {
		f := parse(t, source)
		expectEqual(t, source, evaluate(f, f.Rates, 0)[0], want.rate)
		if len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], want.warning) {
			t.Errorf("%q: got %q, want %q", source, f.Warnings, want.warning)
		}
	}
}

func TestAMistypedEquationIsAnError(t *testing.T) {
	for _, typo := range []string{"y' -y", "dy/dt -y", "dy dt=-y", "y(t+1) y", `y"=-y`, "y`=-y", "'y=-y", "-y/2"} {
		expectEqual(t, typo, fault(t, "x'=1\n"+typo).Line, 2)
	}
}

func TestTheOldFormat(t *testing.T) {
	f := parse(t, `4 equations
		# a comment
		variables x=1,y=2
		fixed g
		aux total
		par a=3
		user f 2 arg1*arg2
		o f(a,g)
		o -x
		o x+y
		o x+y
		o 7
		b x-x'
		done`)
	expectEqual(t, "rates", evaluate(f, f.Rates, 0), []float64{9, -1})
	expectEqual(t, "aux", evaluate(f, f.Aux, 0), []float64{3, 7})
	expectEqual(t, "equations", f.Equations, []string{
		"f(arg1,arg2)=arg1*arg2", "x'=f(a,g)", "y'=-x", "g=x+y", "aux total=x+y", "aux aux2=7",
	})
	expectRefusal(t, "2\nv x,y\no 1\nd", "needs 2 lines that start with o, but has 1")
	expectRefusal(t, "1\nv x\ni 1\nd", "Volterra")
}

func TestErrorsNameTheTrueCause(t *testing.T) {
	for source, want := range map[string]string{
		"x'=1\ninit x=x0\npar x0=2":                          "write x=2",
		"x'=b\npar b=a\npar a=2":                             "write !b=a",
		"## Set file for a.ode\n2   Number of equations and": "an XPPAUT .set file",
		"<?xml version=\"1.0\"?>\n<sbml level=\"2\">":        "an SBML file",
		"x'=2sin(x)": "1:5: an operator is missing",
	} {
		expectRefusal(t, source, want)
	}
}

func TestLooseValuesAreSavedAsXPPAUTReadsThem(t *testing.T) {
	editor, err := parse(t, "x'=a\npar a=0.5[1,3],b=inf\nx(0) = 3\n").Edit()
	if err != nil {
		t.Fatal(err)
	}
	editor.SetValue("a", 2)
	editor.SetValue("x", -3)
	saved, err := editor.Bytes()
	expectEqual(t, "error", err, nil)
	expectEqual(t, "saved", string(saved), "x'=a\npar a=2,b=inf\nx(0) =-3\n")
}
