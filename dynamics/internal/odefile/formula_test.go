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
