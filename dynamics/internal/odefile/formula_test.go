package odefile

import (
	"math"
	"testing"
)

// Each formula is read once of constants, which fold, and once of parameters, which do not.
func TestPrecedenceAndFunctions(t *testing.T) {
	for formula, want := range map[string]float64{
		"a+b*c":                    14,
		"(a+b)*c":                  20,
		"c-b-a":                    -1,
		"c/a/a":                    1,
		"c/a*b":                    6,
		"a*b^a":                    18,
		"a^b^a":                    64,
		"a**b":                     8,
		"-a^a":                     -4,
		"a^-a":                     0.25,
		"a^-a*c":                   1,
		"a--b":                     5,
		"a+b<c":                    3,
		"c*a<b":                    4,
		"a<b^a":                    1,
		"a>b":                      0,
		"b>=b":                     1,
		"b<=a":                     0,
		"a!=b":                     1,
		"a==b":                     0,
		"a|b&0":                    1,
		"a&b+c":                    5,
		"a+b|0":                    1,
		"not a<b":                  0,
		"not a+b":                  3,
		"if(a>b)then(a)else(b)*c":  12,
		"abs(a-c)*sign(a-c)":       -2,
		"heav(a-a)+heav(-a)":       1,
		"min(a,b)*max(b,c)":        8,
		"ceil(b/a)*10+flr(b/a)":    21,
		"mod(-c,b)":                2,
		"log10(1e+2)+ln(exp(a))":   4,
		"COS(Pi)*A":                -2,
		"1.+.5+25E-2+1e1":          11.75,
		"  a * ( b + sqrt (c) ) ;": 10,
	} {
		for _, keyword := range []string{"number", "par"} {
			f := parse(t, keyword+" a=2,b=3,c=4\nx'="+formula)
			got := evaluate(f, f.Rates, 0)[0]
			agrees := math.Abs(got-want) <= 1e-14
			if !agrees {
				t.Errorf("%s with %s: got %v, want %v", formula, keyword, got, want)
			}
		}
	}
}

func TestPortableSpelling(t *testing.T) {
	for written, want := range map[string]string{
		"dx/dt = -x * -2":             "x'=-x*(-2)",
		"x'=+x":                       "x'=(x)",
		"x'=x!=1":                     "x'=(1-(x==1))",
		"x'=not x":                    "x'=(not(x))",
		"x'=ceil(x)":                  "x'=(-flr(-(x)))",
		"x'=max(-x, -1)":              "x'=max(-x,-1)",
		"x (T+1)=IF(x)THEN(1)ELSE(2)": "x(t+1)=if(x)then(1)else(2)",
	} {
		expectEqual(t, written, parse(t, written).Portable, []string{want})
	}
}

func TestPortableCopyKeepsAllButValues(t *testing.T) {
	f := parse(t, `#: format 1
#: title A\B
% note
ceil(u) = u # mine
x' = ceil(x)
!k = a
aux two x = 2*x
par a=1
num n=2
init x=1
b x-1
set s {a=2}
" step
#: view vary=a`)
	expectEqual(t, "lines", f.Portable, []string{
		"#: title A/B", "# note", "# mine", "ceil(u)=u", "x'=ceil(x)", "!k=a", "aux twox=2*x", "number n=2", "b x-1",
	})
}
