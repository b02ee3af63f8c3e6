package dynamics_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"

	"github.com/nullcline/nullcline/dynamics"
)

func rateAtStart(t testing.TB, m *dynamics.Model) []float64 {
	t.Helper()
	rate := make([]float64, len(m.States))
	must(m.Rule(m.Default.Values))(t)(m.Default.Values.Start, rate)
	return rate
}

// The values are what XPPAUT 6.11 gives, where it accepts the formula.
func TestFormulasMeanWhatTheyDoInXPPAUT(t *testing.T) {
	for formula, want := range map[string]struct {
		value float64
		warns bool
	}{
		"2^3^2":                       {64, true},
		"2+2<3":                       {3, true},
		"2*3<4":                       {2, true},
		"-1<0":                        {0, true},
		"3<2^2":                       {0, true},
		"(2+2)<3":                     {0, false},
		"-2^2":                        {-4, false},
		"2**3":                        {8, false},
		"2^-1":                        {0.5, false},
		"2*-3":                        {-6, false},
		"+2":                          {2, false},
		"6/2*3":                       {9, false},
		"1|0&0":                       {1, false},
		"2|0+3":                       {4, false},
		"1==1&2==2":                   {1, false},
		"2!=3":                        {1, false},
		"not(0)+1":                    {2, false},
		"if(0.5)then(2)else(3)+1":     {3, false},
		"2*IF(0) THEN (2) ELSE (3)^2": {18, false},
		"heav(0)":                     {1, false},
		"sign(0)":                     {0, false},
		"mod(-1,3)":                   {2, false},
		"mod(5,-3)":                   {2, false},
		"flr(-1.5)":                   {-2, false},
		"ceil(1.5)":                   {2, false},
		"log(exp(2))":                 {2, false},
		"log10(1e3)":                  {3, false},
		"max(1,2)-min(1,2)":           {1, false},
		"atan2(1,1)*4/pi":             {1, false},
		".5e+01":                      {5, false},
		"besselj(1,2)":                {0.5767248078, false},
		"besseli(1,2)":                {1.590636855, false},
		"lgamma(3)":                   {0.6931471806, false},
	} {
		m, _ := parse(t, "x'="+formula)
		again, _ := parse(t, string(must(m.Format(m.Default))(t)))
		got := rateAtStart(t, m)[0]
		warns := m.Warnings != nil
		if !near(got, want.value, 1e-9) || warns != want.warns {
			t.Errorf("%s: got %g with warnings %v, want %+v", formula, got, m.Warnings, want)
		}
		if saved := rateAtStart(t, again)[0]; saved != got {
			t.Errorf("%s: got %g, but %g after saving", formula, got, saved)
		}
	}
}

const plainFile = "# café\npar a=2,b=-0.5\ninit x=1,y=3\nx'=a*x-y\ny'=b*x\n@ total=5\ndone\n"

func TestFilesAsPeopleWriteThem(t *testing.T) {
	want := dynamics.Values{Parameters: []float64{2, -0.5}, Start: []float64{1, 3}, Time: 5}
	for name, source := range map[string]string{
		"CRLF":          strings.ReplaceAll(plainFile, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(plainFile, "\n", "\r"),
		"BOM":           "\ufeff" + plainFile,
		"UTF-16":        must(utf16.UTF16(utf16.LittleEndian, utf16.UseBOM).NewEncoder().String(plainFile))(t),
		"bare UTF-16BE": must(utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM).NewEncoder().String(plainFile))(t),
		"Latin-1":       must(charmap.ISO8859_1.NewEncoder().String(plainFile))(t),
		"from a PDF":    strings.NewReplacer("-", "−", "'", "′", " ", "\u00a0").Replace(plainFile),
		"upper case":    strings.ToUpper(plainFile),
		"after the end": plainFile + "any [text] at all (",
		"loose lists": "params a = 2 ;  b= -0.5,\ni x = 1\ty=3;\n" +
			"x' = a * x - y ;\ny '= b*x\n@ total = 5 , meth=rk4, but=run:ig\n",
		"dx/dt":     "p a=2 b=-.5\nx(0)=1\ny(0) = 3\ndX/dT=a*x-y # prey\ndy / dt = b*x % predator\n@total=5\nd",
		"continued": "par a=2,\\\n b=-0.5\ninit x=1,y=3\nx'=a*x\\ \n  -y\ny'=b*x\n@ total=5",
		"defined later": "x'=f(x,a)-z\ny'=c*x\nf(u,y)=u*y\nz=y\n!c=b*one\n" +
			"num one=1\npar a=2,b=-0.5\ninit x=1,y=3\n@ total=5",
		"name clashes": "p d=2,dx=-0.5\np'=d*p-i\ndi/dt=dx*p\ni p=1,i=3\n@ total=5\nd\n",
		"passed over":  "% note\n\" a tour\nb x-1\nbdry y'\nonly x\n" + plainFile,
	} {
		m, v := parse(t, source)
		if !v.Equal(want) {
			t.Errorf("%s: values %v, want %v", name, v, want)
		}
		if rate := rateAtStart(t, m); !slices.Equal(rate, []float64{-1, -0.5}) {
			t.Errorf("%s: rate %v", name, rate)
		}
		if m.Warnings != nil {
			t.Errorf("%s: warnings %v", name, m.Warnings)
		}
	}
}

func TestSurprisesAreWarnedOf(t *testing.T) {
	for source, want := range map[string]float64{
		"par a=1/4\nx'=a":                 0.25,
		"x'=x\ninit x=2*3":                6,
		"par a\nx'=a+1":                   1,
		"par a=4\nx(0)=a\nx'=x+1":         1,
		"x'=a\na=b\nb=2":                  2,
		"x'=1\n# note \\\nswallowed line": 1,
		"x'=a\npar a=1\nset s {aa=2}":     1,
	} {
		m, _ := parse(t, source)
		if len(m.Warnings) != 1 || rateAtStart(t, m)[0] != want {
			t.Errorf("%q: rate %v, warnings %v", source, rateAtStart(t, m), m.Warnings)
		}
	}
}

func TestErrorsNameTheirCauseAndPlace(t *testing.T) {
	var manyStates, doubling strings.Builder
	for i := range 2001 {
		fmt.Fprintf(&manyStates, "x%d'=1\n", i)
	}
	doubling.WriteString("f0(x)=sin(x)\n")
	for i := range 60 {
		fmt.Fprintf(&doubling, "f%d(x)=f%[2]d(f%[2]d(x))\n", i+1, i)
	}
	for _, c := range []struct{ source, want string }{
		{"par alpha=1\nx'=alpah*x", "test.ode:2:4: unknown name \"alpah\"; did you mean \"alpha\"?"},
		{"x'=1+\\\n  2*(x", "test.ode:2:5: this ( is never closed; add a )\n      2*(x\n        ^"},
		{"x'=2x", "1:5: an operator is missing"},
		{"x'=sinn(x)", `did you mean "sin"`},
		{"x'=max(x)", "takes 2 argument(s), not 1"},
		{"par r=1\nx'=r(1-x)", "write r*(...)"},
		{"x'=x%2", "mod(a,b)"},
		{"par a=0,5\nx'=a", "decimals take a point"},
		{"par a=1e999\nx'=a", "too large"},
		{"par a=nan\nx'=a", "not a number"},
		{"par h=1,H=2\nx'=h", "already defined on line 1"},
		{"par T=1\nx'=T", "reserved"},
		{"x'=1\ninit z=1", `unknown state "z"`},
		{"x'=1\nintit x=1", `did you mean "init"`},
		{"x''=1", "first-order"},
		{"f(x)=g(x)\ng(x)=f(x)\nx'=f(x)", "recursion"},
		{"a=a+1\nx'=1", "recursion"},
		{"# nothing", "no equation"},
		{"x'=1\n@ total=-1", "must be positive"},
		{"x'=a\npar a=2\n#: param a domain=[0,1]", "at most 1"},
		{"#: format 99\nx'=1", "newer nullcline"},
		{"x'=1\nmarkov z 2", "2:1: Markov"},
		{"u(t)=int{exp(-t)#u}", "Volterra"},
		{"x'=1\ntable f f.tab", "2:9: cannot read the table f.tab"},
		{"x[1..n]'=1", "a range is [1..9]"},
		{"x'=y\n0=y+x", "2:1: algebraic"},
		{"x'=1\n#include other.ode", "#include"},
		{manyStates.String(), "2000 states"},
		{"x'=" + strings.Repeat("(", 300) + "x" + strings.Repeat(")", 300), "limit of 200"},
		{"x'=" + strings.Repeat("-", 100_000) + "x", "limit of 200"},
		{doubling.String() + "x'=f60(x)", "expand beyond"},
		{strings.Repeat("#\n", 1<<20), "1 MB"},
	} {
		_, err := dynamics.Parse("test.ode", []byte(c.source))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.source, err, c.want)
		}
	}
}

func TestOptionsAndSets(t *testing.T) {
	m, _ := parse(t, `v'=i-v
		w'=v-w
		par i=0.1,k=-3
		@ xp=w,yp=v,xlo=-2,xhi=2,parmin=-0.5,parmax=0.5
		set hot {i=1, w=2 total=7,dt=.1}
		" {k=1} One.
		" {i=2} Two.`)
	hot := must(m.Preset("HOT"))(t).Values
	if !hot.Equal(dynamics.Values{Parameters: []float64{1, -3}, Start: []float64{0, 2}, Time: 7}) {
		t.Errorf("preset %v", hot)
	}
	if !slices.Equal(m.Tour[1].Values.Parameters, []float64{2, 1}) {
		t.Errorf("tour %v", m.Tour)
	}
	got := []dynamics.Range{m.Parameters[0].Range, m.Parameters[1].Range, m.States[1].Range}
	if !slices.Equal(got, []dynamics.Range{{Min: -0.5, Max: 0.5}, {Min: -10, Max: 10}, {Min: -2, Max: 2}}) {
		t.Errorf("ranges %v", got)
	}
	if m.Default.Display.X != "w" {
		t.Errorf("display %+v", m.Default.Display)
	}
}

func TestInferredRanges(t *testing.T) {
	for lines, want := range map[string]dynamics.Range{
		"par a=0":                                  {Min: -1, Max: 1},
		"par a=0.3":                                {Min: 0, Max: 1},
		"par a=0.3\nset s {a=-4}":                  {Min: -10, Max: 10},
		"par a=3\n@ parmax=1":                      {Min: 0, Max: 10},
		"par a=0.6\n#: param a domain=(0,1]":       {Min: 0.01, Max: 1},
		"par a=2\n#: param a integer domain=(0,4)": {Min: 1, Max: 3},
	} {
		m, _ := parse(t, "x'=a\n"+lines)
		if got := m.Parameters[0].Range; got != want {
			t.Errorf("%q: got %v, want %v", lines, got, want)
		}
	}
}

func TestAllowedShrinksASweep(t *testing.T) {
	for mark, want := range map[string]dynamics.Range{
		"param a log":          {Min: -100, Max: 300},
		"param a integer":      {Min: -95, Max: 105},
		"param a domain=[0,9]": {Min: 0, Max: 9},
		"param a domain=(1,9)": {Min: 3, Max: 7}, // a two-hundredth of the sweep inside each open end
		"param a domain=(4,6)": {Min: 5, Max: 5},
		"require a<20":         {Min: -100, Max: 18},
	} {
		m, v := parse(t, "x'=a\npar a=5\n#: "+mark)
		sweep := dynamics.Sweep{Range: dynamics.Range{Min: -100, Max: 300}}
		if got := m.Allowed(v, sweep).Range; got != want {
			t.Errorf("%s: got %v, want %v", mark, got, want)
		}
	}
}

func TestTextIsTheWholeDecodedFile(t *testing.T) {
	m, _ := parse(t, "# caf\xe9\r\nx'=1\r\ndone\r\nafter the end")
	if want := "# café\nx'=1\ndone\nafter the end"; m.Text() != want {
		t.Errorf("got %q, want %q", m.Text(), want)
	}
}

// FuzzParse checks that any bytes give an error or a model that survives being saved, and that
// no control character gets into what is shown.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		plainFile,
		lorenz,
		coral,
		"x(t+1)=if(x<1)then(2*x)else(-x)\naux a.b=x\x1b[2J",
		"#: title \x1b]0;x\a\nx'=1\n\" {x=2,view=regimes} \u009b go",
		"f(a,b)=a^-b\nx'=f(x,not 2)!=ceil(t)\nset s {x=1}\n" +
			"#: state x population range=0:1 domain=[0,inf) | prey\n#: require 1<2\n@ t0=1,xp=x,xlo=-1",
		"x'=0\n%:state\n%include other.ode",
		"x'=0\naux a%=0",
		"x'=0\nset \\{x=0}",
		"\ufeff#: view log=on\r#: base a=3 t=2\rpar a b=1\\\r2,\u200bc=−1/4\rx(0)=\rx'=a\\",
		"\xff\xfex\x00'\x00=\x001\x00\n\x00i\x00 \x00x\x00",
		"x'=-delay(x,tau)+s*w+ran(1)*normal(0,1)\nwiener w\npar tau=1,s=.1\nx(0)=1-t\n@ delay=2,t0=3",
		"x'=1\nglobal 1 x-1 {x=0;a=a+1}\nglobal 0 t {x=ran(1)}\npar a=1\n#: period 2*a\n#: time year",
		"x'=f(t)+g(x)\ntable f % 11 0 10 a*t+ran(1) # rain\ntable g i2,0,1,5,6\npar a=1",
		"x[1..3]'=a[j]*x[j]-sum(0,n)of(shift(x1,i'))\npar a[1..3]=0.[j],b[j]=1\npar n=2\nx[1..2](0)=n*[j]\ni x[2..3]=1",
		"%[3..1]\nx[j]'=del_shft(x3,mod([j],n),1)+w[j]\nwiener w[j]\npar a[j]=1\nx[j](0) = -1\n%\npar n=3",
		"%[1..2]\nx[j]'=a[j]\npar a[j]=[j*2]\ninit x[j]=1\n#: state x[j] | patch\n%\nglobal 1 x[1..2]-9 {x[j]=0}",
		"stray text\nx'=2b*f(1,2)\npar1-3 2b=0.5[0,3],stop=inf,meth=euler (mV)\nparam x(0)=2\nf(u, stop)=u\nboundry x",
		"2\nv x=1\nf g\na y\np a=2\nu h 1 arg1\no h(g)\no a*x\no x\nd",
		"x\x00'\x00=\x000\x00#\x000",
		"x'=0\n\" step\n@ xp=(x",
		"# \xe9\x81\r\nx'=1\r\ninit x(0) x=2\r\n@ total=1,total=2\r\nd\r\n\x1a",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := dynamics.ParseWithFiles("fuzz.ode", data, anyTable)
		if err != nil {
			expectPrintable(t, err.Error())
			return
		}
		if saved := must(m.Format(m.Default))(t); !bytes.Equal(saved, data) {
			t.Fatalf("nothing changed, but the file became %q", saved)
		}
		if p := allMoved(m); m.Check(p.Values) == nil {
			expectToReadBack(t, m, p)
		}
		expectPrintable(t, fmt.Sprint(m.Title, m.About, m.Equations, m.Warnings))
		expectPrintable(t, fmt.Sprint(m.States, m.Parameters, m.Auxiliaries, m.Presets, m.Tour))
		must(m.Simulate(t.Context(), m.Default.Values, dynamics.Accuracy{MaxSteps: 50}))(t)
	})
}

// anyTable serves a small table by any name, and takes a name with commas for the lines of one.
func anyTable(name string) ([]byte, error) {
	if !strings.Contains(name, ",") {
		name = "s5,0,4,1,4,9,20,22"
	}
	return []byte(strings.ReplaceAll(name, ",", "\n")), nil
}

func expectPrintable(t *testing.T, text string) {
	t.Helper()
	if strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
		t.Fatalf("a control character in %q", text)
	}
}
