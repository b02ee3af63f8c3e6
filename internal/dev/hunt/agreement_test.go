package hunt

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// These checks compare two analyses. Either may withhold an answer, but they may not contradict each other.

// Results agree within these relative distances.
const (
	sameState  = 1e-4
	samePeriod = 1e-3
	sameValue  = 1e-5
)

func alike(a, b []float64) bool {
	size := 0.0
	for i := range a {
		size = max(size, math.Abs(a[i]), math.Abs(b[i]))
	}
	const negligible = 1e-9 // of the largest state
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Abs(x-y) <= sameState*math.Abs(x)+negligible*size
	})
}

func (t trial) compareEquilibria(a, b analysis) {
	t.findEquilibria(b.name, a, b)
	t.findEquilibria(b.name, b, a)
}

// findEquilibria looks for each reachable equilibrium of one analysis in the other.
func (t trial) findEquilibria(name string, of, in analysis) {
	for _, e := range of.equilibria.Points {
		x := of.plain(e.State)
		if slices.Min(x) < 0 {
			continue
		}
		i := slices.IndexFunc(in.equilibria.Points, func(other dynamics.Equilibrium) bool {
			return alike(x, in.plain(other.State))
		})
		if i < 0 {
			if in.equilibria.Caveat == "" {
				t.Errorf("equilibria: %s, %g is found only %s", name, x, of.name)
			}
			continue
		}
		other := in.equilibria.Points[i]
		decided := e.Stability != dynamics.Undecided && other.Stability != dynamics.Undecided
		hyperbolic := e.Kind != dynamics.NonHyperbolic && other.Kind != dynamics.NonHyperbolic
		if decided && (e.Stability != other.Stability || hyperbolic && e.Kind != other.Kind) {
			t.Errorf("kinds: %s, %g is a %s %s and a %s %s", name, x, e.Stability, e.Kind, other.Stability, other.Kind)
		}
	}
}

// plainOutcome is the outcome in the specimen's own units and order.
func (a analysis) plainOutcome() dynamics.Outcome {
	o := a.outcome
	o.Period *= a.speed
	if o.State != nil {
		o.State = a.plain(o.State)
	}
	o.Extinct = nil
	for _, k := range a.outcome.Extinct {
		o.Extinct = append(o.Extinct, a.order[k])
	}
	slices.Sort(o.Extinct)
	return o
}

func (t trial) compareOutcomes(name string, a, b dynamics.Outcome) {
	if a.Kind == dynamics.OutcomeUndecided || b.Kind == dynamics.OutcomeUndecided {
		return
	}
	periodsAgree := math.Abs(a.Period-b.Period) <= samePeriod*a.Period
	same := a.Kind == b.Kind && slices.Equal(a.Extinct, b.Extinct) && periodsAgree
	if !same || a.Kind == dynamics.OutcomeEquilibrium && !alike(a.State, b.State) {
		brief := func(o dynamics.Outcome) string {
			return fmt.Sprintf("%s at %.6g (period %g, extinct %d)", o.Kind, o.State, o.Period, o.Extinct)
		}
		t.Errorf("outcome: %s, %s becomes %s", name, brief(a), brief(b))
	}
}

func (t trial) comparePoints(a, b analysis) {
	t.findPoints(b.name, a, b)
	t.findPoints(b.name, b, a)
}

// findPoints looks for each bifurcation of a reachable equilibrium of one analysis in the other.
func (t trial) findPoints(name string, of, in analysis) {
	for _, p := range of.diagram.Points {
		if p.Period > 0 || !p.Converged || slices.Min(p.State) < 0 || len(in.diagram.Caveats) > 0 {
			continue
		}
		agrees := func(q dynamics.Bifurcation) bool {
			judged := p.Criticality != dynamics.Degenerate && q.Criticality != dynamics.Degenerate
			sameKind := p.Kind == q.Kind && (!judged || p.Criticality == q.Criticality)
			return sameKind && math.Abs(p.Value-q.Value) <= sameValue*p.Value
		}
		if !slices.ContainsFunc(in.diagram.Points, agrees) {
			t.Errorf("points: %s, the %s %s at p = %.8g is found only %s",
				name, p.Criticality, p.Kind, p.Value, of.name)
		}
	}
}
