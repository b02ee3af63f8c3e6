package system_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// signCase is a model with the values in its file.
type signCase struct {
	*system.Definition
	file              *odefile.File
	start, parameters []float64
}

func readSignCase(t testing.TB, source string) signCase {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(strings.ReplaceAll(source, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	c := signCase{Definition: &system.Definition{Graph: f.Graph, Rates: f.Rates, Discrete: f.Discrete}, file: f}
	for _, q := range f.States {
		c.Population = append(c.Population, q.Population)
		c.start = append(c.start, q.Value)
	}
	for _, q := range f.Parameters {
		c.parameters = append(c.parameters, q.Value)
	}
	return c
}

func (c signCase) proved(free ...int) string {
	names := ""
	for i, kept := range c.NonNegative(c.start, c.parameters, free...) {
		if kept {
			names += c.file.States[i].Name
		}
	}
	return names
}

const seir = "s'=m-b*s*i-m*s;e'=b*s*i-(m+g)*e;i'=g*e-(m+2)*i;par m=0.02,b=9,g=3"

func TestNonNegativeStates(t *testing.T) {
	for source, want := range map[string]string{
		seir:                "sei",
		seir + ";init e=-1": "s",
		"x'=x*(1-x)-x*y/(x+y);y'=y*(x/(x+y)-0.3)":       "xy",
		"x'=x*(1-x)-x*y;y'=y*(1-y/x)":                   "xy",
		"x'=x*ln(5/x)":                                  "x",
		"x'=-x*ln(x)":                                   "x",
		"x'=1-sqrt(x)":                                  "x",
		"x'=(1-u)*y-x;y'=u*x-y;par u=0.4":               "xy",
		"x'=(1-u)*y-x;y'=u*x-y;par u=1.4":               "",
		"x'=2/(1+y^n)-x;y'=x^n/(1+x^n)-y;par n=2.5":     "xy",
		"x'=1-0.9*y/(2+y)-x;y'=1-exp(-x)-y":             "xy",
		"x'=1+0.5*sin(t)-x":                             "x",
		"x'=1+1.5*sin(t)-x":                             "",
		"x'=-min(x,y);y'=max(0,1-x)-y":                  "xy",
		"v'=-1-v;x'=abs(v)+v^2+heav(v)-x":               "x",
		"v'=-1-v;w'=(0.5*(1+tanh(v))-w)*cosh(v)":        "w",
		"x'=if(y>1)then(y-1)else(0)-x;y'=-y":            "xy",
		"x'=x*(1-x)-0.1*(x>0)":                          "x",
		"x'=x*(1-x)-0.1*heav(x)":                        "",
		"x'=x*(1-x)-h;par h=0":                          "x",
		"x'=x*(1-x)-h;par h=0.1":                        "",
		"x'=x*(1-0.1/x)":                                "",
		"x'=-x/(k+x);par k=0":                           "",
		"x'=-x*exp(-ln(x))":                             "",
		"x'=-(x!=0)":                                    "",
		"x'=if(x)then(-1)else(0)":                       "",
		"x'=-sqrt(abs(x))":                              "",
		"x'=y;y'=z;z'=-1":                               "",
		"x'=y;y'=-1;#: state y population":              "xy",
		"x'=x-x^3;init x=-0.5":                          "",
		"x'=10*(y-x);y'=28*x-y-x*z;z'=x*y-z":            "",
		"x(t+1)=x*exp(2*(1-x))":                         "x",
		"x(t+1)=2*x*exp(-y);y(t+1)=x*(1-exp(-0.5*y))":   "xy",
		"x(t+1)=3.5*x*(1-x)":                            "",
		"x(t+1)=max(0,3.5*x*(1-x))":                     "x",
		"x(t+1)=x*exp(1-x-y);y(t+1)=y*(1-y)+x;init y=1": "x",
		"x'=max(-1,sqrt(y))-x;y'=-1":                    "",
		"x'=y-x/(1+(y/x)^2);y'=x-y/(1+(x/y)^2)":         "xy",
		"x'=-1/(1+1/x)-1/(2+x)":                         "",
	} {
		if got := readSignCase(t, source).proved(); got != want {
			t.Errorf("%s: proved %q, want %q", source, got, want)
		}
	}
}

func TestAFreeParameterMayTakeAnyValue(t *testing.T) {
	c := readSignCase(t, "x'=r*x-x*y;y'=m-y;par r=1,m=1")
	if byRate, byInflow := c.proved(0), c.proved(1); byRate != "xy" || byInflow != "x" {
		t.Errorf("proved %q for any r and %q for any m", byRate, byInflow)
	}
}

func randomFormula(random *rand.Rand, depth int) string {
	leaves := strings.Fields("x y z x y z t 0 1 2 0.5 (-1) a")
	if depth == 0 || random.IntN(6) == 0 {
		return leaves[random.IntN(len(leaves))]
	}
	forms := strings.Fields(`(A+B) (A+B) (A-B) (A-B) (A*B) (A*B) (A*B) (A/B) (A^B) (A^2) (-A) (A/(A+B)) (B*A/(C+A))
		exp(A) ln(A) sqrt(A) abs(A) heav(A) sign(A) min(A,B) max(A,B) sin(A) tanh(A) cosh(A) erfc(A) flr(A) mod(A,B)
		(A<B) (A==B) (if(A)then(B)else(C)) (if(A>B)then(A-B)else(C)) (if(A<=B)then(-A)else(B))`)
	var operands []string
	for _, name := range []string{"A", "B", "C"} {
		operands = append(operands, name, randomFormula(random, depth-1))
	}
	return strings.NewReplacer(operands...).Replace(forms[random.IntN(len(forms))])
}

// randomValue favours the values at which formulas have corners.
func randomValue(random *rand.Rand, nonNegative bool) float64 {
	v := math.Exp(2 * random.NormFloat64())
	if random.IntN(3) == 0 {
		v = float64(random.IntN(5)) / 2
	}
	if nonNegative || random.IntN(2) == 0 {
		return v
	}
	return -v
}

func TestNoSampleContradictsAProof(t *testing.T) {
	const models, samples, fewestProofs = 3000, 60, 1500
	random := rand.New(rand.NewPCG(1, 2))
	proofs := 0
	for k := range models {
		left := []string{"'", "(t+1)"}[k%2]
		source := "par a=0.3"
		for _, name := range []string{"x", "y", "z"} {
			source += fmt.Sprintf(";%s%s=%s", name, left, randomFormula(random, 3))
		}
		c := readSignCase(t, source)
		kept := c.NonNegative(c.start, c.parameters)
		for i, isKept := range kept {
			if !isKept {
				continue
			}
			proofs++
			if at := c.counterexample(random, kept, i, samples); at != nil {
				t.Fatalf("%s: state %d falls below zero at %v", source, i, at)
			}
		}
	}
	if proofs < fewestProofs {
		t.Errorf("only %d proofs were tested", proofs)
	}
}

// counterexample returns inputs at which a state leaves the set, or nil. A point at which the formula
// is not finite lies outside the proof.
func (c signCase) counterexample(random *rand.Rand, kept []bool, state, samples int) []float64 {
	program := c.Graph.Compile(c.Rates[state:state+1], c.file.Inputs())
	copy(program.In[c.file.ParameterInput(0):], c.parameters)
	result := make([]float64, 1)
	for range samples {
		for i, isKept := range kept {
			program.In[i] = randomValue(random, isKept)
		}
		program.In[c.file.TimeInput()] = randomValue(random, false)
		if !c.Discrete {
			program.In[state] = 0
		}
		if program.Run(result) && result[0] < 0 {
			return program.In
		}
	}
	return nil
}

func BenchmarkNonNegative(b *testing.B) {
	c := readSignCase(b, seir)
	for b.Loop() {
		c.NonNegative(c.start, c.parameters)
	}
}
