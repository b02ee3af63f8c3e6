package colloc

import (
	"math"
	"math/cmplx"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// mostThinnings each halve a mesh at most, so they undo a thousand steps for each that accuracy needed.
	mostThinnings = 10
	// thinnedTolerance keeps a guess well within the reach of Newton's method.
	thinnedTolerance = 1e-6
	// hopfIntervals resolve the small ellipse beside a Hopf point to about a millionth.
	hopfIntervals = 16
)

// FromShooting returns a guess from the unknowns z of a shooting problem of the same system, or nil.
// Free parameters that are not among them keep the system's values.
func (p *Problem) FromShooting(s *flow.Shooting, z []float64) *Orbit {
	o := &Orbit{n: p.n, free: p.free}
	finished := s.Retrace(z, p.coordinates, p.gauss.nodes[:], func(duration float64, nodes [][]float64) {
		for l, u := range nodes {
			for i, size := range p.scale {
				o.Z = append(o.Z, u[i]/size)
			}
			p.clearAbsent(o.Z[len(o.Z)-p.n:])
			if l == 0 {
				o.Z = append(o.Z, math.Log(duration))
			}
		}
	})
	o.Z = append(o.Z, p.system.P...)
	if !finished || !linalg.Finite(o.Z) || o.Intervals() < 2 {
		return nil
	}
	return p.thinned(o)
}

// FromRun returns a guess from the solution that starts at x and runs for a period, at the system's present
// parameters. It is nil if that fails.
func (p *Problem) FromRun(x []float64, period float64) *Orbit {
	const (
		unusedTolerance = 1e-8   // nothing is shot
		runSteps        = 20_000 // generous, as the cycle may be stiff
	)
	s := flow.NewShooting(p.system, x, 1, p.sizes, unusedTolerance)
	s.StopWith(p.ctx)
	s.Budget = runSteps
	return p.FromShooting(s, append(s.From(x), math.Log(period)))
}

// thinned moves an orbit from an integrator's steps, which stability may have kept short, to a mesh of its own.
func (p *Problem) thinned(o *Orbit) *Orbit {
	for round := range mostThinnings {
		plan, ok := p.planMesh(o, thinnedTolerance)
		if !ok {
			return nil
		}
		if round > 0 && !plan.wasteful {
			break
		}
		if thinner, _ := p.remesh(o, plan, nil); thinner != nil {
			o = thinner
		}
	}
	return o
}

// FromHopf returns the orbit of no size at a Hopf point x of the system's present parameters. With it comes the
// direction Re(q·exp(iωt)) in which cycles grow, where q is the eigenvector of iω. They are nil on failure.
func (p *Problem) FromHopf(x []float64, frequency float64) (*Orbit, []float64) {
	centre := p.coordinates.From(x)
	for i, size := range p.scale {
		centre[i] /= size
	}
	if !p.linearize(centre) {
		return nil, nil
	}
	q, _ := linalg.Eigenvectors(linalg.Square(p.jacobian, p.n, p.n+p.free), p.n, complex(0, frequency))
	if q == nil {
		return nil, nil
	}
	o := p.newOrbit(hopfIntervals, p.system.P)
	growth := p.newOrbit(hopfIntervals, nil)
	for j := range hopfIntervals {
		o.Z[o.durationIndex(j)] = math.Log(2 * math.Pi / frequency / hopfIntervals)
		for l, node := range p.gauss.nodes {
			copy(o.node(j, l), centre)
			rotation := cmplx.Rect(1, 2*math.Pi*(float64(j)+node)/hopfIntervals)
			for i, component := range q {
				growth.node(j, l)[i] = real(component * rotation)
			}
			p.clearAbsent(growth.node(j, l))
		}
	}
	return o, p.Metric(o).Unit(growth.Z)
}

// Invading returns a guess from an orbit on which some states were absent, but which are logarithms here. The other
// coordinates must be the same. Each invader follows its growth rate when rare, with its peak at the given logarithm.
func (p *Problem) Invading(face *Orbit, invaders []int, peak float64) *Orbit {
	o := face.Moved(0, face.Z)
	p.use(o)
	for _, i := range invaders {
		o = o.Moved(peak, o.Raising(i))
	}
	rare := o.Moved(0, o.Z)
	for _, i := range invaders {
		if !p.system.Factor[i] {
			continue
		}
		level := 0.0
		for j := 0; j < o.Intervals() && p.spend(); j++ {
			growth := 0.0
			for stage := 1; stage <= degree; stage++ {
				p.linearize(rare.node(j, stage))
				growth += o.duration(j) * p.gauss.quadrature[stage] * p.rate[i]
			}
			for l, node := range p.gauss.nodes {
				o.node(j, l)[i] = level + node*growth
			}
			level += growth
		}
		_, highest := o.bounds()
		o = o.Moved(peak-highest[i], o.Raising(i))
	}
	return o
}
