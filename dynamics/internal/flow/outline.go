package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// outlineBudgets allows an outline more steps than a shot, as its tolerance may be tighter.
	outlineBudgets = 4
	// leastSwing of a state's size is more than the integrator's error can make it move.
	leastSwing = 1e-7
	// steadySwing of a coordinate's size is added to its swing, so that the error of a steady one is no gap.
	steadySwing = 1e-2
)

// Outline is a periodic orbit's shape.
type Outline struct {
	Points   [][]float64
	Min, Max []float64
	// LogMin is the natural logarithm of Min, also where that underflows. It is NaN unless the state is positive.
	LogMin []float64
	// Peaks has, for each state, the heights of its peaks in order of time.
	Peaks [][]float64
	// Gap is the most by which a segment misses the next, as a share of each coordinate's swing. It is
	// infinite if a segment could not be finished, or the floor on logarithms altered its rates.
	Gap float64
}

// survey gathers an Outline.
type survey struct {
	Outline
	// turns has each state's values at the nodes, peaks and troughs, in order of time.
	turns [][]float64
	// lowest and highest bound the coordinates, and misses is the most by which each missed a node.
	lowest, highest, misses []float64
}

// Outline integrates the orbit z, with detail points on each step.
func (s *Shooting) Outline(z []float64, detail int, tolerance float64) Outline {
	n := s.System.N
	copy(s.System.P, z[s.periodIndex()+1:])
	o := survey{
		turns:   make([][]float64, n),
		lowest:  slices.Repeat([]float64{math.Inf(1)}, n),
		highest: slices.Repeat([]float64{math.Inf(-1)}, n),
		misses:  make([]float64, n),
	}
	options := Options{RelTol: tolerance, Span: s.Period(z) / float64(s.Segments)}
	var run TurningStepper
	for k := range s.Segments {
		run = s.solutionFrom(run, s.Node(z, k), options)
		s.surveySegment(&o, run, z, k, detail)
	}
	if len(o.Points) > 0 {
		o.Points = append(o.Points, o.Points[0])
	}
	swing := linalg.Moved(o.highest, -1, o.lowest)
	for i, turns := range o.turns {
		s.measure(&o.Outline, i, turns, o.lowest[i], s.scale[i])
		o.Gap = max(o.Gap, o.misses[i]/(swing[i]+steadySwing*s.scale[i]))
	}
	return o.Outline
}

// OutlineOf returns an Outline without points. turns has each coordinate's values in order of time,
// with all its peaks and troughs among them. scale gives the sizes of the coordinates.
func (c *Coordinates) OutlineOf(turns [][]float64, scale []float64) Outline {
	var o Outline
	for i, values := range turns {
		states := slices.Clone(values)
		for k := 0; k < len(states) && c.Log[i]; k++ {
			states[k] = c.unit[i] * math.Exp(states[k])
		}
		c.measure(&o, i, states, slices.Min(values), scale[i])
	}
	return o
}

// measure adds state i to an outline, from its values in order of time, its least coordinate and that one's size.
func (c *Coordinates) measure(o *Outline, i int, values []float64, lowest, scale float64) {
	o.Min = append(o.Min, slices.Min(values))
	o.Max = append(o.Max, slices.Max(values))
	o.LogMin = append(o.LogMin, c.logOfLeast(i, o.Min[i], lowest))
	size := math.Abs(o.Max[i])
	if !c.Log[i] {
		size = max(scale, size)
	}
	o.Peaks = append(o.Peaks, peaksAmong(values, leastSwing*size))
}

// surveySegment takes in segment k of z, at whose start the run stands.
func (s *Shooting) surveySegment(o *survey, run TurningStepper, z []float64, k, detail int) {
	period := s.Period(z)
	node := s.Node(z, k)
	x := make([]float64, s.System.N)
	s.State(node, x)
	for i, u := range node {
		o.add(i, x[i], u)
	}
	start := run.Progress()
	end := start.To + period/float64(s.Segments)
	budget := start.Work + outlineBudgets*s.Budget
	stepper := Stepper(run)
	if plain, ok := run.(*Run); ok && detail == 0 {
		stepper = newTurnSeeker(plain, budget)
	}
	finished := Advance(s.ctx, stepper, end, budget, func(p Progress) {
		s.surveyTurns(o, run, period)
		for j := range detail {
			run.At(p.From+(p.To-p.From)*float64(j)/float64(detail), x)
			o.Points = append(o.Points, slices.Clone(x))
		}
	})
	if !finished {
		o.Gap = math.Inf(1)
	}
	next := s.Node(z, (k+1)%s.Segments)
	for i, u := range s.coordinatesOf(run) {
		o.misses[i] = max(o.misses[i], math.Abs(u-next[i]))
	}
}

// turnSeeker is a Run whose Step may first pass steps in which no state turns.
type turnSeeker struct {
	*Run
	watch Watch
}

func newTurnSeeker(run *Run, budget int) *turnSeeker {
	all := slices.Repeat([]bool{true}, run.System.N)
	return &turnSeeker{Run: run, watch: Watch{Time: math.Inf(1), Work: budget, Maxima: all, Minima: all}}
}

// Step implements Stepper.
func (t *turnSeeker) Step(end float64) { t.step(end, &t.watch) }

// surveyTurns takes in every peak and trough of the run's last step.
func (s *Shooting) surveyTurns(o *survey, run TurningStepper, period float64) {
	for i := range s.System.N {
		for _, sign := range [...]float64{Maximum, Minimum} {
			t, turned := run.Turning(i, sign)
			if !turned {
				continue
			}
			x := make([]float64, s.System.N)
			run.At(t, x)
			u := s.coordinatesAt(run, t)
			o.add(i, x[i], u[i])
			if s.feelsFloor(u, period) {
				o.Gap = math.Inf(1)
			}
		}
	}
}

// add takes in a value x of state i, whose coordinate is u.
func (o *survey) add(i int, x, u float64) {
	o.turns[i] = append(o.turns[i], x)
	o.lowest[i] = min(o.lowest[i], u)
	o.highest[i] = max(o.highest[i], u)
}

// logOfLeast is the logarithm of state i's least value x, whose coordinate is u.
func (c *Coordinates) logOfLeast(i int, x, u float64) float64 {
	switch {
	case c.Log[i] && c.unit[i] > 0:
		return u + math.Log(c.unit[i])
	case x > 0:
		return math.Log(x)
	}
	return math.NaN()
}
