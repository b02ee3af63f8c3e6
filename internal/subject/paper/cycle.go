package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/number"
)

// measureMapOrbit measures the orbit that a map's run reaches.
func (c *checker) measureMapOrbit(ctx context.Context, r *Result) (finding, error) {
	o, err := c.outcomeAt(ctx, r.Scene)
	if err != nil {
		return finding{}, err
	}
	f := wordFound(o.Kind)
	switch o.Kind {
	case dynamics.OutcomeEquilibrium, dynamics.OutcomeCycle:
		f = wordFound(fmt.Sprint(max(1, o.Period))) // a fixed point counts as period 1
		if r.Measure == claim.CycleStability {
			f = wordFound(dynamics.Stable)
		}
	case dynamics.OutcomeChaotic, dynamics.OutcomeQuasiPeriodic:
		f = wordFound("none")
	}
	f.remark = "the run from the start has the outcome " + string(o.Kind)
	f.doubt = outcomeDoubt(o)
	if cycleOf(r.asLine()).stability == dynamics.Unstable {
		f.doubt = "only the orbit that a map's run reaches is checked, and an unstable one is not reached"
	}
	return f, nil
}

func outcomeDoubt(o dynamics.Outcome) string {
	if o.Kind != dynamics.OutcomeUndecided {
		return ""
	}
	return "the run's outcome is undecided: " + cmp.Or(o.Reason, "it collapses after its time span")
}

// printedCycle is what a line says of a cycle. Either part may be empty.
type printedCycle struct {
	period    figure
	stability dynamics.Stability
}

func cycleOf(line *claim.Line) printedCycle {
	var p printedCycle
	for _, s := range line.Statements {
		switch s.Measure {
		case claim.Period:
			period, _ := claim.Parse(s.Printed)
			p.period = figure(period)
		case claim.CycleStability:
			p.stability = dynamics.Stability(s.Printed)
		}
	}
	return p
}

// misfit ranks a cycle by its period, and then by its stability. It is all zero where both are as printed.
func (p printedCycle) misfit(cycle dynamics.Cycle) []float64 {
	rank := []float64{0, 0}
	if p.period.Value > 0 && p.period.judge(cycle.Period) != Agrees {
		rank[0] = math.Abs(math.Log(cycle.Period / p.period.Value))
	}
	if p.stability != "" && p.stability != cycle.Stability {
		rank[1] = 1
	}
	return rank
}

// measureCycle measures the cycle that a flow's run reaches or, if that is not as printed, the best of all
// that can be found.
func (c *checker) measureCycle(ctx context.Context, r *Result) (finding, error) {
	o, err := c.outcomeAt(ctx, r.Scene)
	if err != nil {
		return finding{}, err
	}
	reached, err := c.reachedAt(ctx, r.Scene, o)
	if err != nil {
		return finding{}, err
	}
	printed := cycleOf(r.asLine())
	all := &dynamics.Cycles{Cycles: reached}
	if len(reached) == 0 || slices.Max(printed.misfit(reached[0])) > 0 {
		all, err = c.cyclesAt(ctx, r.Scene)
		if err != nil {
			return finding{}, err
		}
	}
	doubt := cmp.Or(outcomeDoubt(o), incomplete(all.Caveats...))
	if len(all.Cycles) == 0 {
		return finding{Value: notFound(), doubt: doubt, remark: "the run's outcome is " + string(o.Kind)}, nil
	}
	cycle := least(all.Cycles, printed.misfit)
	remark := among(len(all.Cycles), "cycles")
	hasPeriod := printed.period.Value > 0
	periodFits := hasPeriod && printed.period.judge(cycle.Period) != Differs
	mayBeTheRuns := len(reached) > 0 && printed.stability != dynamics.Unstable
	if hasPeriod && !periodFits && mayBeTheRuns {
		// A printed period is that of the paper's run, which is known whatever other cycles were missed.
		cycle = reached[0]
		doubt = ""
	}
	if len(reached) > 0 && cycle.Same(reached[0]) {
		remark = ", and is the one that the run from the start reaches"
	} else {
		r.startOn(cycle)
	}
	f := numberFound(cycle.Period)
	if r.Measure == claim.CycleStability {
		f = stabilityFound(cycle.Stability)
	}
	if cycle.Approximate {
		f.doubt = "the cycle did not converge"
	}
	if !periodFits {
		f.doubt = cmp.Or(f.doubt, doubt)
	}
	f.remark = "the cycle has period " + number.Short(cycle.Period, remarkDigits) + remark
	return f, nil
}

// startOn moves the result's start onto a cycle, so that its scene shows it.
func (r *Result) startOn(cycle dynamics.Cycle) {
	if len(cycle.Points) == 0 {
		return
	}
	moved := r.Scene.Values.Clone()
	copy(moved.Start, cycle.Points[0])
	if r.Scene.Model.Check(moved) == nil {
		r.Scene.Values = moved
	}
}
