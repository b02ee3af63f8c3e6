package colloc

import (
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// The equations are condensed interval by interval. Each stage's change is a linear function, its response, of the
// changes of the interval's start, of the logarithm of its duration and of the parameters, and of the residual.

// responseWidth is the number of those causes.
func (p *Problem) responseWidth() int { return p.n + 1 + p.free + 1 }

// response returns that of state i at a stage of interval j.
func (p *Problem) response(j, stage, i int) []float64 {
	return p.responses[((j*degree+stage-1)*p.n+i)*p.responseWidth():][:p.responseWidth()]
}

// condense linearises the equations at o into p.cyclic, whose unknowns are in units of their weights.
// Each normal gives a border row.
func (p *Problem) condense(o *Orbit, m Metric, normals [][]float64) bool {
	p.use(o)
	intervals := o.Intervals()
	p.cyclic.reset(intervals, p.n+1, p.free)
	p.responses = resized(p.responses, intervals*degree*p.n*p.responseWidth())
	room := make([]float64, p.responseWidth())
	for j := range intervals {
		if !p.spend() || !p.solveStages(o, j, room[:p.n]) {
			return false
		}
		p.joinEnds(o, j, room)
		p.holdTotals(o, j)
		p.slideLeast(o, m, j, room[:p.n])
	}
	for _, held := range o.jumps {
		p.holdOnJump(o, held)
	}
	p.weigh(m)
	for k, normal := range normals {
		p.setBorder(k, m, normal)
	}
	return true
}

// solveStages finds the responses of interval j, from its equations P'(cᵢ) = h·f(P(cᵢ)) at the Gauss points cᵢ.
func (p *Problem) solveStages(o *Orbit, j int, slope []float64) bool {
	n := p.n
	h := o.duration(j)
	p.local.reset(&p.gauss, n, p.responseWidth()-n)
	for stage := 1; stage <= degree; stage++ {
		if !p.linearize(o.node(j, stage)) {
			return false
		}
		o.combine(j, &p.gauss.slopes[stage], slope)
		for i, gone := range p.absent {
			if gone { // any decay keeps it at zero
				p.local.ownBlock(stage, i)[i]++
				continue
			}
			derivatives := p.jacobian[i*(n+p.free):][:n+p.free]
			subtract(p.local.ownBlock(stage, i), h, derivatives[:n])
			sides := p.local.sides(stage, i)
			sides[n] = h * p.rate[i]
			subtract(sides[n+1:], -h, derivatives[n:])
			sides[n+1+p.free] = h*p.rate[i] - slope[i]
		}
	}
	if !p.local.solve() {
		return false
	}
	for stage := 1; stage <= degree; stage++ {
		for i := range n {
			copy(p.response(j, stage, i), p.local.sides(stage, i))
		}
	}
	return true
}

// joinEnds fills in the equations by which interval j ends where the next begins.
func (p *Problem) joinEnds(o *Orbit, j int, end []float64) {
	start, next := o.node(j, 0), o.node(o.next(j), 0)
	for i := range p.n {
		clear(end)
		end[i] = p.gauss.end[0]
		gap := next[i] - start[i]
		for stage := 1; stage <= degree; stage++ {
			subtract(end, -p.gauss.end[stage], p.response(j, stage, i))
			gap -= p.gauss.end[stage] * (o.node(j, stage)[i] - start[i])
		}
		e := p.cyclic.equation(j, i)
		copy(e.own, end)
		copy(e.parameters, end[p.n+1:])
		e.next[i] = -1
		*e.side = gap - end[len(end)-1]
	}
}

// holdTotals adds g·(total - w·x)/|g|² to the end of interval j for each law w, where x is the interval's start and
// g the gradient of w·x at its end. The flow cannot change a total, so the orbit closes only where that vanishes.
func (p *Problem) holdTotals(o *Orbit, j int) {
	for k, law := range p.laws {
		x := p.state(o.node(j, 0))
		shortfall := p.totals[k] - linalg.Dot(law.Weights, x)
		atStart := p.byCoordinates(law.Weights, x)
		atEnd := p.byCoordinates(law.Weights, p.state(o.node(o.next(j), 0)))
		p.clearAbsent(atEnd)
		square := linalg.Dot(atEnd, atEnd)
		if square == 0 {
			continue
		}
		for i, g := range atEnd {
			e := p.cyclic.equation(j, i)
			subtract(e.own, g/square, atStart)
			*e.side -= g / square * shortfall
		}
	}
}

func (p *Problem) clearAbsent(v []float64) {
	for i, gone := range p.absent {
		if gone {
			v[i] = 0
		}
	}
}

// slideLeast fills in the phase condition of the mesh point that ends interval j. To slide that point along the
// orbit changes the unknowns but not the curve. A change must be orthogonal to that: in weighted units,
// f·δx + δ(ln hⱼ)/hⱼ - δ(ln hⱼ₊₁)/hⱼ₊₁ = 0. The sum of these conditions is the usual integral one.
func (p *Problem) slideLeast(o *Orbit, m Metric, j int, slope []float64) {
	next := o.next(j)
	o.combine(next, &p.gauss.slopes[0], slope)
	e := p.cyclic.equation(j, p.n)
	for i, weight := range m.weights.node(next, 0) {
		e.next[i] = slope[i] / (weight * weight)
	}
	e.next[p.n] = -1
	e.own[p.n] = o.duration(next) / o.duration(j)
}

// weigh changes the unknowns of the blocks to units of their weights.
func (p *Problem) weigh(m Metric) {
	w := m.weights
	for j := range w.Intervals() {
		own, next := w.node(j, 0), w.node(w.next(j), 0)
		for row := range p.n + 1 {
			e := p.cyclic.equation(j, row)
			for i := range own {
				e.own[i] *= own[i]
				e.next[i] *= next[i]
			}
			for k, weight := range w.Parameters() {
				e.parameters[k] *= weight
			}
		}
	}
}

// setBorder makes border row k the inner product with a normal.
func (p *Problem) setBorder(k int, m Metric, normal []float64) {
	w := m.weights
	border := p.cyclic.border(k)[:0]
	intervals := w.Intervals()
	for j := range intervals {
		for at := j * w.stride(); at <= w.durationIndex(j); at++ {
			border = append(border, normal[at]/w.Z[at]/float64(intervals))
		}
	}
	for i, weight := range w.Parameters() {
		p.cyclic.border(k)[len(border)+i] = w.with(normal).Parameters()[i] / weight
	}
}

// expand turns a solution y of the condensed system into a direction. residual is 1 for Newton's step, and else 0.
func (p *Problem) expand(m Metric, y []float64, residual float64) []float64 {
	w := m.weights
	size := p.n + 1
	d := w.with(make([]float64, len(w.Z)))
	for k, weight := range w.Parameters() {
		d.Parameters()[k] = y[len(y)-p.free+k] * weight
	}
	causes := make([]float64, p.responseWidth())
	copy(causes[size:], d.Parameters())
	causes[len(causes)-1] = residual
	for j := range w.Intervals() {
		at := j * w.stride()
		for i := range size {
			causes[i] = y[j*size+i] * w.Z[at+i]
		}
		p.clearAbsent(causes)
		copy(d.Z[at:], causes[:size])
		for stage := 1; stage <= degree; stage++ {
			node := d.node(j, stage)
			for i := range node {
				node[i] = linalg.Dot(p.response(j, stage, i), causes)
			}
			p.clearAbsent(node)
		}
	}
	return d.Z
}
