package dynamics_test

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
)

// fitCase is a model whose own values are the truth, and a way to count it.
type fitCase struct {
	name, source string
	series       []int
	rows         int
	step         float64
	// noise is a share of each series' mean, or with log of each value.
	noise float64
	log   bool
}

const (
	fitLotkaVolterra = "x'=x*(a-b*y)\ny'=y*(c*x-d)\npar a=0.6,b=0.03,c=0.02,d=0.9\ninit x=25,y=6\n"
	fitLogistic      = "x'=r*x*(1-x/K)\npar r=0.7,K=220\ninit x=5\n"
	fitSated         = "x'=r*x*(1-x/K)-a*x*y/(1+a*h*x)\ny'=(e*a*x/(1+a*h*x)-d)*y\n" +
		"par K=400,d=0.25,r=1,a=0.01,h=1,e=0.5\ninit x=120,y=150\n"
	fitEpidemic = "s'=-b*s*i\ni'=b*s*i-g*i\nr'=g*i\npar b=0.0022,g=0.45\ninit s=760,i=2,r=0\n"
	fitRicker   = "x(t+1)=x*exp(r*(1-x/K))\ninit x=30\npar K=500,"
	fitPulsed   = "x'=r*x*(1-x/K)\nglobal 1 mod(t/gap+0.5,1)-0.5 {x=(1-share)*x}\n" +
		"par share=0.3,gap=2,r=0.6,K=100\ninit x=10\n"
	fitLagged = "x'=r*x*(1-delay(x,tau)/K)\npar r=0.9,K=300,tau=2\ninit x=100\n@ delay=100\n"
)

func fitCases() []fitCase {
	one, two, three := []int{0}, []int{0, 1}, []int{0, 1, 2}
	return []fitCase{
		{"logistic", fitLogistic, one, 20, 1, 0.1, false},
		{"long cycle", fitLotkaVolterra, two, 100, 1, 0.25, false},
		{"coarse cycle", fitLotkaVolterra, two, 25, 2, 0.15, true},
		{"dense cycle", fitLotkaVolterra, two, 1000, 0.04, 0.4, false},
		{"prey alone", fitLotkaVolterra, one, 40, 1, 0.1, true},
		{"sated", fitSated, two, 60, 2, 0.15, false},
		{"sated, predator alone", fitSated, []int{1}, 60, 2, 0.1, true},
		{"infected alone", fitEpidemic, []int{1}, 15, 1, 0.1, false},
		{"incidence", fitEpidemic + "aux cases=b*s*i\n", []int{3}, 20, 0.7, 0.1, true},
		{"Ricker", fitRicker + "r=2.3\n", one, 40, 1, 0.1, true},
		{"chaotic Ricker", fitRicker + "r=3\n", one, 40, 1, 0.1, true},
		{"chaotic logistic map", "x(t+1)=r*x*(1-x)\npar r=3.8\ninit x=0.2\n", one, 30, 1, 0.03, false},
		{"host and parasitoid", "h(t+1)=h*exp(r*(1-h/K)-a*p)\np(t+1)=c*h*(1-exp(-a*p))\n" +
			"par r=0.8,K=60,a=0.06,c=1\ninit h=25,p=10\n", two, 40, 1, 0.1, true},
		{"competition", "x'=r*x*(1-(x+a*y)/K)\ny'=s*y*(1-(y+b*x)/L)\n" +
			"par r=0.8,s=0.6,K=200,L=130,a=0.6,b=0.8\ninit x=3,y=5\n", two, 25, 1, 0.08, false},
		{"food chain", "x'=x*(r-x/K)-a*x*y/(1+b*x)\ny'=a*x*y/(1+b*x)-c*y*z/(1+e*y)-d*y\nz'=c*y*z/(1+e*y)-m*z\n" +
			"par r=1,K=1,a=5,b=3,c=0.1,e=2,d=0.4,m=0.01\ninit x=0.8,y=0.2,z=9\n", three, 100, 2, 0.05, false},
		{"Lorenz", "x'=s*(y-x)\ny'=x*(r-z)-y\nz'=x*y-b*z\npar s=10,r=28,b=2.667\ninit x=-5,y=-7,z=20\n",
			three, 80, 0.1, 0.05, false},
		{"FitzHugh-Nagumo", "v'=c*(v-v^3/3+w)\nw'=-(v-a+b*w)/c\npar a=0.2,b=0.2,c=3\ninit v=-1,w=1\n",
			one, 60, 0.4, 0.1, false},
		{"seasons", "x'=r*(1+e*sin(2*pi*t/p))*x*(1-x/K)-m*x\npar r=1.5,e=0.6,p=5,K=80,m=0.5\ninit x=5\n",
			one, 60, 0.5, 0.05, false},
		{"pulses", fitPulsed, one, 40, 0.35, 0.05, false},
		{"enzyme", "s'=-a*s*(e-c)+b*c\nc'=a*s*(e-c)-(b+k)*c\npar a=300,b=200,k=20,e=0.05\ninit s=5,c=0\n",
			one, 30, 0.3, 0.02, false},
		{"relaxation", "x'=y\ny'=m*(1-x^2)*y-w*x\npar m=8,w=1\ninit x=2,y=0\n", one, 80, 0.6, 0.1, false},
		{"three competitors", "x'=x*(r-a*x-b*y-c*z)\ny'=y*(r-c*x-a*y-b*z)\nz'=z*(r-b*x-c*y-a*z)\n" +
			"par r=1,a=1e-3,b=0.5e-3,c=1.5e-3\ninit x=600,y=200,z=100\n", two, 50, 2, 0.1, true},
		{"signs", "x'=x*(r+a*x+b*y)\ny'=y*(s+c*x)\npar r=1,a=-0.002,b=-0.05,s=-0.6,c=0.02\ninit x=60,y=8\n",
			two, 40, 0.7, 0.1, true},
		{"lagged map", "x(t+1)=x*exp(r*(1-delay(x,1)/K))\npar r=1.2,K=70\ninit x=20\n@ delay=5\n",
			one, 40, 1, 0.1, true},
		{"blowflies", "x'=p*delay(x,tau)*exp(-delay(x,tau)/n)-d*x\npar p=8,tau=14,n=400,d=0.18\ninit x=900\n" +
			"@ delay=100\n", one, 70, 2, 0.1, false},
		{"lag", fitLagged, one, 50, 0.8, 0.1, false},
		{"corner", "x'=r*x*(1-x/K)-y*min(a*x,m)\ny'=y*(e*min(a*x,m)-d)\n" +
			"par r=1,K=10,a=0.5,m=2,e=0.4,d=0.4\ninit x=6,y=0.5\n", two, 40, 0.7, 0.05, false},
	}
}

// counts simulates the case's observations, with noise.
func (c fitCase) counts(t testing.TB, m *dynamics.Model, random *rand.Rand) []dynamics.Observed {
	t.Helper()
	var data []dynamics.Observed
	for _, series := range c.series {
		observed := dynamics.Observed{Series: series, Values: make([]float64, c.rows)}
		for k := range c.rows {
			observed.Times = append(observed.Times, m.StartTime()+c.step*float64(k))
		}
		data = append(data, observed)
	}
	truth, err := m.Misfit(t.Context(), m.Default.Values, data, false)
	if err != nil || !truth.Complete {
		t.Fatal(truth, err)
	}
	for i, fitted := range truth.Fitted {
		mean := 0.0
		for _, value := range fitted {
			mean += math.Abs(value) / float64(c.rows)
		}
		for k, value := range fitted {
			data[i].Values[k] = value + c.noise*mean*random.NormFloat64()
			if c.log {
				data[i].Values[k] = value * math.Exp(c.noise*random.NormFloat64())
			}
		}
	}
	return data
}

// randomValues are log-uniform from 0.01 to 100.
func randomValues(m *dynamics.Model, random *rand.Rand) dynamics.Values {
	v := m.Default.Values.Clone()
	for _, values := range [][]float64{v.Parameters, v.Start} {
		for i := range values {
			values[i] = math.Pow(10, 4*random.Float64()-2)
		}
	}
	return v
}

// blind returns the case's model with every value 1, so that neither its values nor its ranges tell the truth.
func (c fitCase) blind(t *testing.T) *dynamics.Model {
	t.Helper()
	lines := strings.Split(c.source, "\n")
	number := regexp.MustCompile(`=[^,]+`)
	for i, line := range lines {
		if strings.HasPrefix(line, "par ") || strings.HasPrefix(line, "init ") {
			lines[i] = number.ReplaceAllString(line, "=1")
		}
	}
	m, _ := parse(t, strings.Join(lines, "\n"))
	return m
}

// reachesTruth fits new data from random values, and reports whether the RSS is at most that of the truth.
func (c fitCase) reachesTruth(t *testing.T, seed uint64) bool {
	t.Helper()
	m, v := parse(t, c.source)
	random := rand.New(rand.NewPCG(seed, 1))
	data := c.counts(t, m, random)
	truth := must(m.Misfit(t.Context(), v, data, c.log))(t)
	given := randomValues(m, random)
	if gap, err := m.Parameter("gap"); err == nil { // one knows when one harvests
		given.Parameters[gap] = v.Parameters[gap]
	}
	f := must(c.blind(t).Fit(t.Context(), given, data, dynamics.FitOptions{Log: c.log}))(t)
	if f.RSS > truth.RSS || !f.Converged {
		t.Logf("seed %d: RSS %.5g, the truth's %.5g, at %.3g: %q", seed, f.RSS, truth.RSS, f.Values.Parameters, f.Notes)
	}
	return f.RSS <= truth.RSS
}

// TestFitRates measures the success rates in the manual, over NULLCLINE_FITS sets of data for each case.
func TestFitRates(t *testing.T) {
	count, err := strconv.ParseUint(os.Getenv("NULLCLINE_FITS"), 10, 16)
	if err != nil {
		t.Skip("NULLCLINE_FITS gives no number of fits")
	}
	for _, c := range fitCases() {
		t.Run(c.name, func(t *testing.T) {
			reached := uint64(0)
			begin := time.Now()
			for seed := range count {
				if c.reachesTruth(t, seed) {
					reached++
				}
			}
			t.Logf("%s: %d of %d, %.2f s each", c.name, reached, count, time.Since(begin).Seconds()/float64(count))
			if 2*reached < count {
				t.Fail()
			}
		})
	}
}
