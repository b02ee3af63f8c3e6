package colloc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// turnTolerance is the share of an interval to which a peak is located. The error of its height is the square of that.
const turnTolerance = 1e-7

// Outline measures the orbit, with detail points on each interval. It leaves the system at the orbit's parameters.
func (p *Problem) Outline(o *Orbit, detail int) flow.Outline {
	p.use(o)
	turns := make([][]float64, p.n)
	before, after, v := make([]float64, p.n), make([]float64, p.n), make([]float64, p.n)
	for j := range o.Intervals() {
		for i, start := range o.node(j, 0) {
			turns[i] = append(turns[i], start*p.scale[i])
		}
		p.slopeAt(o, j, 0, before)
		for part := range degree {
			from, to := float64(part)/degree, float64(part+1)/degree
			p.slopeAt(o, j, to, after)
			for i := range after {
				if before[i]*after[i] >= 0 {
					continue
				}
				slope := func(share float64) float64 {
					p.slopeAt(o, j, share, v)
					return v[i]
				}
				share, _ := linalg.Root(slope, from, to, before[i], after[i], turnTolerance)
				p.valueAt(o, j, share, v)
				turns[i] = append(turns[i], v[i]*p.scale[i])
			}
			copy(before, after)
		}
	}
	outline := p.coordinates.OutlineOf(turns, p.scale)
	if detail > 0 {
		_, outline.Points = p.Samples(o, detail)
	}
	return outline
}

// Samples returns detail times and states on each interval, from 0 to the period. The last state is the first.
func (p *Problem) Samples(o *Orbit, detail int) (times []float64, states [][]float64) {
	mesh := o.times()
	v := make([]float64, p.n)
	for j := range o.Intervals() {
		for part := range detail {
			share := float64(part) / float64(detail)
			p.valueAt(o, j, share, v)
			times = append(times, mesh[j]+share*o.duration(j))
			states = append(states, slices.Clone(p.state(v)))
		}
	}
	return append(times, mesh[o.Intervals()]), append(states, states[0])
}

// Shallowest returns the state at the mesh point whose smallest population is largest, so that a run can start there.
func (p *Problem) Shallowest(o *Orbit) []float64 {
	depth := func(j int) float64 {
		deepest := 0.0
		for i, v := range o.node(j, 0) {
			if p.coordinates.Log[i] {
				deepest = max(deepest, -v)
			}
		}
		return deepest
	}
	best := 0
	for j := range o.Intervals() {
		if depth(j) < depth(best) {
			best = j
		}
	}
	return slices.Clone(p.state(o.node(best, 0)))
}

// LapDistance is how far the orbit is from repeating after half its period, in the units of its amplitude.
func (p *Problem) LapDistance(o *Orbit) float64 {
	times := o.times()
	period := times[o.Intervals()]
	halfway := o.with(make([]float64, len(o.Z)))
	for j := range o.Intervals() {
		later := math.Mod(times[j]+period/2, period)
		k := intervalOf(times, later)
		p.valueAt(o, k, (later-times[k])/o.duration(k), halfway.node(j, 0))
		subtract(halfway.node(j, 0), 1, o.node(j, 0))
	}
	return p.Metric(o).Length(halfway.Z) / 2
}

// Lap returns a guess at the orbit that o goes round a number of times, or nil.
func (p *Problem) Lap(o *Orbit, laps int) *Orbit {
	from := o.times()
	period := from[o.Intervals()] / float64(laps)
	to := append(slices.Clone(from[:max(1, intervalOf(from, period))]), period)
	if len(to) < fewestIntervals/2 {
		return nil
	}
	return p.thinned(p.onMesh(o, from, to))
}

// Timed returns the orbit as a flow.Lap.
func (p *Problem) Timed(o *Orbit) flow.Lap {
	return flow.Lap{System: p.system, Period: o.Period(), Outline: func() flow.Outline { return p.Outline(o, degree) }}
}

// LapGap is how far the orbit is from going round the same loop twice, as a share of its swing. It compares the peaks,
// which ignore a shift of sharp layers in time, and the states half a period apart, which need no peaks.
func (p *Problem) LapGap(o *Orbit) float64 {
	times := o.times()
	period := times[o.Intervals()]
	apart := o.with(make([]float64, len(o.Z)))
	for j := range o.Intervals() {
		t := math.Mod(times[j]+period/2, period)
		k := intervalOf(times, t)
		p.valueAt(o, k, (t-times[k])/o.duration(k), apart.node(j, 0))
		subtract(apart.node(j, 0), 1, o.node(j, 0))
	}
	m := p.Metric(o)
	inTime := m.Length(apart.Z) / (2 * m.Length(o.Swelling()))
	if byPeaks := p.Outline(o, 0).LapGap(); !(inTime < byPeaks) {
		return byPeaks
	}
	return inTime
}
