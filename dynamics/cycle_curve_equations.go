package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// cyclePlaneUnits is the length of a side of the plane, so that a curve takes 25 steps or more across it.
	cyclePlaneUnits = 5
	// troughParts makes a third of a deep trough's logarithm one unit, so that a curve does not creep there.
	troughParts = 3
	// entriesPerStep of a Jacobian are built and factorised in about the time of one integration step.
	entriesPerStep = 100
	// noParameter is cycleLocus.held where the test function applies.
	noParameter = -1
)

// cycleLocus is the problem of a cycle that bifurcates, in two parameters: multiple shooting, and one test function.
//
// Its unknowns are each segment's first coordinates uₖ, the logarithm of each duration τₖ, for a torus the angle of
// its multipliers, and the parameters. Each segment ends where the next begins: φ(uₖ, τₖ) - uₖ₊₁ = 0. A node can
// slide along the orbit, and each has a phase condition that makes the change of the unknowns the least of all such
// shifts. So fast nodes keep their place, and the slow segments take up a growing period.
type cycleLocus struct {
	*segmentShooter
	kind   PointKind
	sweeps []Sweep
	// segments counts them, and meshGrowth is what the mesh allowed each when it was made.
	segments   int
	meshGrowth float64
	// held is a parameter that keeps its value in place of the test function, or noParameter.
	held int
	// phases are the rows of the phase conditions.
	phases [][]float64
	test   multiplierTest
	// last holds the shots of the last Linearize.
	last cycleShots
}

// cycleShots are the equations of the segments at some unknowns, with the phase conditions' rows.
type cycleShots struct {
	residual, jacobian []float64
	// growth is the most that a segment magnifies an error.
	growth float64
}

// newCycleLocus meshes an orbit at the shooter's parameters, and returns its unknowns. They are nil if that fails.
// The angle counts only for a torus.
func newCycleLocus(
	s *segmentShooter, kind PointKind, sweeps []Sweep, orbit []segment, angle float64,
) (*cycleLocus, []float64) {
	segments, growth := s.mesh(orbit)
	if len(segments) < 2 {
		return nil, nil
	}
	l := &cycleLocus{
		segmentShooter: s,
		kind:           kind,
		sweeps:         sweeps,
		segments:       len(segments),
		meshGrowth:     growth,
		held:           noParameter,
	}
	var z []float64
	for _, part := range segments {
		z = append(z, part.start...)
	}
	for _, part := range segments {
		z = append(z, math.Log(part.duration))
	}
	if kind == NeimarkSacker {
		z = append(z, angle)
	}
	return l, append(z, s.System.P...)
}

// durationIndex is the place of ln τₖ among the unknowns, and of node k's phase condition among the equations.
func (l *cycleLocus) durationIndex(k int) int { return l.segments*l.System.N + k }

// orbitSize counts the unknowns of the orbit itself, and its equations. A torus's angle comes next.
func (l *cycleLocus) orbitSize() int { return l.durationIndex(l.segments) }

// angle is that of a torus's multipliers, or 0.
func (l *cycleLocus) angle(z []float64) float64 {
	if l.kind != NeimarkSacker {
		return 0
	}
	return z[l.orbitSize()]
}

func (l *cycleLocus) node(z []float64, k int) []float64 { return z[k*l.System.N:][:l.System.N] }

func (l *cycleLocus) orbit(z []float64) []segment {
	segments := make([]segment, l.segments)
	for k := range segments {
		segments[k] = segment{start: l.node(z, k), duration: math.Exp(z[l.durationIndex(k)])}
	}
	return segments
}

// placeOf returns the two parameters among the unknowns z.
func placeOf(z []float64) [2]float64 { return [2]float64(z[len(z)-2:]) }

// units are the sizes of the coordinates on the orbit z.
func (l *cycleLocus) units(z []float64) []float64 {
	units := slices.Clone(l.scale)
	for k := range l.segments {
		for i, u := range l.node(z, k) {
			if l.Log[i] {
				u /= troughParts
			}
			units[i] = max(units[i], math.Abs(u))
		}
	}
	return units
}

// Weights implements arc.Problem. Lengths measure the root mean square change of the nodes and of the durations.
func (l *cycleLocus) Weights(z []float64) []float64 {
	spread := math.Sqrt(float64(l.segments))
	weights := slices.Concat(slices.Repeat(l.units(z), l.segments), slices.Repeat([]float64{1}, l.segments))
	for i := range weights {
		weights[i] *= spread
	}
	if l.kind == NeimarkSacker {
		weights = append(weights, 1)
	}
	for k, value := range placeOf(z) {
		weights = append(weights, l.sweeps[k].weight(value)/cyclePlaneUnits)
	}
	return weights
}

// fixPhases takes the phase conditions from the orbit z. To shift node k by the time δ moves it by f·δ,
// and changes ln τₖ₋₁ by δ/τₖ₋₁ and ln τₖ by -δ/τₖ. Its condition is that a change be at right angles to that.
func (l *cycleLocus) fixPhases(z []float64) {
	copy(l.System.P, z[len(z)-2:])
	weights := l.Weights(z)
	l.phases = make([][]float64, l.segments)
	for k := range l.phases {
		row := make([]float64, len(z))
		l.Rate(0, l.node(z, k), l.node(row, k))
		before, after := l.durationIndex((k+l.segments-1)%l.segments), l.durationIndex(k)
		row[before] = math.Exp(-z[before])
		row[after] = -math.Exp(-z[after])
		for j, w := range weights {
			row[j] *= math.Exp(z[after]) / (w * w)
		}
		l.phases[k] = row
	}
}

// shootAll integrates every segment of z, and reports whether all got to their ends.
func (l *cycleLocus) shootAll(z []float64) (cycleShots, bool) {
	n, stride, width := l.System.N, l.System.Stride(), len(z)
	shots := cycleShots{residual: make([]float64, l.orbitSize(), width), jacobian: make([]float64, l.orbitSize()*width)}
	copy(l.System.P, z[width-2:])
	for k, part := range l.orbit(z) {
		if !l.shoot(part, k > 0) {
			return shots, false
		}
		end, variations := l.end()
		shots.growth = max(shots.growth, l.growth(variations))
		next := (k + 1) % l.segments
		for i, rate := range l.tangent.Velocity() {
			row := shots.jacobian[(k*n+i)*width:][:width]
			copy(row[k*n:], variations[i*stride:][:n])
			row[next*n+i] = -1
			row[l.durationIndex(k)] = rate * part.duration
			copy(row[width-2:], variations[i*stride+n:][:2])
			shots.residual[k*n+i] = end[i] - z[next*n+i]
		}
		if k == 0 {
			l.holdTotals(part.start, end, shots)
		}
		copy(shots.jacobian[l.durationIndex(k)*width:], l.phases[k])
	}
	return shots, true
}

// holdTotals adds g·(total - w·x)/|g|² to the end of the first segment, where w·x is a law's sum at its start and g
// the gradient of that at its end. No segment changes a total, so the orbit closes only where the term vanishes.
// The law's multiplier turns from 1 to 0, and the others stay.
func (l *cycleLocus) holdTotals(start, end []float64, shots cycleShots) {
	width := len(shots.jacobian) / l.orbitSize()
	for _, law := range l.totals.laws {
		slopes, sum := l.lawGradient(law, start)
		gradient, _ := l.lawGradient(law, end)
		pull := slices.Clone(gradient)
		for i, size := range l.scale {
			pull[i] *= size * size
		}
		square := linalg.Dot(pull, gradient)
		if square == 0 {
			continue
		}
		shortfall := linalg.Dot(law.Weights, l.totals.start) - sum
		for i, p := range pull {
			shots.residual[i] += p / square * shortfall
			for j, slope := range slopes {
				shots.jacobian[i*width+j] -= p / square * slope
			}
		}
	}
}

// onFace returns z without the rounding that Newton's method leaves in the absent states.
func (l *cycleLocus) onFace(z []float64) []float64 {
	z = slices.Clone(z)
	for at := range l.durationIndex(0) {
		if l.absent[at%l.System.N] {
			z[at] = 0
		}
	}
	return z
}

// Linearize implements arc.Problem.
func (l *cycleLocus) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	width := len(z)
	z = l.onFace(z)
	l.work += width * width / entriesPerStep
	l.last, ok = l.shootAll(z)
	if !ok {
		return nil, nil, false
	}
	residual = slices.Clone(l.last.residual)
	jacobian = append(make([]float64, 0, width*width), l.last.jacobian...)
	moved := linalg.Moved(z, -1, anchor)
	for k, row := range l.phases {
		residual[l.durationIndex(k)] = linalg.Dot(row, moved)
	}
	for at := range l.durationIndex(0) {
		if l.absent[at%l.System.N] {
			residual[at] = 0
			copy(jacobian[at*width:], unitRow(width, at))
		}
	}
	if l.held != noParameter {
		return l.withHeld(residual, jacobian, width)
	}
	values, gradients, ok := l.testAt(z)
	return append(residual, values...), append(jacobian, gradients...), ok
}

// withHeld completes the equations of a plain cycle, at which a parameter and any angle stay as they are.
func (l *cycleLocus) withHeld(residual, jacobian []float64, width int) (_, _ []float64, ok bool) {
	if l.kind == NeimarkSacker {
		residual = append(residual, 0)
		jacobian = append(jacobian, unitRow(width, l.orbitSize())...)
	}
	return append(residual, 0), append(jacobian, unitRow(width, width-2+l.held)...), true
}

func unitRow(width, at int) []float64 {
	row := make([]float64, width)
	row[at] = 1
	return row
}
