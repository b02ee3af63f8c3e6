package dynamics

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// confirmingSteps is enough to solve again for every cycle of a branch, in the short steps of a tight tolerance.
	confirmingSteps = 12 * legSteps
	// checkingTolerance leaves a hundredth of a branch's error, for half as many steps again.
	checkingTolerance = cycleTraceTolerance / 100
	// noisePerShift bounds a multiplier's change as the orbit shifts. It is a few thousand where the flow shears.
	noisePerShift = 1e4
	// clearMargin is how many times its error a multiplier must lie off the unit circle for a check to settle it.
	clearMargin = 10
	// leastCheckedMargin is that for the usual shift of a branch's cycle, 1e-9. Nearer, a check would be wasted.
	leastCheckedMargin = clearMargin * noisePerShift * 1e-9
)

// cycleConfirmer judges a path's delicate cycles at a second tolerance. Most are settled by one more integration.
// The others are solved for again at the tightest tolerance.
type cycleConfirmer struct {
	diagram *CycleDiagram
	traced  *cycleTrace
	path    *arc.Path
	// checking and tight are made on first use.
	checking, tight *cycleTrace
}

// judgeAgain gives cycle i of the path better multipliers, or else doubts those it has.
func (c *cycleConfirmer) judgeAgain(ctx context.Context, cycle *Cycle, i int) {
	if c.tight == nil {
		c.checking = c.newTrace(ctx, checkingTolerance)
		c.tight = c.newTrace(ctx, cycleAtTolerance)
	}
	if c.check(cycle, i) {
		return
	}
	var multipliers []complex128
	var noise float64
	if z := c.solve(c.tight, i); z != nil {
		multipliers, noise = multipliersAt(c.tight.shooting, z)
	}
	if multipliers == nil {
		cycle.judge(cycle.Multipliers, max(cycle.MultiplierError, unconfirmedNoise))
		return
	}
	cycle.judge(multipliers, noise+tightenedShare*changeNearCircle(multipliers, cycle.Multipliers))
}

func (c *cycleConfirmer) newTrace(ctx context.Context, tolerance float64) *cycleTrace {
	t := c.diagram.newTrace(ctx, c.traced.cycleChart)
	t.setTolerances(tolerance, cycleCrossingNewton)
	return t
}

// check judges cycle i by the shots of one Newton step, and reports whether that settles it. The error counts
// the whole change from the branch's tolerance, and the most that the step's shift of the orbit could add.
func (c *cycleConfirmer) check(cycle *Cycle, i int) bool {
	if leastMargin(cycle.Multipliers) < leastCheckedMargin {
		return false
	}
	z := c.solve(c.checking, i)
	if z == nil {
		return false
	}
	shooting := c.checking.shooting
	multipliers, noise := lastMultipliers(shooting)
	if multipliers == nil {
		return false
	}
	noise += changeNearCircle(multipliers, cycle.Multipliers) + noisePerShift*shooting.ShotDistance(z)
	if !(leastMargin(multipliers) > clearMargin*noise) {
		return false
	}
	cycle.judge(multipliers, noise)
	return true
}

// solve finds cycle i of the path at t's tolerance. It returns nil on failure, or once the budget is spent.
func (c *cycleConfirmer) solve(t *cycleTrace, i int) []float64 {
	if t.shooting.Steps() > confirmingSteps {
		return nil
	}
	points := c.path.Points
	chord := linalg.Moved(points[min(i+1, len(points)-1)], -1, points[max(i-1, 0)])
	return t.Correct(points[i], chord)
}

// leastMargin is how far the nearest of some multipliers lies from the unit circle.
func leastMargin(multipliers []complex128) float64 {
	return math.Abs(margin(critical(multipliers, true), true))
}
