package flow

import "github.com/nullcline/nullcline/dynamics/internal/ivp"

// The shares of its usual size down to which a coordinate keeps its relative accuracy.
const (
	// tangentFloor serves a signed state, which passes through zero.
	tangentFloor = 1e-3
	// populationFloor is as good as zero: a population's deep troughs set the period.
	populationFloor = 1e-100
)

// Tangent is the VariationalStepper of ordinary differential equations. It integrates u' = f(u, p)
// with the variational equations V' = ∂f/∂u·V + [0 | ∂f/∂p].
type Tangent struct {
	*Coordinates
	Solver *ivp.Solver
	// width is the number of columns of V. Those from column n on are by the free parameters.
	width  int
	scale  []float64
	status Status
	// start is room for a first state, and block for ∂f/∂u.
	start, block []float64
	// watch, if set, holds only a context.
	watch *Watch
}

// NewTangent prepares width variations. scale gives the sizes of the coordinates.
func NewTangent(c *Coordinates, width int, scale []float64) *Tangent {
	n := c.System.N
	v := &Tangent{
		Coordinates: c,
		width:       width,
		scale:       scale,
		start:       make([]float64, n+n*width),
		block:       make([]float64, n*n),
	}
	if width == 1 && n > mostSmall {
		v.Solver = ivp.New(newSparseTangent(v), len(v.start))
		return v
	}
	v.Solver = ivp.New(v, len(v.start))
	useKernel(v.Solver, c, width)
	return v
}

// entry is the place of V[row][column] in the state.
func (v *Tangent) entry(row, column int) int { return v.System.N + row*v.width + column }

// SetTolerance implements VariationalStepper.
func (v *Tangent) SetTolerance(solution, variations float64) {
	n := v.System.N
	s := v.Solver
	for i := range n {
		s.Rel[i] = solution
		switch {
		case v.Log[i]:
			s.Abs[i] = solution
			s.Rel[i] = logRounding
		case v.System.NonNegative[i]:
			s.Abs[i] = populationFloor * v.scale[i]
		default:
			s.Abs[i] = tangentFloor * solution * v.scale[i]
		}
		for j := range v.width {
			k := v.entry(i, j)
			s.Rel[k] = variations
			s.Abs[k] = variations * v.scale[i]
			if byCoordinate := v.width >= n && j < n; byCoordinate {
				s.Abs[k] /= v.scale[j]
			}
		}
	}
}

// Restart implements VariationalStepper. V must have at least n columns.
func (v *Tangent) Restart(t float64, u []float64) {
	clear(v.start)
	copy(v.start, u[:v.System.N])
	for i := range v.System.N {
		v.start[v.entry(i, i)] = 1
	}
	v.status = Running
	if !v.Solver.Start(t, v.start) {
		v.status = Undefined
	}
}

// Step implements Stepper.
func (v *Tangent) Step(end float64) {
	if !v.advance(end) {
		v.status = Undefined
	}
}

// hurry implements hurrier.
func (v *Tangent) hurry(w Watch) {
	if v.System.Piecewise() {
		v.Step(w.Time)
	} else if !v.Solver.StepPast(w.Time, &w, nil) {
		v.status = Undefined
	}
}

// advance takes one step, across a jump if one is in the way, and reports whether it could.
func (v *Tangent) advance(end float64) bool {
	crossed := func() bool { return v.System.Piecewise() && v.Solver.CrossJump(end, v.pieceOf) }
	return crossed() || v.Solver.StepPast(end, v.watch, nil) || crossed()
}

// Progress implements Stepper.
func (v *Tangent) Progress() Progress {
	s := v.Solver
	return Progress{From: s.T0, To: s.T, Work: s.Attempts, Status: v.status, FailedAt: s.T, Stiff: s.WasStiff}
}

// Now implements Stepper.
func (v *Tangent) Now() []float64 { return v.Solver.Y }

// Dense implements Stepper.
func (v *Tangent) Dense() bool { return true }

// At implements Stepper.
func (v *Tangent) At(t float64, y []float64) { v.Solver.At(t, y) }

// Velocity implements VariationalStepper.
func (v *Tangent) Velocity() []float64 { return v.Solver.F[:v.System.N] }

// Rate implements ivp.Problem, for the solution and V.
func (v *Tangent) Rate(t float64, y, rate []float64) bool {
	n := v.System.N
	stride := v.System.Stride()
	f, jacobian, ok := v.Linearize(t, y[:n])
	copy(rate, f)
	clear(rate[n:])
	for i := range n {
		slopes := jacobian[i*stride:][:stride]
		row := rate[v.entry(i, 0):][:v.width]
		for k, slope := range slopes[:n] {
			if slope == 0 {
				continue
			}
			for j, variation := range y[v.entry(k, 0):][:len(row)] {
				row[j] += float64(slope * variation) // not fused, as a kernel repeats it
			}
		}
		for j := n; j < len(row); j++ {
			row[j] += slopes[j]
		}
	}
	return ok
}

// Jacobian implements ivp.Problem. It leaves out how V's rate depends on the solution,
// which the implicit method tolerates.
func (v *Tangent) Jacobian(t float64, y, jacobian []float64) bool {
	n := v.System.N
	size := len(y)
	ok := v.Coordinates.Jacobian(t, y[:n], v.block)
	clear(jacobian)
	for i := range n {
		for k, derivative := range v.block[i*n : i*n+n] {
			jacobian[i*size+k] = derivative
			for j := range v.width {
				jacobian[v.entry(i, j)*size+v.entry(k, j)] = derivative
			}
		}
	}
	return ok
}
