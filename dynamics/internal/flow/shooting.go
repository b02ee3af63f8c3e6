package flow

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// MostShootingStates bounds the systems whose cycles are solved for: the variations grow as n².
const MostShootingStates = 12

// Shooting is the multiple-shooting problem of a periodic orbit. Its unknowns are the
// coordinates at equally spaced times, the logarithm of the period, and any free parameter.
type Shooting struct {
	*Coordinates
	Segments int
	// Budget bounds the steps on one segment.
	Budget int

	// parameterWeight is set if the system's one free parameter is an unknown.
	parameterWeight func(value float64) float64
	tangent         *Tangent
	scale           []float64
	absent          []bool
	ctx             context.Context
	// rates and transitions belong to the last Linearize: each segment's end rate and n×n Jacobian.
	rates, transitions [][]float64
}

// NewShooting prepares the problem for orbits near the state x, on x's face.
// sizes gives the states' usual sizes.
func NewShooting(system *system.System, x []float64, segments int, sizes []float64, tolerance float64) *Shooting {
	c := cycleCoordinates(system, x)
	s := &Shooting{ctx: context.Background(), Coordinates: c, Segments: segments, Budget: 2000, scale: c.Scale(sizes), absent: system.Absent(x, sizes)}
	for i := range s.absent { // a cycle may well surround a signed state's zero
		s.absent[i] = s.absent[i] && (system.Factor[i] || system.Population[i])
	}
	s.tangent = NewTangent(c, system.N, s.scale)
	s.SetTolerance(tolerance)
	return s
}

// Vary makes the system's one free parameter the last unknown. weight gives the change of it,
// near a value, that counts as one.
func (s *Shooting) Vary(weight func(value float64) float64, tolerance float64) {
	s.parameterWeight, s.tangent = weight, NewTangent(s.Coordinates, s.System.N+1, s.scale)
	s.SetTolerance(tolerance)
}

// StopWith makes every integration give up once ctx is done. Results are then void.
func (s *Shooting) StopWith(ctx context.Context) { s.ctx = ctx }

// SetTolerance sets the integrator's relative tolerance.
func (s *Shooting) SetTolerance(tolerance float64) { s.tangent.SetTolerance(tolerance, 30*tolerance) }

// Steps is the number of integration steps spent so far.
func (s *Shooting) Steps() int { return s.tangent.Solver.Attempts }

// Node returns the coordinates at the start of segment k, cleared of noise off the face.
func (s *Shooting) Node(z []float64, k int) []float64 {
	node := z[k*s.System.N:][:s.System.N]
	for i, gone := range s.absent {
		if gone {
			node[i] = 0
		}
	}
	return node
}

// Period returns the period that z stands for.
func (s *Shooting) Period(z []float64) float64 { return math.Exp(z[s.Segments*s.System.N]) }

// Weights implements arc.Problem.
func (s *Shooting) Weights(z []float64) []float64 {
	n := s.System.N
	weights := make([]float64, len(z))
	spread := math.Sqrt(float64(s.Segments))
	for i, size := range s.scale {
		largest := 0.0
		for k := range s.Segments {
			largest = max(largest, math.Abs(z[k*n+i]))
		}
		if size = max(size, largest); s.Log[i] {
			size = max(1, largest/3)
		}
		for k := range s.Segments {
			weights[k*n+i] = size * spread
		}
	}
	weights[s.Segments*n] = 1
	if s.parameterWeight != nil {
		weights[len(z)-1] = s.parameterWeight(z[len(z)-1])
	}
	return weights
}

// Linearize implements arc.Problem. Each segment must end where the next begins; the last
// equation fixes the phase, by forbidding a shift along the anchor's flow.
func (s *Shooting) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	n, size, stride := s.System.N, len(z), s.tangent.width
	phase := s.Segments * n
	copy(s.System.P, z[phase+1:])
	duration := s.Period(z) / float64(s.Segments)
	residual, jacobian = make([]float64, phase+1), make([]float64, (phase+1)*size)
	weights, heading := s.Weights(anchor), make([]float64, n)
	s.rates, s.transitions = nil, nil
	for k := range s.Segments {
		end, rate, variations, ok := s.tangent.Shoot(s.ctx, s.Node(z, k), duration, s.Budget)
		if !ok || !s.Rate(0, s.Node(anchor, k), heading) {
			return nil, nil, false
		}
		s.rates, s.transitions = append(s.rates, slices.Clone(rate)), append(s.transitions, linalg.Square(variations, n, stride))
		next := (k + 1) % s.Segments
		for i := range n {
			at := k*n + i
			row := jacobian[at*size : (at+1)*size]
			if s.absent[i] {
				row[at] = 1
				continue
			}
			residual[at] = end[i] - z[next*n+i]
			copy(row[k*n:k*n+n], variations[i*stride:])
			row[next*n+i]--
			row[phase] = rate[i] * duration
			copy(row[phase+1:], variations[i*stride+n:(i+1)*stride])

			slope := heading[i] / (weights[at] * weights[at])
			residual[phase] += slope * (z[at] - anchor[at])
			jacobian[phase*size+at] = slope
		}
	}
	return residual, jacobian, true
}

// Multipliers returns the non-trivial Floquet multipliers of the orbit last linearized, within
// the states keep. Each segment's Jacobian is first projected across the flow, which removes
// the trivial multiplier exactly, even at a fold of cycles where another meets it.
func (s *Shooting) Multipliers(keep []int) []complex128 {
	m := len(keep)
	if m < 2 || len(s.rates) < s.Segments {
		return nil
	}
	product, rest := linalg.Identity(m-1), make([]int, m-1)
	for i := range rest {
		rest[i] = i + 1
	}
	before := s.reflector(s.rates[s.Segments-1], keep)
	a, b := make([]float64, m*m), make([]float64, m*m)
	for k, transition := range s.transitions {
		scaled := linalg.Submatrix(transition, s.System.N, keep)
		for i := range scaled {
			scaled[i] *= s.scale[keep[i%m]] / s.scale[keep[i/m]]
		}
		after := s.reflector(s.rates[k], keep)
		linalg.Multiply(a, scaled, before, m, m, m)
		linalg.Multiply(b, after, a, m, m, m)
		linalg.Multiply(product, linalg.Submatrix(b, m, rest), slices.Clone(product), m-1, m-1, m-1)
		before = after
	}
	return linalg.Eigenvalues(product, m-1)
}

// reflector returns the Householder matrix that maps the first axis onto the flow's direction.
func (s *Shooting) reflector(rate []float64, keep []int) []float64 {
	m := len(keep)
	v := make([]float64, m)
	for k, i := range keep {
		v[k] = rate[i] / s.scale[i]
	}
	v[0] += math.Copysign(math.Sqrt(linalg.Dot(v, v)), v[0])
	matrix, size := linalg.Identity(m), linalg.Dot(v, v)
	for i := range matrix {
		matrix[i] -= 2 * v[i/m] * v[i%m] / size
	}
	return matrix
}

// Outline is a periodic orbit's shape.
type Outline struct {
	Points   [][]float64
	Min, Max []float64
}

// Outline integrates the orbit z, with detail points on each step.
func (s *Shooting) Outline(z []float64, detail int, tolerance float64) Outline {
	n := s.System.N
	o := Outline{Min: slices.Repeat([]float64{math.Inf(1)}, n), Max: slices.Repeat([]float64{math.Inf(-1)}, n)}
	duration := s.Period(z) / float64(s.Segments)
	x := make([]float64, n)
	note := func() {
		for i, v := range x {
			o.Min[i], o.Max[i] = min(o.Min[i], v), max(o.Max[i], v)
		}
	}
	for k := range s.Segments {
		s.State(s.Node(z, k), x)
		note()
		r := NewRun(s.System, 0, x, Options{RelTol: tolerance, Span: duration})
		for r.T < duration && r.Status == Running && r.Solver.Attempts < 4*s.Budget && s.ctx.Err() == nil {
			r.Step(duration)
			for i := range 2 * n {
				if t, turned := r.Turning(i/2, float64(1-2*(i%2))); turned {
					r.At(t, x)
					note()
				}
			}
			for j := 0; j < detail && r.T > r.T0; j++ {
				r.At(r.T0+(r.T-r.T0)*float64(j)/float64(detail), x)
				o.Points = append(o.Points, slices.Clone(x))
			}
		}
	}
	if len(o.Points) > 0 {
		o.Points = append(o.Points, o.Points[0])
	}
	return o
}

// Guess returns the unknowns of the solution that starts at x and runs for a period.
func (s *Shooting) Guess(x []float64, period float64) []float64 {
	r := NewRun(s.System, 0, x, Options{RelTol: 1e-10, Span: period})
	var z []float64
	for k := range s.Segments {
		for end := period * float64(k) / float64(s.Segments); r.T < end && r.Status == Running && r.Solver.Attempts < 20*s.Budget && s.ctx.Err() == nil; {
			r.Step(end)
		}
		z = append(z, s.From(r.X)...)
	}
	return append(append(z, math.Log(period)), s.System.P[:s.tangent.width-s.System.N]...)
}

// Defect is the relative error with which the variations last computed carry the flow's
// direction along. It measures their accuracy, and is large if the equations jump on the way.
func (s *Shooting) Defect() float64 {
	n, defect := s.System.N, 0.0
	image, origin := make([]float64, n), make([]float64, n)
	for k, transition := range s.transitions {
		linalg.Multiply(image, transition, s.rates[(k+len(s.rates)-1)%len(s.rates)], n, n, 1)
		defect = max(defect, linalg.Distance(image, s.rates[k], s.scale)/linalg.Distance(origin, s.rates[k], s.scale))
	}
	return defect
}

// FollowsFlow reports whether the variations last computed can be trusted.
func (s *Shooting) FollowsFlow() bool { return !s.System.Piecewise() || s.Defect() < 1e-3 }

// Lingers reports whether the orbit z all but stops somewhere, as it does beside an equilibrium.
func (s *Shooting) Lingers(z []float64) bool {
	n := s.System.N
	x, origin := make([]float64, n), make([]float64, n)
	outline := s.Outline(z, 1, 1e-7)
	swing := linalg.Moved(outline.Max, -1, outline.Min)
	slowest, fastest := math.Inf(1), 0.0
	for _, point := range outline.Points {
		s.System.Rule.Into(0, point, x)
		speed := linalg.Distance(x, origin, swing)
		slowest, fastest = min(slowest, speed), max(fastest, speed)
	}
	return slowest < 0.01*fastest
}

// Fades reports whether the orbit z has all but met a face: a population is negligible all the
// way round, or falls so low that it nears the end of floating point.
func (s *Shooting) Fades(z []float64) bool {
	for i, isLog := range s.Log {
		lowest, highest := math.Inf(1), math.Inf(-1)
		for k := range s.Segments {
			lowest, highest = min(lowest, z[k*s.System.N+i]), max(highest, z[k*s.System.N+i])
		}
		if isLog && (highest < -14 && highest-lowest < 3 || lowest < -300) {
			return true
		}
	}
	return false
}
