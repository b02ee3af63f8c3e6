package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/colloc"
)

const (
	// lastCycleDetail samples on each interval give the search for a loop at least the hundred that it needs.
	lastCycleDetail = 10
	// touchyLog is as far as the error of a sensitive orbit is seen to move a multiplier's logarithm from 0.
	touchyLog = 3
	// straightTangent is the length of one that has turned by half a radian from its step.
	straightTangent = 1.14
	// judgingWork is for the multipliers of all a walk's cycles. leastJudgingWork for each serves any that is no
	// canard.
	judgingWork      = 800_000
	leastJudgingWork = 4000
	// forkSeekingWork is for those that only serve to find forks: enough for a branch that is not stiff.
	forkSeekingWork = 120_000
)

// cycleStretch says how to solve for the cycles between two neighbours on a collocated branch.
type cycleStretch struct {
	// trail is nil where the neighbours were found by shooting.
	trail *colloc.Trail
	step  int
	// from and to are the shares of that step at which the two lie.
	from, to float64
}

// recordWalk describes a walk's cycles, and adds its bifurcations. The result begins with the walk's start.
func (c *CycleDiagram) recordWalk(w *cycleWalk) (CycleBranch, cycleTip) {
	walked := w.problem.Work
	var budget int
	path := arc.Through(w.marks, func(place float64) []float64 {
		if w.problem.Work > budget {
			return nil
		}
		return w.solveAt(place)
	})
	cycles, spectra := c.describeWalk(w, path)
	budget = w.problem.Work + walked + c.scaledWork(locatingWork)
	for k, step := range w.steps {
		if step.Hops {
			path.Corner[k], path.Corner[k+1] = true, true
			c.addGrazing(w, k, cycles)
		}
	}
	spectrumAt := func(z []float64) arc.Spectrum { return floquetSpectrum(w.problem.Floquet(w.pointOf(z).Orbit)) }
	crossings := path.Crossings(spectra, spectrumAt, cycleCrossingTolerance)
	b := CycleBranch{cycleChart: w.cycleChart}
	trail := colloc.NewTrail(w.steps...)
	var previous float64
	c.surveyLeg(w, path, cycles, crossings, func(place float64, z []float64, cycle Cycle) {
		if len(b.Values) > 0 {
			k := int(previous)
			stretch := cycleStretch{trail: trail, step: k, from: w.shareOf(k, previous), to: w.shareOf(k, place)}
			b.stretches = append(b.stretches, stretch)
		}
		b.add(cycle, cycleParameter(z), nil)
		previous = place
	})
	c.work += w.problem.Work
	return b, cycleTip{end: w.end, method: w, z: w.marks[len(w.steps)]}
}

// describeWalk describes the cycles at the ends of a walk's steps. Each may spend a share of the work that is left.
// Where one value is wanted, the cycles far from it serve only to find forks, and only while that is cheap.
func (c *CycleDiagram) describeWalk(w *cycleWalk, path *arc.Path) ([]Cycle, []arc.Spectrum) {
	cycles := make([]Cycle, len(w.marks))
	spectra := make([]arc.Spectrum, len(w.marks))
	start := w.problem.Work
	for i, z := range w.marks {
		spent := w.problem.Work - start
		if !c.matters(path, i) && (!c.mayBranch() || spent > c.scaledWork(forkSeekingWork)) {
			cycles[i] = Cycle{Period: math.Exp(cycleLogPeriod(z)), Stability: Undecided}
			if c.mayBranch() {
				c.note(forksLeftCaveat)
			}
			continue
		}
		w.problem.FloquetWork = max((c.scaledWork(judgingWork)-spent)/(len(w.marks)-i), leastJudgingWork)
		bifurcates := i == 0 && w.born || i == len(w.steps) && w.end == EndFlip
		cycles[i], spectra[i] = w.judged(z, bifurcates)
		if cycles[i].Multipliers == nil && !bifurcates {
			c.note("the multipliers of some cycles could not be computed, so their bifurcations may be missing")
		}
	}
	return cycles, spectra
}

// mayBranch reports whether the branch now being followed can have forks that are followed.
func (c *CycleDiagram) mayBranch() bool { return len(c.model.States) > 2 && c.laps < c.mostLaps }

// addGrazing adds the point at which step k hops over the touch of a jump, if the branch turns back there or
// changes its stability.
func (c *CycleDiagram) addGrazing(w *cycleWalk, k int, cycles []Cycle) {
	from, to := w.marks[k], w.marks[k+1]
	turns := cycleParameter(w.steps[k].Direction)*cycleParameter(w.pointOf(to).Tangents[0]) < 0
	changes := cycles[k].Stability != cycles[k+1].Stability
	if !changes && !turns {
		return
	}
	// The side that misses the jump is smooth, and so lies nearest.
	touch := from
	if w.pointOf(to).Jumps() < w.pointOf(from).Jumps() {
		touch = to
	}
	value := cycleParameter(touch)
	spread := math.Abs(cycleParameter(to) - cycleParameter(from))
	c.Points = append(c.Points, Bifurcation{
		Kind:    Border,
		Value:   value,
		State:   w.state(touch),
		Period:  w.pointOf(touch).Period(),
		Bracket: Range{Min: value - spread, Max: value + spread},
	})
}

// shareOf is the share of step k at which a place lies.
func (w *cycleWalk) shareOf(k int, place float64) float64 {
	if k == len(w.steps)-1 {
		return (place - float64(k)) * w.lastShare
	}
	return place - float64(k)
}

// solveAt returns the cycle at a place between the steps, or nil.
func (w *cycleWalk) solveAt(place float64) []float64 {
	if p, ok := w.solved[place]; ok {
		return w.keep(place, p)
	}
	k := min(max(int(place), 0), len(w.steps)-1)
	step, share := w.steps[k], w.shareOf(k, place)
	var p colloc.Point
	ok := false
	if nearest, found := w.nearestSolved(k, place); found { // its mesh is already fine
		from := w.solved[nearest]
		guess := from.Moved((share-w.shareOf(k, nearest))*step.Length, from.Tangents[0])
		p, ok = w.problem.Solve(guess, locatingTolerance, from.Normals...)
		ok = ok && w.mayHold(k, p)
	}
	if !ok {
		p, ok = w.problem.Along(step, share, locatingTolerance)
	}
	if !ok || !w.mayHold(k, p) {
		return nil
	}
	// Beside a branch point, the tangent may be that of the other branch.
	if w.problem.Metric(p.Orbit).Length(p.Tangents[0]) < straightTangent {
		w.between = append(w.between, place)
	}
	return w.keep(place, p)
}

// mayHold reports whether a cycle's parameter is one that step k can have. Where it barely moves, another branch may
// lie so near that Newton's method changes to it.
func (w *cycleWalk) mayHold(k int, p colloc.Point) bool {
	from, to := cycleParameter(w.marks[k]), cycleParameter(w.marks[k+1])
	reach := math.Abs(to-from) + w.steps[k].Length*math.Abs(cycleParameter(w.steps[k].Direction))
	return math.Abs(p.Parameters()[0]-(from+to)/2) < reach+w.steps[k].Noise()*w.problem.Weight(0, from)
}

// nearestSolved returns the nearest place within step k that solveAt has solved for.
func (w *cycleWalk) nearestSolved(k int, place float64) (nearest float64, found bool) {
	for _, known := range w.between {
		within := known > float64(k) && known < float64(k+1)
		if within && (!found || math.Abs(known-place) < math.Abs(nearest-place)) {
			nearest = known
			found = true
		}
	}
	return nearest, found
}

// judged describes the cycle z as a branch keeps it. One that bifurcates has no verdict.
func (w *cycleWalk) judged(z []float64, bifurcates bool) (Cycle, arc.Spectrum) {
	p := w.pointOf(z)
	cycle := outlinedCycle(p.Period(), w.problem.Outline(p.Orbit, 0))
	if bifurcates {
		return cycle, arc.Spectrum{}
	}
	f := w.problem.Floquet(p.Orbit)
	touchy := w.standsStillAt(p) && len(f.Multipliers) > 1 && hasLogWithin(f, touchyLog)
	inDoubt := hasLogWithin(f, max(unconfirmedNoise, clearMargin*f.Error))
	if located := z[0] != math.Floor(z[0]); !located && (touchy || inDoubt) && f.Error < touchyLog {
		f = w.confirmed(p, f)
	}
	cycle.judgeBy(f)
	return cycle, floquetSpectrum(f)
}

func hasLogWithin(f colloc.Floquet, bound float64) bool {
	return slices.ContainsFunc(f.Multipliers, func(m colloc.Multiplier) bool { return math.Abs(m.Log) < bound })
}

// confirmed computes multipliers again on a finer mesh, and doubts them by their change. The orbit may be so
// sensitive that its own error outweighs that of the variational equations.
func (w *cycleWalk) confirmed(p colloc.Point, f colloc.Floquet) colloc.Floquet {
	// Where the parameter stands still, a finer mesh need not help.
	doubtPerChange := 1.0
	if w.standsStillAt(p) {
		doubtPerChange = clearMargin
	}
	tolerance := locatingTolerance
	if p.Tolerance() <= locatingTolerance {
		tolerance /= secondTolerance
	}
	var other colloc.Floquet
	if tighter, ok := w.problem.Refine(p, tolerance, p.Tangents...); ok {
		other = w.problem.Floquet(tighter.Orbit)
	}
	if len(other.Multipliers) != len(f.Multipliers) {
		f.Error = max(f.Error, unconfirmedNoise*doubtPerChange)
		return f
	}
	for k, m := range other.Multipliers {
		if min(math.Abs(m.Log), math.Abs(f.Multipliers[k].Log)) < touchyLog {
			other.Error = max(other.Error, doubtPerChange*math.Abs(m.Log-f.Multipliers[k].Log))
		}
	}
	return other
}

// judgeBy is judge for the multipliers of collocation.
func (c *Cycle) judgeBy(f colloc.Floquet) {
	if f.Multipliers != nil {
		c.judge(f.Values(), multiplierNoise+boundedDoubt(f.Error))
	}
}

// boundedDoubt turns the error of a multiplier's logarithm into that of a modulus just below 1.
func boundedDoubt(logError float64) float64 { return -math.Expm1(-logError) }

func floquetSpectrum(f colloc.Floquet) arc.Spectrum {
	return crossingTests(f.Multipliers, multiplierNoise+f.Error)
}

// describe implements cycleMethod.
func (w *cycleWalk) describe(z []float64) Cycle {
	cycle, _ := w.judged(z, false)
	return cycle
}

// state implements cycleMethod.
func (w *cycleWalk) state(z []float64) []float64 { return w.problem.Shallowest(w.pointOf(z).Orbit) }

// invaded implements cycleMethod.
func (w *cycleWalk) invaded(z []float64) bool {
	if !w.problem.OnFace() {
		return false
	}
	nearest := colloc.Multiplier{Log: math.Inf(1)}
	for _, m := range w.problem.Floquet(w.pointOf(z).Orbit).Multipliers {
		if math.Abs(m.Log) < math.Abs(nearest.Log) {
			nearest = m
		}
	}
	return nearest.Invades
}

// site implements cycleMethod.
func (w *cycleWalk) site(z []float64) cycleSite {
	return cycleSite{cycleChart: w.cycleChart, point: w.pointOf(z)}
}

// lastCycle implements cycleMethod.
func (w *cycleWalk) lastCycle(_ context.Context, z []float64, stability Stability) lastCycle {
	times, states := w.problem.Samples(w.pointOf(z).Orbit, lastCycleDetail)
	return lastCycle{value: cycleParameter(z), times: times, states: states, stability: stability}
}

// towardsHopf is the stretch from the small cycle z to the Hopf point that it shrinks to.
func (w *cycleWalk) towardsHopf(z []float64) cycleStretch {
	orbit := w.pointOf(z).Orbit
	m := w.problem.Metric(orbit)
	inwards := opposite(orbit.Swelling())
	step := colloc.Step{From: orbit, Direction: m.Unit(inwards), Length: m.Length(inwards)}
	return cycleStretch{trail: colloc.NewTrail(step), to: 1}
}
