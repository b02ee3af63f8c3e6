package odefile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func values(quantities []Quantity) []float64 {
	var all []float64
	for _, q := range quantities {
		all = append(all, q.Value)
	}
	return all
}

func TestArraysSumsAndShifts(t *testing.T) {
	const three = "\ninit x[1..3]=[j]"
	for source, want := range map[string][]float64{
		"x[1..3]'=[j]*x[j]" + three:                                       {1, 4, 9},
		"dx[3..1]/dt=[j*2]+[j - 1]":                                       {8, 5, 2},
		"x[1..3]'=[j-2]^2":                                                {-1, 0, 1},
		"x[1..2]'=x[j+1]\nx[3]'=x[1]" + three:                             {2, 3, 1},
		"point[1..2]'=a[j]*b[j]\npar a[1..2]=[j],b[j]=0.[j]":              {0.1, 0.4},
		"%[1..2]\n# note\nu[j]'=g[j]\nv[j]'=[j]\ng[j]=-[j]\n%":            {-1, 1, -2, 2},
		"x'=g900\ng0=0\ng[1..900]=g[j-1]+1":                               {900},
		"x[1..3]'=sum(0,[j-1])of(shift(x1,i'))" + three:                   {1, 3, 6},
		"x'=2*sum(1,3)of(i')+sum(3,1)of(1)+100*sum(0.9,1.9)of(1)":         {212},
		"x'=sum(1,2)of(10*i'+sum(1,3)of(i'))":                             {42},
		"x'=sum(1,2)of(f(2))\nf(u)=u*i'":                                  {6},
		"x[1..3]'=f([j])\nf(k)=shift(x1,mod(k,3))" + three:                {2, 3, 1},
		"x'=shift(a,1)+10*shift(a,2)\npar a=1\nnumber n=2\n!d=3\npar b=4": {32},
		"x'=shift(x,1)+shift(g,1)+shift(x,-1)\ng=3\nh=10":                 {113},
		"x'=shift(a,n)\npar a=1,b=2,c=3,n=1.7":                            {2},
		"x[1..3]'=shift(x1,mod([j],n))\npar n=3" + three:                  {2, 3, 1},
		"x[1..3]'=all\nall=sum(0,n-1)of(shift(x1,i'))\npar n=2" + three:   {3, 3, 3},
		"x'=sum(2,3)\nsum(a,b)=a+b":                                       {5},
	} {
		f := parse(t, source)
		expectEqual(t, source, evaluate(f, f.Rates, 100), want)
		expectEqual(t, "warnings of "+source, f.Warnings, nil)
	}
}

func TestASumFollowsAParameterAsFarAsItsArrayGoes(t *testing.T) {
	f := parse(t, "x[1..3]'=all\nall=sum(0,n-1)of(shift(x1,i'))\npar n=2\ninit x[1..3]=[j]")
	for n, want := range map[float64]float64{1: 1, 2.9: 3, 3: 6} {
		f.Parameters[0].Value = n
		expectEqual(t, fmt.Sprint("the sum of ", n), evaluate(f, f.Rates, 0)[0], want)
	}
	expectEqual(t, "condition", f.Conditions[0].Text, "the sum on line 2 to end by 2")
}

func TestAMovingShiftHasNoValueOutsideItsArray(t *testing.T) {
	f := parse(t, "x[1..3]'=shift(x1,t)")
	if rate := evaluate(f, f.Rates, 3)[0]; !math.IsNaN(rate) {
		t.Errorf("got %g", rate)
	}
}

func TestStartsOfArrays(t *testing.T) {
	for lines, want := range map[string][]float64{
		"init x[1..3]=1\ninit x2=7":                   {1, 7, 1},
		"x[1..3](0)=[j]*2+a\npar a=1":                 {3, 5, 7},
		"x[1..2](0)=5\ninit x2=7,x3=8":                {5, 5, 8},
		"x[1..3](0)=5\nx[2..2](0)=t\n@ t0=9":          {5, 9, 5},
		"x[2..3](0)=x[j-1]+1\ninit x1=5":              {5, 6, 1},
		"%[1..3]\nx[j](0)=[j]\n%\ninit x[3]=4":        {1, 2, 4},
		"#: state x[1..3] population\ninit x[2..3]=1": {0, 1, 1},
	} {
		expectEqual(t, lines, values(parse(t, "x[1..3]'=0\n"+lines).States), want)
	}
	const random = "x[1..3]'=0\nx[1..3](0)=ran(1)"
	drawn := values(parse(t, random).States)
	expectEqual(t, "drawn again", values(parse(t, random).States), drawn)
	if drawn[0] == drawn[1] {
		t.Errorf("the members share a draw: %v", drawn)
	}
}

func TestArraysOfEveryKindOfLineAreShownAsWritten(t *testing.T) {
	lines := []string{
		"x[1..3]'=w[j]-del_shft(x1,[j-1],2)", "wiener w[1..3]", "aux y[1..3]=x[j]", "global 1 x[1..3]-1 {x[j]=0}",
		"%[1..2]", "g[j]=1", "%",
	}
	f := parse(t, strings.Join(lines, "\n")+"\n#: state x[2..3] | patch [j]")
	expectEqual(t, "equations", f.Equations, lines)
	expectEqual(t, "aux", f.AuxNames, []string{"y1", "y2", "y3"})
	expectEqual(t, "events", len(f.Events), 3)
	expectEqual(t, "terms", len(f.Written.Terms), 6)
	expectEqual(t, "last delayed state", f.NoiseFree.Terms[2].State, 2)
	expectEqual(t, "meaning", f.States[2].Meaning, "patch 3")
}

func TestFaultsInArraysPointAtWhatIsWritten(t *testing.T) {
	for source, want := range map[string]string{
		"x[1..100]'=x[j]+x[j+1]":                        `1:17: unknown name "x101"`,
		"x[1..9]'=x[j]+\\\n x[j]*z":                     `2:7: unknown name "z"`,
		"%[1..9]\nx[j]'=1\ny[j]'=[j]+$\n%":              "3:11: unexpected '$'",
		"x[0..9]'=x[j-1]":                               "1:11: this index is -1 where j is 0",
		"x'=y[j]":                                       "1:5: [j] needs a range",
		"x[1..9]'=x[2*j]":                               "1:11: an index is",
		"x[1..2000000000]'=1":                           "1:2: more than the limit of 2000 states",
		"%[1..9]\nx[j]'=1":                              "1:1: this block is never closed",
		"%[1..9]\nx[1..2]'=1\n%":                        "2:2: the block gives the range",
		"init x[1..2]=1,y[1..3]=1":                      "1:17: a line takes one range",
		"x'=i'":                                         "1:4: i' has a value only inside a sum",
		"x'=sum(0,x)of(1)":                              "1:4: sums whose ends change",
		"x'=f(x)\nf(u)=shift(u,1)":                      "2:12: a shift starts from",
		"x'=sum(1,9999)of(sum(1,9999)of(0*x))":          "1:3",
		"a[1..9999]=" + strings.Repeat("1+", 300) + "1": "1:2: written out",
	} {
		e := fault(t, source)
		if got := fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message); !strings.HasPrefix(got, want) {
			t.Errorf("%.40q: got %q, want %q", source, got, want)
		}
	}
	expectEqual(t, "warnings", len(parse(t, "x[1..9]'=2^[j]^2").Warnings), 1)
}
