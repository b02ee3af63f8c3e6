package colloc

import (
	"cmp"
	"math"
	"slices"
)

const (
	// deepestLog is the least logarithm at which the rates are evaluated: above flow's floor, which loses ratios.
	deepestLog = -590
	// widestGap between two logarithms makes the smaller state negligible, even to the power 0.1.
	widestGap = 280
	// mostFloorEffect is the change of a coordinate over a period that raising the troughs may cause.
	mostFloorEffect = 1e-10
	// floorForesight deepens a trough by more than the last steps before a branch stalls on the floor.
	floorForesight = 1.02
	// cancelled is what rounding leaves of a sum of derivatives, as a share of their sizes.
	cancelled = 1e-12
)

// These are logarithms of a population, relative to its size where the coordinates were chosen.
const (
	// negligibleLog is a millionth.
	negligibleLog = -14
	// hugeLog is 1e100: the cube of such a state is about to overflow.
	hugeLog = 230
)

// raiseTroughs brings logarithms that floating point cannot undo within its range. It narrows only the wide gaps
// between them, so populations that are tiny together keep their ratio. It leaves their order, highest first,
// in p.order, which is empty if nothing was raised.
func (p *Problem) raiseTroughs(u []float64) {
	p.order = p.order[:0]
	if slices.Min(u) > deepestLog {
		return
	}
	for i, isLog := range p.coordinates.Log {
		if isLog && u[i] < 0 {
			p.order = append(p.order, i)
		}
	}
	slices.SortFunc(p.order, func(a, b int) int { return cmp.Compare(u[b], u[a]) })
	if len(p.order) == 0 || u[p.order[len(p.order)-1]] > deepestLog {
		p.order = p.order[:0]
		return
	}
	for gap := float64(widestGap); u[p.order[len(p.order)-1]] <= deepestLog; gap /= 2 {
		above, raised := 0.0, 0.0
		for _, i := range p.order {
			raised -= min(above-u[i], gap)
			above = u[i]
			u[i] = raised
		}
	}
}

// FeelsFloor reports whether a rate depends on how deep a trough beyond floating point is, as in Gompertz growth.
// The rates are then not the model's. It also reports a trough that is about to be so deep.
func (p *Problem) FeelsFloor(o *Orbit) bool {
	p.use(o)
	for j := range o.Intervals() {
		v := slices.Clone(o.node(j, 0))
		for i, isLog := range p.coordinates.Log {
			if isLog && v[i] < 0 {
				v[i] *= floorForesight
			}
		}
		if slices.Min(v) > deepestLog || p.ctx.Err() != nil {
			continue
		}
		if !p.linearize(v) || p.feelsGaps(v, o.duration(j)*float64(o.Intervals())) {
			return true
		}
	}
	return false
}

// feelsGaps tests the derivative, last computed at v, by the width of each gap that was narrowed.
func (p *Problem) feelsGaps(v []float64, time float64) bool {
	raisedAbove := 0.0
	for k, first := range p.order {
		raised := p.u[first] - v[first]
		narrowed := raised > raisedAbove+1
		raisedAbove = raised
		if !narrowed {
			continue
		}
		for row := range slices.Chunk(p.jacobian, p.n+p.free) {
			var sum, size float64
			for _, i := range p.order[k:] {
				sum += row[i]
				size += math.Abs(row[i])
			}
			if (math.Abs(sum)-cancelled*size)*time > mostFloorEffect {
				return true
			}
		}
	}
	return false
}

// Fades reports whether a population is negligible all the way round. A trough, however deep, does not count.
func (p *Problem) Fades(o *Orbit) bool {
	_, highest := o.bounds()
	for i, isLog := range p.coordinates.Log {
		if isLog && highest[i] < negligibleLog {
			return true
		}
	}
	return false
}

// Growth is the logarithm of the most by which a state's peak exceeds both its usual size and its size where the
// coordinates were chosen.
func (p *Problem) Growth(o *Orbit) float64 {
	lowest, highest := o.bounds()
	origin := p.state(make([]float64, p.n))
	growth := math.Inf(-1)
	for i, isLog := range p.coordinates.Log {
		if isLog {
			growth = max(growth, highest[i]+min(0, math.Log(math.Abs(origin[i])/p.sizes[i])))
		} else {
			growth = max(growth, math.Log(max(highest[i], -lowest[i])))
		}
	}
	return growth
}

// Overflows reports whether a state is too large to compute with.
func (p *Problem) Overflows(o *Orbit) bool { return p.Growth(o) > hugeLog }

// TouchesZero reports whether a population comes within a millionth of its peak of zero, where its rate is negative.
// A cycle that went any lower would collapse.
func (p *Problem) TouchesZero(o *Orbit) bool {
	p.use(o)
	_, highest := o.bounds()
	for i, isLog := range p.coordinates.Log {
		if !isLog || p.system.Factor[i] {
			continue
		}
		for j := range o.Intervals() {
			if o.node(j, 0)[i] > highest[i]+negligibleLog || p.ctx.Err() != nil {
				continue
			}
			x := p.state(o.node(j, 0))
			x[i] = 0
			if rates, ok := p.system.Rule.Eval(0, x); ok && rates[i] < 0 {
				return true
			}
		}
	}
	return false
}
