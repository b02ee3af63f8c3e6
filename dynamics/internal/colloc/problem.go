// Package colloc solves for the periodic orbits of a flow by orthogonal collocation on an adaptive, moving mesh.
//
// On each interval of the mesh, a polynomial of degree 4 meets the equations at the Gauss points. The logarithm of
// each interval's duration is an unknown too, and each mesh point slides along the orbit so as to make a change least.
// A sharp layer thus takes its mesh points with it, and the steps along a branch need not shrink with its width.
package colloc

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Problem is the collocation problem of a system with any number of free parameters. It belongs to one goroutine.
// Its coordinates are logarithms where a state keeps its sign, and otherwise the state in units of its usual size.
type Problem struct {
	// Weight gives the change of free parameter k, near a value, that counts as a length of one.
	Weight func(k int, value float64) float64
	// Work counts the intervals that were linearised. The cost of each grows with the states.
	Work int
	// FloquetWork bounds that of one solution of the variational equations.
	FloquetWork int

	ctx         context.Context
	system      *system.System
	coordinates *flow.Coordinates
	// n counts the states, and free the free parameters.
	n, free int
	sizes   []float64
	// scale is the size of each of flow's coordinates.
	scale []float64
	// absent marks the states that are zero all the way round.
	absent []bool
	laws   system.Laws
	totals []float64
	// margins change sign at the rule's corners and jumps. It is nil for a smooth rule.
	margins      *system.Form
	gauss, radau scheme

	// The rest is room to work in.
	u, x, rate, jacobian []float64
	order                []int
	local                localSystem
	responses            []float64
	cyclic               cyclicSystem
}

// New prepares for orbits near the state x, on x's face and at the conserved totals of start.
// sizes gives the states' usual sizes. Every method fails once ctx is done.
func New(ctx context.Context, s *system.System, x, start, sizes []float64) *Problem {
	coordinates := flow.PositiveCoordinates(s, x)
	p := &Problem{
		Weight:      func(_ int, value float64) float64 { return max(1, math.Abs(value)) },
		FloquetWork: mostParts,
		ctx:         ctx,
		system:      s,
		coordinates: coordinates,
		n:           s.N,
		free:        len(s.P),
		sizes:       sizes,
		scale:       coordinates.Scale(sizes),
		absent:      flow.AbsentAllRound(s, x, sizes),
		laws:        s.Laws(),
		margins:     s.RuleMargins(),
		gauss:       gaussScheme(),
		radau:       radauScheme(),
		u:           make([]float64, s.N),
		x:           make([]float64, s.N),
		rate:        make([]float64, s.N),
		jacobian:    make([]float64, s.N*s.Stride()),
	}
	for _, law := range p.laws {
		p.totals = append(p.totals, linalg.Dot(law.Weights, start))
	}
	return p
}

// OnFace reports whether a population is absent all the way round.
func (p *Problem) OnFace() bool { return slices.Contains(p.absent, true) }

// Absent lists the states that are zero all the way round.
func (p *Problem) Absent() []int {
	var states []int
	for i, gone := range p.absent {
		if gone {
			states = append(states, i)
		}
	}
	return states
}

// Release lets the absent states that are no populations leave zero, to either side.
func (p *Problem) Release() {
	for i, isPopulation := range p.system.Population {
		p.absent[i] = p.absent[i] && isPopulation
	}
}

// use sets the system's free parameters to the orbit's.
func (p *Problem) use(o *Orbit) { copy(p.system.P, o.Parameters()) }

// spend counts an interval's work, and reports whether to go on.
func (p *Problem) spend() bool {
	p.Work++
	return p.ctx.Err() == nil
}

// unscaled returns flow's coordinates at v. The next call overwrites them.
func (p *Problem) unscaled(v []float64) []float64 {
	for i, size := range p.scale {
		p.u[i] = v[i] * size
	}
	return p.u
}

// state returns the state at v. The next call overwrites it.
func (p *Problem) state(v []float64) []float64 {
	p.coordinates.State(p.unscaled(v), p.x)
	return p.x
}

// linearize fills p.rate with dv/dt, and p.jacobian with its derivatives by v and by the free parameters.
func (p *Problem) linearize(v []float64) bool {
	u := p.unscaled(v)
	p.raiseTroughs(u)
	rate, jacobian, ok := p.coordinates.Linearize(0, u)
	stride := p.n + p.free
	for i, size := range p.scale {
		inverse := 1 / size
		p.rate[i] = rate[i] * inverse
		row := p.jacobian[i*stride:][:stride]
		for j, slope := range jacobian[i*stride:][:stride] {
			row[j] = slope * inverse
		}
		for j, other := range p.scale {
			row[j] *= other
		}
	}
	return ok
}

// byCoordinates turns a gradient by the states, at the state x, into one by the coordinates.
func (p *Problem) byCoordinates(gradient, x []float64) []float64 {
	result := make([]float64, p.n)
	for i, size := range p.scale {
		result[i] = gradient[i] * size
		if p.coordinates.Log[i] {
			result[i] *= x[i]
		}
	}
	return result
}
