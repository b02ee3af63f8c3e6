package auto

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// AUTO's settings. Its steps are in the model's own units, so they are shares of the model's size.
const (
	equilibriumStep = 1.0 / 300
	cycleStep       = 1.0 / 60
	// firstStep is a share of those. AUTO does not look for a point within its first step.
	firstStep = 1.0 / 50
	// intervals is the mesh of a cycle, with four collocation points in each. A doubling adds as many again.
	intervals = 60
	// cyclePoints ends a branch that nothing else ends.
	cyclePoints = 400
	// The steps may grow by stepGrowth for each of mostTries, as a cycle can be far larger than its equilibrium.
	stepGrowth, mostTries = 3, 3
	// mostDoublings leads to period 8.
	mostDoublings = 3
	// mostSwitches bounds the branches of cycles that branch off each other in a row.
	mostSwitches = 2
	// A single cycle is solved for on a finer mesh, and left by steps that double from this share of the size.
	confirmingIntervals, confirmingStep, confirmingSteps = 200, 1e-6, 10
	// confirmedWithin is measured as sameValue is. It holds the first of those steps.
	confirmedWithin = 1e-5
	// lapTolerance lets a guess close, though its cycle may be very unstable.
	lapTolerance = 1e-12
)

const (
	// negativeBelow is clear of AUTO's rounding on a face.
	negativeBelow = -1e-6
	// multiplierWithin is how near to where they belong AUTO's multipliers must lie, to bear its point out.
	multiplierWithin = 0.02
	// largestSureMultiplier is where AUTO's multipliers begin to change sign by rounding.
	largestSureMultiplier = 1e10
)

// reference is what AUTO finds in one model.
type reference struct {
	t       *testing.T
	program string
	model   model
	// size is that of the sweep, or of the states if they are larger.
	size   float64
	points []point
	// used holds the points at which a branch of cycles has started or ended.
	used []point
}

func followInAUTO(t *testing.T, program string, m model) *reference {
	r := &reference{t: t, program: program, model: m, size: m.sweep.Max - m.sweep.Min}
	var hopfs []solution
	for _, s := range r.equilibria() {
		switch s.kind {
		case typeBranch:
			r.add(branchPoint, s)
		case typeFold:
			r.add(fold, s)
		case typeHopf:
			r.add(hopf, s)
			hopfs = append(hopfs, s)
		default:
			continue
		}
		r.size = max(r.size, s.largest)
	}
	for _, s := range hopfs {
		if s.bornPeriod < m.longestPeriod && r.use(point{kind: hopf, value: s.value}) {
			r.followCycles(origin{solution: s, constants: "ISW=1", direction: 1})
		}
	}
	if m.fromRun {
		r.followRunsCycle()
	}
	// AUTO also takes the turn of a branch at a pitchfork for a fold.
	all := slices.Clone(r.points)
	r.points = slices.DeleteFunc(r.points, func(p point) bool {
		pitchfork := map[kind]kind{fold: branchPoint, cycleFold: cycleBranchPoint}[p.kind]
		return m.hasExactly(all, point{kind: pitchfork, value: p.value, period: p.period})
	})
	return r
}

// common has the constants of every run, with the longest step and its direction.
func (r *reference) common(step float64) string {
	return fmt.Sprintf("NDIM=%d, JAC=1, ILP=1, ISP=2, NPR=100000, ITMX=12, ITNW=7, NWTN=3, IADS=1\n"+
		"EPSL=1e-9, EPSU=1e-9, DS=%g, DSMAX=%g, DSMIN=%g, RL0=%g, RL1=%g\n",
		len(r.model.States), step*firstStep, math.Abs(step), math.Abs(step)*1e-6, r.model.sweep.Min, r.model.sweep.Max)
}

// equilibria follows the branch of each start both ways, and all that cross it. It leaves out negative populations.
func (r *reference) equilibria() []solution {
	var all []solution
	for _, preset := range append([]dynamics.Preset{r.model.Default}, r.model.Presets...) {
		v := preset.Values
		r.size = max(r.size, slices.Max(v.Start), -slices.Min(v.Start))
		start := fmt.Sprintln(r.model.number, v.Parameters[0], strings.Trim(fmt.Sprint(v.Start), "[]"))
		for _, direction := range []float64{1, -1} {
			constants := r.common(direction*equilibriumStep*r.size) +
				"IPS=1, IRS=0, ICP=[1], ISW=1, MXBF=10, IID=0, NMX=12000, EPSS=1e-9"
			all = append(all, run(r.t, r.program, constants, map[string]string{"start": start})...)
		}
	}
	return slices.DeleteFunc(all, r.isNegative)
}

func (r *reference) isNegative(s solution) bool {
	return strings.Contains(r.model.text, "#: populations") && s.least < negativeBelow
}

func (r *reference) add(k kind, s solution) {
	p := point{kind: k, value: s.value, period: s.period, doubtful: s.period > 0 && !bearsOut(k, s.multipliers)}
	r.points = r.model.with(r.points, p)
}

// use reports whether no branch has started or ended at a point yet, and notes that one does.
func (r *reference) use(p point) bool {
	isNew := !r.model.has(r.used, p)
	r.used = append(r.used, p)
	return isNew
}

// origin is where a branch of cycles starts.
type origin struct {
	solution
	constants           string
	direction           float64
	doublings, switches int
	// orbit, if set, is a table of times and states that takes the place of the solution.
	orbit string
}

// branch returns the solutions along a branch of cycles. If its points run out, it is followed with longer steps.
func (r *reference) branch(from origin) []solution {
	step := from.direction * cycleStep * r.model.stepFactor * r.size / float64(1+from.doublings)
	for try := 1; ; try++ {
		constants := r.common(step) + fmt.Sprintf(
			"IPS=2, IRS=%d, ICP=[1,11], THL={11:0}, IID=2, EPSS=1e-7\n"+
				"NCOL=4, IAD=3, NTST=%d, NMX=%d, UZSTOP={11:%g}, %s",
			from.label,
			int(r.model.meshFactor*intervals)*(1+from.doublings),
			cyclePoints,
			r.model.longestPeriod,
			from.constants,
		)
		solutions := run(r.t, r.program, constants, map[string]string{"fort.3": from.text, "orbit.dat": from.orbit})
		for i, s := range solutions {
			if r.endsAt(s, from) {
				return solutions[:i]
			}
		}
		ranOut := slices.ContainsFunc(solutions, func(s solution) bool { return s.point >= cyclePoints })
		if !ranOut || try == mostTries {
			r.logEnd(from, solutions)
			return solutions
		}
		step *= stepGrowth
	}
}

// logEnd tells where AUTO gave a branch up, since any point of ours beyond that counts as invented.
func (r *reference) logEnd(from origin, solutions []solution) {
	for _, s := range solutions {
		if s.kind == typeEnd && s.point > 1 && r.model.sweep.Min < s.value && s.value < r.model.sweep.Max {
			r.t.Logf("AUTO's cycles from %.6g stop at %.6g, with period %.4g", from.value, s.value, s.period)
		}
	}
}

// followCycles follows a branch, and then those that leave it.
func (r *reference) followCycles(from origin) {
	var next []origin
	for _, s := range r.branch(from) {
		branch := origin{
			solution:  s,
			constants: "ISW=-1",
			direction: 1,
			doublings: from.doublings,
			switches:  from.switches,
		}
		switch s.kind {
		case typeCycleFold:
			r.add(cycleFold, s)
		case typeTorus:
			r.add(torus, s)
		case typeFlip:
			r.add(flip, s)
			branch.doublings++
			inBounds := branch.doublings <= mostDoublings && 2*s.period < r.model.longestPeriod
			if inBounds && bearsOut(flip, s.multipliers) && r.use(point{kind: flip, value: s.value, period: s.period}) {
				next = append(next, branch)
			}
		case typeCycleBranch:
			r.add(cycleBranchPoint, s)
			branch.switches++
			here := point{kind: cycleBranchPoint, value: s.value, period: s.period}
			if bearsOut(cycleBranchPoint, s.multipliers) && branch.switches <= mostSwitches && r.use(here) {
				next = append(next, branch)
				branch.direction = -1
				next = append(next, branch)
			}
		}
	}
	for _, branch := range next {
		r.followCycles(branch)
	}
}

// endsAt reports whether a branch has left the populations, or merged into a cycle of half its period.
// AUTO takes that for a fold or a branch point, and goes back the way it came.
func (r *reference) endsAt(s solution, from origin) bool {
	parent := point{kind: flip, value: s.value, period: s.period / 2}
	turns := s.kind == typeCycleFold || s.kind == typeCycleBranch
	if turns && from.doublings > 0 && r.model.has(r.points, parent) {
		r.use(parent)
		return true
	}
	return r.isNegative(s)
}

// followRunsCycle hands AUTO one lap of the run's cycle, as a guess that it corrects.
func (r *reference) followRunsCycle() {
	v := r.model.Default.Values
	o, err := r.model.Outcome(r.t.Context(), v, nil)
	check(r.t, err)
	if o.Kind != dynamics.OutcomeCycle {
		r.t.Fatalf("the run's outcome is %s", o.Kind)
	}
	from := r.lapThrough(point{value: v.Parameters[0], period: o.Period, state: o.State})
	for _, direction := range []float64{1, -1} {
		from.direction = direction
		r.followCycles(from)
	}
}

// lapThrough integrates one period from a point's state.
func (r *reference) lapThrough(p point) origin {
	v := r.model.Default.Values.Clone()
	v.Parameters[0] = p.value
	v.Start = p.state
	v.Time = p.period
	lap, err := r.model.Simulate(r.t.Context(), v, dynamics.Accuracy{RelTol: lapTolerance})
	check(r.t, err)
	var orbit strings.Builder
	for k, time := range lap.Times {
		fmt.Fprint(&orbit, time)
		for i := range r.model.States {
			fmt.Fprint(&orbit, " ", lap.Series[i][k])
		}
		fmt.Fprintln(&orbit)
	}
	constants := fmt.Sprintf("ISW=1, dat='orbit', PAR={1:%g, 2:%d}", p.value, r.model.number)
	return origin{constants: constants, orbit: orbit.String()}
}

// confirms has AUTO solve for the cycle of a point that it did not report, and step away from it both ways.
// Its own multipliers must be those of such a point, or cross the unit circle as they do there.
func (r *reference) confirms(p point) bool {
	from := r.lapThrough(p)
	sides := map[bool]bool{}
	for _, direction := range []float64{1, -1} {
		constants := r.common(direction*cycleStep*r.size) + fmt.Sprintf(
			"IPS=2, IRS=0, ICP=[1,11], THL={11:0}, IID=2, NCOL=4, IAD=1, NTST=%d, NMX=%d, NPR=1\n"+
				"DS=%g, DSMIN=%g, %s",
			confirmingIntervals,
			confirmingSteps,
			direction*confirmingStep*r.size,
			confirmingStep*r.size/2,
			from.constants,
		)
		for _, s := range run(r.t, r.program, constants, map[string]string{"orbit.dat": from.orbit}) {
			isNear := r.model.apart(p, point{value: s.value}) < confirmedWithin &&
				math.Abs(s.period-p.period) < samePeriod*p.period
			if s.point == 1 || !isNear { // AUTO does not correct its first point
				continue
			}
			sides[isPast(p.kind, s.multipliers)] = true
			if bearsOut(p.kind, s.multipliers) || len(sides) == 2 {
				return true
			}
		}
	}
	return false
}

// isPast changes where a real multiplier passes -1 for a flip, or else 1. The first multiplier is the trivial one.
func isPast(k kind, multipliers []complex128) bool {
	past := false
	for i, m := range multipliers {
		beyond := k == flip && real(m) < -1 || k != flip && k != torus && real(m) > 1
		if i > 0 && imag(m) == 0 && beyond && cmplx.Abs(m) < largestSureMultiplier {
			past = !past
		}
	}
	return past
}

// bearsOut reports whether AUTO's own multipliers are those of its point: 1, and another on the unit circle
// in the right place. Near a homoclinic orbit they are lost to rounding, and it then reports points that are none.
func bearsOut(k kind, multipliers []complex128) bool {
	ones, minusOnes, others := 0, 0, 0
	for _, m := range multipliers {
		switch {
		case cmplx.Abs(m-1) < multiplierWithin:
			ones++
		case cmplx.Abs(m+1) < multiplierWithin:
			minusOnes++
		case math.Abs(cmplx.Abs(m)-1) < multiplierWithin:
			others++
		}
	}
	switch k {
	case flip:
		return ones >= 1 && minusOnes >= 1
	case torus:
		return ones >= 1 && others >= 2
	}
	return ones >= 2
}
