package noise

import (
	"math"
	"slices"
	"sort"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// mostPastValues is 64 MB. A lag that reaches back beyond half of them may have no value.
	mostPastValues = 8 << 20
	// leastForgotten rows are dropped at a time, so that dropping costs little.
	leastForgotten = 256
)

// Past keeps the delayed states at the ends of the steps, and joins them by straight lines.
// A nil Past is that of a system without delays.
type Past struct {
	plan   *Plan
	system *system.System
	start  float64
	first  []float64
	// states lists those that are delayed, and column gives the place in it of each term's.
	states, column []int
	// values has a row for each of times. A jump has two rows at one time.
	times, values []float64
	// reach is the longest lag.
	reach float64
	// early holds the states at earlyTime, before the start.
	early     []float64
	earlyTime float64
}

// NewPast begins at (t, x).
func NewPast(plan *Plan, s *system.System, t float64, x []float64) *Past {
	p := &Past{
		plan:      plan,
		system:    s,
		start:     t,
		first:     slices.Clone(x),
		column:    make([]int, len(plan.terms)),
		reach:     math.Inf(1),
		earlyTime: t,
	}
	columns := map[int]int{}
	for k, term := range plan.terms {
		if term.Kind != equations.Delayed {
			continue
		}
		if _, known := columns[term.State]; !known {
			columns[term.State] = len(p.states)
			p.states = append(p.states, term.State)
		}
		p.column[k] = columns[term.State]
	}
	if p.states == nil {
		return nil
	}
	if plan.fixedLags {
		lags, _ := s.Lags.Eval(t, x)
		p.reach = linalg.MaxAbs(lags)
	}
	p.Add(t, x)
	return p
}

// Add notes the state at a time that is no earlier than any before.
func (p *Past) Add(t float64, x []float64) {
	if p == nil {
		return
	}
	p.forget()
	p.times = append(p.times, t)
	for _, i := range p.states {
		p.values = append(p.values, x[i])
	}
}

// forget drops the older half of the rows, once no lag reaches them or there is no more room.
func (p *Past) forget() {
	half := len(p.times) / 2
	unneeded := half >= leastForgotten && p.times[half+1] < p.times[len(p.times)-1]-p.reach
	if unneeded || len(p.times)+len(p.values) > mostPastValues {
		p.times = slices.Delete(p.times, 0, half)
		p.values = slices.Delete(p.values, 0, half*len(p.states))
	}
}

// Set fills the system's delayed terms, for the state x at a time t that is no earlier than the last row's.
func (p *Past) Set(t float64, x []float64) {
	if p == nil {
		return
	}
	// A lag uses only earlier terms, so each pass settles at least one more.
	for range p.plan.terms {
		if changed := p.setOnce(t, x); !changed || !p.plan.nestedLags {
			return
		}
	}
}

func (p *Past) setOnce(t float64, x []float64) (changed bool) {
	lags, _ := p.system.Lags.Eval(t, x)
	for k, term := range p.plan.terms {
		if term.Kind != equations.Delayed {
			continue
		}
		value := p.lookUp(p.column[k], lags[k], t, x[term.State])
		changed = changed || math.Float64bits(value) != math.Float64bits(p.system.Terms[k])
		p.system.Terms[k] = value
	}
	return changed
}

// lookUp gives a column's value a lag before t, at which it is now. The future and the forgotten are NaN.
func (p *Past) lookUp(column int, lag, t, now float64) float64 {
	then := t - lag
	switch {
	case lag == 0:
		return now
	case !(lag > 0):
		return math.NaN()
	case then < p.start:
		return p.beforeStart(then)[p.states[column]]
	case then < p.times[0]:
		return math.NaN()
	}
	next := sort.Search(len(p.times), func(row int) bool { return p.times[row] > then })
	from := p.times[next-1]
	before := p.values[(next-1)*len(p.states)+column]
	to, after := t, now
	if next < len(p.times) {
		to, after = p.times[next], p.values[next*len(p.states)+column]
	}
	if to == from {
		return after
	}
	return between(before, after, (then-from)/(to-from))
}

func (p *Past) beforeStart(t float64) []float64 {
	if t != p.earlyTime {
		p.early, _ = p.system.Past.Eval(t, p.first)
		p.earlyTime = t
	}
	return p.early
}

// between is the point at a share of the way from a to b.
func between(a, b, share float64) float64 { return a + float64(share*(b-a)) }
