package compose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/chart"
)

// The names of what needs no explaining on a small screen.
const (
	runName        = "run"
	startName      = "start"
	transientName  = "transient"
	earlyTurnsName = "some early turns"
)

// Essential returns the entries of a phase plane's legend that cannot be guessed, or read from the
// list of equilibria.
func Essential(entries []chart.Entry) []chart.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e chart.Entry) bool {
		isEquilibrium := e.Mark != nil && e.Mark.Pointed
		return isEquilibrium || slices.Contains([]string{runName, startName, transientName, earlyTurnsName}, e.Name)
	})
}

// cobwebSteps is about as many as can be followed by eye.
const cobwebSteps = 40

// stretch extends a curve along a run's samples, from one up to another.
func (p *phasePlot) stretch(curve chart.Curve, of *Run, from, to int) chart.Curve {
	s, series := p.run.Scene, of.Trajectory.Series
	if p.run.isCobweb() {
		return cobweb(curve, of, from, to)
	}
	if s.Model.Discrete {
		curve.Stroke = chart.Points
	}
	curve.X = slices.Grow(curve.X, to-from)
	curve.Y = slices.Grow(curve.Y, to-from)
	state := make([]float64, len(s.Model.States))
	for k := from; k < to; k++ {
		for i := range state {
			state[i] = series[i][k]
		}
		if k > from && of.Trajectory.Times[k] == of.Trajectory.Times[k-1] {
			extend(&curve, math.NaN(), math.NaN()) // a jump
		}
		x, y := p.place(state)
		if p.run.isLagPlane() {
			y = of.Trajectory.Lagged[k]
		}
		extend(&curve, x, y)
	}
	return curve
}

func (p *phasePlot) addPin(pin int) {
	const nullclineColours = 2 // pins take the colours after these
	name := p.run.Scene.PinName(pin)
	curve := chart.Curve{Name: cmp.Or(name, "pinned"), Role: chart.SeriesRole(nullclineColours + pin)}
	if !p.overlay.Coloured {
		curve.Stroke = chart.Dotted
	}
	pinned := p.run.Pins[pin]
	p.Curves = append(p.Curves, p.stretch(curve, pinned, 0, len(pinned.Trajectory.Times)))
}

// addRun draws the run. If it goes on oscillating, its first half is faint, so that the attractor stands out.
func (p *phasePlot) addRun() {
	r := p.run
	count, discrete := len(r.Trajectory.Times), r.Scene.Model.Discrete || r.isCobweb()
	whole := chart.Curve{Name: runName, Role: chart.Accent, Directed: !discrete}
	if turns := p.resolvedTurns(); turns != nil {
		p.addTurns(whole, turns)
		return
	}
	if !slices.ContainsFunc(r.courses, course.lasts) || r.brokeOff() || r.isCobweb() && r.isForced() {
		p.Curves = append(p.Curves, p.stretch(whole, r, 0, count))
		return
	}
	transient := p.transientCurve(transientName)
	p.Curves = append(p.Curves, p.stretch(transient, r, 0, count/2+1), p.stretch(whole, r, count/2, count))
}

// transientCurve is faint, unless it would then be lost among a portrait's runs.
func (p *phasePlot) transientCurve(name string) chart.Curve {
	curve := chart.Curve{Name: name, Role: chart.Faint, Stroke: chart.Dotted}
	if HasPortrait(p.run.Scene) {
		curve.Role = chart.Accent
	}
	return curve
}

// turnGap is the least distance, in rows, at which two turns of a spiral are seen as two.
const turnGap = 0.6

// samples are those from one up to another.
type samples struct{ from, to int }

// resolvedTurns picks the turns of a dense spiral that a screen can keep apart, always with the first
// and the last. It returns nil if the run is no spiral, or all of it can be drawn.
func (p *phasePlot) resolvedTurns() []samples {
	r := p.run
	if p.overlay.Rows == 0 || r.Scene.Y < 0 || r.Scene.Model.Discrete {
		return nil
	}
	c, axis := r.widestCourse()
	if !c.isSpiral() {
		return nil
	}
	// A turn runs from one peak to the next, or from trough to trough. Its size is counted in rows.
	size := func(turn int) float64 {
		top, bottom := axis.Share(c.values[c.turns[turn]]), axis.Share(c.values[c.turns[turn+1]])
		return math.Abs(top-bottom) * float64(p.overlay.Rows)
	}
	last := (len(c.turns) - turnsOfOscillation) / 2 * 2
	kept := []samples{{0, c.turns[2] + 1}}
	latest, skipped := 0, false
	for turn := 2; turn < last; turn += 2 {
		apart := min(math.Abs(size(turn)-size(latest)), math.Abs(size(turn)-size(last))) >= 2*turnGap
		if apart {
			kept = append(kept, samples{c.turns[turn], c.turns[turn+2] + 1})
			latest = turn
		}
		skipped = skipped || !apart && math.Abs(size(turn)-size(last)) >= 2*turnGap
	}
	if !skipped {
		return nil
	}
	return append(kept, samples{c.turns[last], len(c.values)})
}

// widestCourse returns the course, of the plane's two, whose first swing takes more of its axis.
func (r *Run) widestCourse() (course, chart.Axis) {
	share := func(c course, a chart.Axis) float64 {
		if !c.oscillates() {
			return 0
		}
		return c.swing(1) / (a.Max - a.Min)
	}
	across, up := r.courses[r.Scene.X], r.courses[r.Scene.Y]
	if share(across, r.Plane[0]) > share(up, r.Plane[1]) {
		return across, r.Plane[0]
	}
	return up, r.Plane[1]
}

// addTurns draws some turns of a spiral. If it ends on a cycle, all but the last are faint.
func (p *phasePlot) addTurns(style chart.Curve, turns []samples) {
	early := p.transientCurve(earlyTurnsName)
	if c, _ := p.run.widestCourse(); !c.lasts() {
		style.Name = "some turns"
		early = style
	}
	last := turns[len(turns)-1]
	for _, turn := range turns[:len(turns)-1] {
		early = p.stretch(early, p.run, turn.from, turn.to)
		extend(&early, math.NaN(), math.NaN())
	}
	style.Directed = !early.Directed
	p.Curves = append(p.Curves, early, p.stretch(style, p.run, last.from, last.to))
}

const (
	// mostCounted is the longest period that anyone would count in a picture.
	mostCounted = 16
	// sameSpot is the share of a state's range within which two steps fall on one dot of any screen.
	sameSpot = 1e-3
)

// addLastSteps marks the points that a map ends up going round, so that they can be counted.
func (p *phasePlot) addLastSteps() {
	r := p.run
	if !r.Scene.Model.Discrete || r.brokeOff() || r.isForced() || r.isLagPlane() {
		return
	}
	rows := r.steps()
	if period := r.finalPeriod(rows); period > 1 {
		p.markLast(rows, period, fmt.Sprintf("last %d steps", period))
	}
}

// finalPeriod is the least number of steps after which the last of some rows repeat to the eye, or 0.
func (r *Run) finalPeriod(rows []int) int {
	for period := 1; period <= min(mostCounted, len(rows)/2); period++ {
		end := rows[len(rows)-2*period:]
		differs := func(c course) bool {
			same := func(a, b int) bool { return math.Abs(c.values[a]-c.values[b]) <= sameSpot*c.width }
			return !slices.EqualFunc(end[:period], end[period:], same)
		}
		if !slices.ContainsFunc(r.courses, differs) {
			return period
		}
	}
	return 0
}
