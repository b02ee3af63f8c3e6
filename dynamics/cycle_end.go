package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// EndPrecision ends a branch of cycles whose troughs are too deep to compute with. It may go on unseen.
const EndPrecision End = "precision-limit"

// No length of period shows that it grows without bound. The evidence is that the parameter converges while
// the period T grows, and that the orbit comes ever nearer to a halt. The pace is |d parameter / d ln T|.
// A distance is a share of the parameter's weight, or of its travel along the branch if that is less.
const (
	// settledDistance from its limit, the parameter has four or more digits of it.
	settledDistance = 1e-4
	// slowDistance is enough once the period has grown steadily by slowTrendGrowth, as on an approach like 1/T.
	slowDistance    = 1e-3
	slowTrendGrowth = 1000
	// nearDistance is enough where the branch can be followed no further.
	nearDistance = 1e-2
	// noisyPace of the weight is so slight that the branch's own error hides how it shrinks.
	noisyPace = 1e-7
	// trendGrowth is the growth of the period over which a trend is measured: more than a step's noise.
	trendGrowth = 1.2
	// longTrendGrowth is more than a canard's period grows while it slows down.
	longTrendGrowth = 10
	// limitSlack allows for the error of extrapolating to a limit that lies on the edge of the sweep.
	limitSlack = 1.1
	// foldNearness is how near 1 a multiplier suggests a fold. It is wide, since no point lies on the fold itself.
	foldNearness = 0.3
)

// stillShare of the parameter's weight is less than a dot of a plot.
const stillShare = 1e-3

// cycleVisit is a cycle z on the way along a branch.
type cycleVisit struct {
	z []float64
	// previous is nil at the branch's first cycle.
	previous *cycleVisit
	// end is why the branch was ended here, if it was.
	end End
	// multipliers and noise are those of multipliersAt.
	multipliers []complex128
	noise       float64
	lap         flow.Lap
}

// cycleTrend is the way that a branch has come. Of each cycle's numbers it reads the last two:
// ln(period) and the parameter.
type cycleTrend struct {
	// sweep is the range that the parameter keeps to.
	sweep Sweep
	// visits are the cycles seen, in order.
	visits []*cycleVisit
}

// visit records the step from previous to z. They are equal at a branch's first cycle.
func (t *cycleTrace) visit(previous, z []float64) *cycleVisit {
	v := &cycleVisit{z: z, lap: t.shooting.Lap(z)}
	if !slices.Equal(previous, z) {
		v.previous = t.visitAt(previous)
	}
	t.visits = append(t.visits, v)
	return v
}

// visitAt returns the latest visit to z, or nil.
func (t *cycleTrace) visitAt(z []float64) *cycleVisit {
	for _, v := range slices.Backward(t.visits) {
		if slices.Equal(v.z, z) {
			return v
		}
	}
	return nil
}

// move is the parameter's change on the step to v.
func (v *cycleVisit) move() float64 { return cycleParameter(v.z) - cycleParameter(v.previous.z) }

// growth is the change of ln T on the step to v.
func (v *cycleVisit) growth() float64 { return cycleLogPeriod(v.z) - cycleLogPeriod(v.previous.z) }

func (v *cycleVisit) pace() float64 { return math.Abs(v.move()) / v.growth() }

// midway is ln T in the middle of the step to v, where its pace holds.
func (v *cycleVisit) midway() float64 { return cycleLogPeriod(v.z) - v.growth()/2 }

// trendStart returns the latest visit since which the period has grown steadily by a factor, or nil.
func (v *cycleVisit) trendStart(factor float64) *cycleVisit {
	for earlier := v; earlier.previous != nil && earlier.growth() > 0; earlier = earlier.previous {
		if cycleLogPeriod(v.z)-cycleLogPeriod(earlier.z) >= math.Log(factor) {
			return earlier
		}
	}
	return nil
}

// distanceToLimit extrapolates the parameter to an infinite period, as p - p∞ ∝ T^-α. That is exact for a
// saddle-node on the cycle, and overstates the distance to a homoclinic orbit. It is infinite without a trend,
// or if the limit lies outside the sweep.
func (t *cycleTrend) distanceToLimit(v *cycleVisit) float64 {
	start := v.trendStart(trendGrowth)
	if start == nil {
		return math.Inf(1)
	}
	value := cycleParameter(v.z)
	weight := t.sweep.weight(value)
	if t.isStill(v) {
		return 0
	}
	power := math.Log(start.pace()/v.pace()) / (v.midway() - start.midway())
	distance := math.Abs(v.move()) / math.Expm1(power*v.growth())
	room := t.sweep.Max - value
	if v.move() < 0 {
		room = value - t.sweep.Min
	}
	if !(power > 0) || distance > limitSlack*room {
		return math.Inf(1)
	}
	return distance / min(weight, t.travel())
}

// travel is the width of the parameter's values on the branch so far.
func (t *cycleTrend) travel() float64 {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, v := range t.visits {
		lowest = min(lowest, cycleParameter(v.z))
		highest = max(highest, cycleParameter(v.z))
	}
	return highest - lowest
}

// comesToHalt reports whether the orbit is slowing down where it lingers, or has long been slowing down.
// v must have a trend.
func (v *cycleVisit) comesToHalt() bool {
	start := v.trendStart(trendGrowth)
	if !v.lap.Lingers() {
		start = v.trendStart(longTrendGrowth)
	}
	return start != nil && v.lap.SlowsDown(start.lap)
}

// periodHasDiverged reports whether a cycle is as near an infinite period as is worth going.
func (t *cycleTrend) periodHasDiverged(v *cycleVisit, multipliers func() []complex128) bool {
	distance := t.distanceToLimit(v)
	slow := distance < slowDistance && v.trendStart(slowTrendGrowth) != nil
	if !slow && distance >= settledDistance || !v.comesToHalt() {
		return false
	}
	// A canard can show all this for a while, but not for long, and not beside a saddle.
	if earlier := v.trendStart(longTrendGrowth); earlier != nil && t.hasBeenHalting(v, earlier) {
		return true
	}
	// The parameter stands still at a fold too, but only briefly, and there a multiplier is 1.
	recent := v.trendStart(trendGrowth)
	folding := !t.isStill(recent) && hasMultiplierNearOne(multipliers(), foldNearness)
	return !folding && v.lap.MeetsSaddle() && v.lap.SlowsDown(recent.lap)
}

// hasBeenHalting reports whether the orbit was already coming to a halt at an earlier visit, and midway from
// there to v.
func (t *cycleTrend) hasBeenHalting(v, earlier *cycleVisit) bool {
	for _, past := range []*cycleVisit{v.trendStart(math.Sqrt(longTrendGrowth)), earlier} {
		if past.trendStart(trendGrowth) == nil || !past.comesToHalt() {
			return false
		}
	}
	return true
}

// isStill reports whether the parameter's move on the step to v is lost in its error, while the period grows.
func (t *cycleTrend) isStill(v *cycleVisit) bool {
	return v.pace() < noisyPace*t.sweep.weight(cycleParameter(v.z))
}

// nearsInfinitePeriod is periodHasDiverged for a branch that can be followed no further.
func (t *cycleTrend) nearsInfinitePeriod(v *cycleVisit) bool {
	return t.distanceToLimit(v) < nearDistance && v.comesToHalt()
}

// standsStill reports whether the parameter has converged while the cycle goes on changing. Only then
// does a tiny population reach zero; otherwise it may just be small.
func (t *cycleTrace) standsStill(v *cycleVisit) bool {
	if v.previous == nil {
		return false
	}
	step := linalg.Distance(v.z, v.previous.z, t.shooting.Weights(v.z))
	return math.Abs(v.move()) < stillShare*step*t.sweep.weight(cycleParameter(v.z))
}

// isOurs reports whether a limit of the method ended a branch, which may go on unseen.
func (e End) isOurs() bool { return e == EndStalled || e == EndBudget || e == EndPrecision }

// atEdge reports whether a value lies within a dot of a plot from an end of the sweep.
func (s Sweep) atEdge(value float64) bool {
	return min(value-s.Min, s.Max-value) < stillShare*s.weight(value)
}

// explainEnd says why a branch ends at a tip, and adds a caveat if a limit of ours is the cause.
func (c *CycleDiagram) explainEnd(ctx context.Context, tip cycleTip, stability Stability) End {
	end, z := tip.end, tip.z
	if c.wantsLoop(end) {
		end = c.nameEnd(ctx, end, tip.method.lastCycle(ctx, z, stability))
	}
	switch end {
	case EndBorder:
		c.caveat("a cycle begins to slide along a jump, or grazes it, at %s = %.6g; it may go on", cycleParameter(z))
	case EndStalled, EndBudget:
		c.caveat("a cycle could not be followed beyond %s = %.6g", cycleParameter(z))
	case EndPrecision:
		c.caveat("a cycle's troughs are too deep for floating point beyond %s = %.6g; it may go on", cycleParameter(z))
	}
	return end
}

func (t *cycleTrace) endAt(reason arc.Reason, z []float64) End {
	v := t.visitAt(z)
	switch {
	case reason == arc.Closed:
		return EndClosed
	case v != nil && v.end != "":
		return v.end
	case reason == arc.OutOfWork || reason == arc.AtLimit:
		return EndBudget
	case reason == arc.AtBound && t.sweep.atEdge(cycleParameter(z)):
		return EndRange
	}
	return EndStalled
}
