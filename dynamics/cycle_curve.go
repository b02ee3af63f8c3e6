package dynamics

import (
	"context"
	"errors"
	"slices"
	"strings"
)

const (
	unfinishedCycleCurves = "some curves of cycles could not be followed to their ends"
	unstartedCycleCurves  = "a bifurcation of cycles was found, but its curve could not be picked up"
	cycleCurvesBudget     = "the work budget ran out before all curves of cycles were followed; " +
		"those of the longest periods are left out"
	cycleLinesCaveat = "not all cycles on the lines across the plane could be followed, " +
		"so curves of cycles may be missing"
	delayedCycleCurves = "the bifurcations of cycles are not followed in a model with delays"
)

// FollowCycleCurves continues the bifurcations of periodic orbits over a plane of two parameters. It finds them on
// a few lines across the plane, and at d's points of codimension two. d must come from FollowCurves with the same
// arguments, and is not changed. The result holds only the new curves, and its own caveats.
func (m *Model) FollowCycleCurves(ctx context.Context, v Values, x, y Sweep, d *CurveDiagram) (*CurveDiagram, error) {
	if err := m.checkPlane(v, x, y); err != nil {
		return nil, err
	}
	if d == nil {
		return nil, errors.New("curves of cycles need the diagram that FollowCurves gives")
	}
	return m.analyst(v, x.Parameter, y.Parameter).cycleCurves(ctx, v, x, y, d)
}

func (m ordinary) cycleCurves(ctx context.Context, v Values, x, y Sweep, d *CurveDiagram) (*CurveDiagram, error) {
	search := cycleCurveSearch{curveSearch: m.newCurveSearch(v, x, y)}
	reason := search.whyNot()
	if reason == "" && !m.Discrete {
		reason = m.whyNoCycleBranches(v)
	}
	switch {
	case reason != "":
		return inapplicable{reason}.cycleCurves(ctx, v, x, y, d)
	case m.Discrete:
		search.followMapOrbits(ctx)
	default:
		search.followFlowCycles(ctx, d)
	}
	return search.result(), ctx.Err()
}

// cycleCurveSearch builds a CurveDiagram of the bifurcations of periodic orbits.
type cycleCurveSearch struct{ *curveSearch }

// lines cross the plane each way, at each of some shares of its sides.
func (c cycleCurveSearch) lines(shares ...float64) []planeLine {
	var lines []planeLine
	for _, share := range shares {
		for along := range c.sweeps {
			fixed := 1 - along
			lines = append(lines, planeLine{along: along, fixed: fixed, value: c.sweeps[fixed].atShare(share)})
		}
	}
	return lines
}

// onLine returns the values and the sweep of a line, cut to the model's domain. It reports false if little is left.
func (c cycleCurveSearch) onLine(line planeLine) (Values, Sweep, bool) {
	v := c.values.with(c.sweeps[line.fixed].Parameter, line.value)
	sweep := c.sweeps[line.along]
	for _, value := range sweep.probes(v.Parameters[sweep.Parameter]) {
		if inside := v.with(sweep.Parameter, value); c.model.Check(inside) == nil {
			sweep = c.model.Allowed(inside, sweep)
			return inside, sweep, c.model.CheckSweep(inside, sweep) == nil
		}
	}
	return v, sweep, false
}

// orbitStart is a bifurcation of a periodic orbit on a line.
type orbitStart struct {
	Bifurcation
	line planeLine
}

func (s orbitStart) at() (at [2]float64) {
	at[s.line.fixed] = s.line.value
	at[s.line.along] = s.Value
	return at
}

// noteLine passes on that the search of a line was cut short, but not where.
func (c cycleCurveSearch) noteLine(caveats []string) {
	for _, text := range caveats {
		switch {
		case strings.Contains(text, "could not") || strings.Contains(text, "budget"):
			c.caveat(cycleLinesCaveat)
		case strings.HasPrefix(text, "doublings are followed"):
			c.caveat(text)
		}
	}
}

func (c cycleCurveSearch) result() *CurveDiagram {
	slices.SortStableFunc(c.Curves, func(a, b Curve) int { return negativeLast(a.Negative, b.Negative) })
	for _, curve := range c.Curves {
		if slices.Contains(curve.Ends[:], EndStalled) || slices.Contains(curve.Ends[:], EndBudget) {
			c.caveat(unfinishedCycleCurves)
		}
	}
	return &CurveDiagram{Curves: c.Curves, Caveats: c.Caveats}
}
