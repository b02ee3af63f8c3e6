package dynamics_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

var stoppingDepth = flag.Int("stopping.depth", 1, "follow the large models this many times as far")

// Work is counted in evaluations of the model's formulas.
const (
	// jacobianWork is the count for one with the Jacobian, which stands also for the factorisation, the eigenvalues
	// or the product of matrices that follows it.
	jacobianWork = 20
	// mostUnheededWork may pass without a look at the context, or after a cancellation, whatever the model's size.
	// It allows a hundred Jacobians: one run of Newton's method, or a few steps of a variational equation.
	mostUnheededWork = 100 * jacobianWork
	// cancellations is the number of evenly spaced points at which each analysis is cancelled.
	cancellations = 5
)

// workMeter is a context that counts work, and is cancelled after a given amount of it.
type workMeter struct {
	context.Context
	cancel                   func()
	work, lifetime, lastLook int
	// unheeded is the most work between looks so far, and place is where that passed mostUnheededWork.
	unheeded int
	place    string
}

func (w *workMeter) Err() error {
	w.lastLook = w.work
	return w.Context.Err()
}

func (w *workMeter) count(withJacobian bool) {
	if w.Context == nil {
		return
	}
	w.work++
	if withJacobian {
		w.work += jacobianWork - 1
	}
	if w.work >= w.lifetime {
		w.cancel()
	}
	w.unheeded = max(w.unheeded, w.work-min(w.lastLook, w.lifetime))
	if w.unheeded > mostUnheededWork && w.place == "" {
		w.place = callers()
	}
}

// callers lists the product's lines on the stack.
func callers() string {
	var lines []string
	for depth := 1; ; depth++ {
		_, file, line, ok := runtime.Caller(depth)
		if !ok {
			return strings.Join(lines, " ")
		}
		if strings.Contains(file, "/dynamics/") && !strings.HasSuffix(file, "_test.go") {
			lines = append(lines, fmt.Sprintf("%s:%d", filepath.Base(file), line))
		}
	}
}

// run cancels an analysis after lifetime, if it lasts that long. It returns the work done until then.
func (w *workMeter) run(t *testing.T, analysis func(context.Context) error, lifetime int) int {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	*w = workMeter{Context: ctx, cancel: cancel, lifetime: lifetime}
	err := analysis(w)
	if w.unheeded > mostUnheededWork {
		t.Fatalf("%d units of work went unheeded (%d in all, cancelled at %d): %s",
			w.unheeded, w.work, lifetime, w.place)
	}
	sawCancellation := w.lastLook >= lifetime
	if (sawCancellation || err != nil) && !errors.Is(err, context.Canceled) {
		t.Fatalf("cancelled at %d of %d: got the error %v", lifetime, w.work, err)
	}
	return min(w.work, lifetime)
}

// competitionRing is n logistic populations, each of which is held back by the next. All are 1/(1+a) at an equilibrium.
func competitionRing(n int) string {
	var text strings.Builder
	text.WriteString("par a=1.5,r=1\n")
	for i := range n {
		fmt.Fprintf(&text, "x%d'=r*x%d*(1-x%d-a*x%d)\ninit x%d=%g\n", i, i, i, (i+1)%n, i, 0.3+0.01*float64(i%7))
	}
	return text.String()
}

func newStoppingCase(t *testing.T, source string, meter *workMeter) *stoppingCase {
	t.Helper()
	m, v := parse(t, source)
	around := func(k int) dynamics.Sweep {
		return dynamics.Sweep{Parameter: k, Range: dynamics.Range{Min: v.Parameters[k] / 3, Max: v.Parameters[k] * 1.2}}
	}
	window := dynamics.Range{Min: 0.1, Max: 3}
	return &stoppingCase{
		m: dynamics.WithMeter(m, meter.count),
		v: v,
		p: around(0),
		q: around(1),
		x: dynamics.Slice{State: 0, Range: window},
		y: dynamics.Slice{State: 1, Range: window},
	}
}

// checkStopping follows each analysis for at most the given work, and cancels it at points all through that.
func (c *stoppingCase) checkStopping(t *testing.T, meter *workMeter, most, points int) {
	t.Helper()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // one worker, so that another's looks hide nothing
	for name, analysis := range c.analyses() {
		t.Run(name, func(t *testing.T) {
			whole := meter.run(t, analysis, most)
			for k := 0; k < points && whole > 0; k++ {
				meter.run(t, analysis, 1+whole*k/points)
			}
		})
	}
}

func TestAnalysesOfSmallModelsStop(t *testing.T) {
	const most = 1_000_000 // the whole of nearly every analysis
	for name, source := range map[string]string{
		"cycle":       "x'=x*(1-x/k)-x*y/(1+x)\ny'=y*(x/(1+x)-d)\npar k=4,d=0.5\ninit x=1,y=1\naux s=x+y\n",
		"chaos":       lorenz,
		"stiff":       "x'=y\ny'=mu*(1-x^2)*y-x+a\npar mu=200,a=0.9\ninit x=2\n",
		"corner":      "x'=x*(1-x/k)-y*min(x,1)\ny'=y*(min(x,1)-d)\npar k=4,d=0.5\ninit x=1,y=1\n",
		"totals":      "s'=g*r-b*s*i\ni'=b*s*i-i\nr'=i-g*r\npar b=2,g=0.1\ninit s=0.9,i=0.1\n",
		"crash":       "x(t+1)=r*x*exp(-y)\ny(t+1)=c*x*(1-exp(-y))\npar r=1.1,c=1\ninit x=1.1,y=0.1\n",
		"chaotic map": "x(t+1)=1-a*x^2+y\ny(t+1)=b*x\npar a=1.4,b=0.3\ninit x=0.1,y=0.1\n",
		"saddles":     competitionRing(3) + "@ total=200\n",
	} {
		t.Run(name, func(t *testing.T) {
			var meter workMeter
			c := newStoppingCase(t, source, &meter)
			c.equilibria = must(c.m.Equilibria(t.Context(), c.v, nil))(t).Points
			c.outcome = must(c.m.Outcome(t.Context(), c.v, nil))(t)
			c.diagram = must(c.m.Bifurcations(t.Context(), c.v, c.p))(t)
			c.cycles = must(c.m.FollowCycles(t.Context(), c.v, c.diagram))(t)
			c.checkStopping(t, &meter, most**stoppingDepth, cancellations)
		})
	}
}

// The smaller ring is followed far into each analysis, and the larger for as long as a quick test allows.
func TestAnalysesOfRingsStop(t *testing.T) {
	for _, size := range []struct{ states, most, points int }{{13, 200_000, 3}, {200, 1_000, 1}} {
		t.Run(fmt.Sprint(size.states), func(t *testing.T) {
			var meter workMeter
			c := newStoppingCase(t, competitionRing(size.states), &meter)
			level := slices.Repeat([]float64{1 / (1 + c.v.Parameters[0])}, size.states)
			c.equilibria = []dynamics.Equilibrium{{State: level}}
			// These stand in for results that would take minutes: any start makes the methods work.
			c.outcome = dynamics.Outcome{Kind: dynamics.OutcomeCycle, State: c.v.Start, Period: 20}
			c.diagram = &dynamics.Diagram{Sweep: c.p}
			// At a = 1/cos(π/n) the ring of an odd number of states has a Hopf point.
			angle := math.Pi / float64(size.states)
			a := 1 / math.Cos(angle)
			c.diagram.Points = []dynamics.Bifurcation{{
				Kind:      dynamics.Hopf,
				Value:     a,
				State:     slices.Repeat([]float64{1 / (1 + a)}, size.states),
				Frequency: math.Tan(angle) / (1 + a),
			}}
			meter.run(t, func(ctx context.Context) (err error) {
				c.cycles, err = c.m.FollowCycles(ctx, c.v, c.diagram)
				return err
			}, 1)
			c.checkStopping(t, &meter, size.most**stoppingDepth, size.points)
		})
	}
}
