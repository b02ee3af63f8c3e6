package dynamics

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/colloc"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// mostHandovers is how many of shooting's last cycles collocation may try to take over from. Each lies twice as
// far back as the one before, in case shooting went astray before it gave up.
const mostHandovers = 4

// cycleSite is a cycle from which collocation can start.
type cycleSite struct {
	cycleChart
	// Either point is set, or the shooting unknowns z.
	point colloc.Point
	z     []float64
}

// site implements cycleMethod.
func (t *cycleTrace) site(z []float64) cycleSite { return cycleSite{cycleChart: t.cycleChart, z: z} }

// solvedAt returns a site's cycle on a fine mesh of p.
func (c *CycleDiagram) solvedAt(ctx context.Context, p *colloc.Problem, s cycleSite) (colloc.Point, bool) {
	if s.point.Orbit != nil {
		return p.Solve(s.point.Orbit, locatingTolerance, s.point.Tangents...)
	}
	guess := c.newTrace(ctx, s.cycleChart).collocated(p, s.z)
	if guess == nil {
		return colloc.Point{}, false
	}
	return p.Pin(guess, locatingTolerance, cycleParameter(s.z))
}

// guessAt is solvedAt for a cycle that need not be solved for. It is nil on failure.
func (c *CycleDiagram) guessAt(ctx context.Context, p *colloc.Problem, s cycleSite) *colloc.Orbit {
	if s.point.Orbit != nil {
		return s.point.Orbit
	}
	return c.newTrace(ctx, s.cycleChart).collocated(p, s.z)
}

// collocated returns the cycle z on a mesh of p, or nil.
func (t *cycleTrace) collocated(p *colloc.Problem, z []float64) *colloc.Orbit {
	guess := p.FromShooting(t.shooting, z)
	if guess != nil {
		guess.Parameters()[0] = cycleParameter(z)
	}
	return guess
}

// shotLeg is one direction of a branch: a path by shooting, and then a walk if that had to give up.
type shotLeg struct {
	path *arc.Path
	end  End
	walk *cycleWalk
}

func (l shotLeg) closes() bool { return l.end == EndClosed || l.walk != nil && l.walk.end == EndClosed }

// shootFrom follows a branch in one direction. home, if set, is the cycle at which it would close.
func (c *CycleDiagram) shootFrom(
	ctx context.Context, t *cycleTrace, start, direction []float64, home *cycleAtValue,
) shotLeg {
	leg := shotLeg{path: t.follow(ctx, start, direction)}
	points := leg.path.Points
	leg.end = t.endAt(leg.path.Ends[1].Reason, points[len(points)-1])
	if !leg.end.isOurs() || ctx.Err() != nil {
		return leg
	}
	p := c.newProblem(ctx, t.cycleChart)
	defer func() { c.work += p.Work }()
	for try := range mostHandovers {
		tip := max(0, len(points)-1<<try)
		heading := direction
		if tip > 0 {
			heading = linalg.Moved(points[tip], -1, points[tip-1])
		}
		if taken, ok := t.handOver(p, points[tip], heading); ok {
			leg.path.Cut(tip)
			from := walkStart{Point: taken, history: t.visitAt(points[tip]), home: home, budget: c.scaledWork(walkWork)}
			leg.walk = c.walk(ctx, t.cycleChart, from)
			return leg
		}
		if tip == 0 {
			break
		}
	}
	if v := t.visitAt(points[len(points)-1]); v != nil && t.nearsInfinitePeriod(v) {
		leg.end = EndPeriod
	}
	return leg
}

// handOver solves for the cycle z by collocation, with a tangent that goes on as the heading does. The two methods
// have only the parameter, the period, the amplitude and the populations' levels in common, so it keeps a mixture
// of those fixed. Where a population fades, its level is all that changes.
func (t *cycleTrace) handOver(p *colloc.Problem, z, heading []float64) (colloc.Point, bool) {
	// shortProbe is a share of the heading over which the amplitude changes linearly.
	const shortProbe = 1e-3
	guess := t.collocated(p, z)
	if guess == nil {
		return colloc.Point{}, false
	}
	swelling := (t.amplitude(linalg.Moved(z, shortProbe, heading))/t.amplitude(z) - 1) / shortProbe
	normal := make([]float64, len(guess.Z))
	if t.amplitude(z) < smallCycle {
		normal = linalg.Moved(normal, swelling, guess.Swelling())
	}
	for state, rise := range t.shooting.Rises(heading) {
		if rise != 0 {
			normal = linalg.Moved(normal, rise, guess.Raising(state))
		}
	}
	normal = linalg.Moved(normal, cycleLogPeriod(heading), guess.Lengthening())
	normal[len(normal)-1] = cycleParameter(heading)
	return p.Solve(guess, walkTolerance, normal)
}

// smallCycle is the amplitude up to which six nodes measure it well, wherever they lie on the cycle.
const smallCycle = 0.1

// pinned solves for a cycle near a guess, which may be nil, at a value of the parameter and with its least period.
func pinned(p *colloc.Problem, guess *colloc.Orbit, tolerance float64, values ...float64) (colloc.Point, bool) {
	if guess == nil {
		return colloc.Point{}, false
	}
	solved, ok := p.Pin(guess, tolerance, values...)
	if !ok || !(p.Metric(solved.Orbit).Length(solved.Swelling()) > leastCycleAmplitude) {
		return colloc.Point{}, false
	}
	if laps := p.Outline(solved.Orbit, 0).Laps(); laps > 1 {
		if lap := p.Lap(solved.Orbit, laps); lap != nil {
			if shorter, ok := p.Pin(lap, tolerance, values...); ok {
				return shorter, true
			}
		}
	}
	return solved, true
}

// collocatedCycle describes a solved orbit in full.
func collocatedCycle(p *colloc.Problem, o *colloc.Orbit) Cycle {
	// mostDrawnPoints is far more than a screen or a figure can show.
	const mostDrawnPoints = 2000
	detail := min(max(mostDrawnPoints/o.Intervals(), 1), cycleDetail)
	cycle := outlinedCycle(o.Period(), p.Outline(o, detail))
	cycle.Approximate = p.FeelsFloor(o)
	if !cycle.Approximate {
		cycle.judgeBy(p.Floquet(o))
	}
	return cycle
}

// isSound reports whether shooting has done for a cycle all that collocation could.
func (c Cycle) isSound() bool {
	return !c.Approximate && areSound(c.Multipliers)
}

// hasLostMultiplier reports whether shooting's least multiplier is too small for it to have any right digits.
func (c Cycle) hasLostMultiplier() bool {
	last := len(c.Multipliers) - 1
	return last >= 0 && cmplx.Abs(c.Multipliers[last]) < lostMultiplier*max(1, cmplx.Abs(c.Multipliers[0]))
}

// recollocated solves again for a cycle that shooting left unsound, and returns the better of the two.
func recollocated(p *colloc.Problem, guess *colloc.Orbit, shot Cycle, values ...float64) Cycle {
	solved, ok := pinned(p, guess, reportedTolerance, values...)
	if !ok || math.Abs(solved.Period()/shot.Period-1) > mostCycleCorrection {
		return shot
	}
	if cycle := collocatedCycle(p, solved.Orbit); !cycle.Approximate && cycle.Multipliers != nil {
		return cycle
	}
	return shot
}

func opposite(direction []float64) []float64 { return linalg.Moved(direction, -2, direction) }
