package system

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Map advances a state by one step, x ↦ F(x). It is all that the analyses of maps need, so anything
// that can step and linearise shares them: formulas, or a flow sampled once a period.
// A Map belongs to one goroutine, leaves x unchanged, and gives the same answer to the same question.
type Map interface {
	// Step writes F(x) to next and reports whether it is finite. t counts the steps.
	// Where F has no value, it writes NaN.
	Step(t float64, x, next []float64) bool
	// Linearize returns F(x) and its Jacobian, whose rows hold the derivatives by the states and then
	// by the free parameters. The caller may change both, and the next call may overwrite them.
	Linearize(t float64, x []float64) (next, jacobian []float64, ok bool)
}

// formulaMap is the Map of a model whose formulas give the next state.
type formulaMap struct{ *Form }

// Step implements Map.
func (m formulaMap) Step(t float64, x, next []float64) bool { return m.Into(t, x, next) }

// MapSource supplies a Map that has no formulas. That Map must be smooth, and must not depend on t.
type MapSource struct {
	// New is called once for each System, by several goroutines at a time.
	New func(Parameters) Map
	// RelativeError bounds the error of a step, such as an integrator's tolerance. Zero means rounding alone.
	RelativeError float64
	// Cost is that of one Linearize, in arithmetic operations. Work budgets shrink as it grows.
	Cost int
	// Sizes, if set, are the states' usual ones, which scale a difference where a state is near zero.
	Sizes []float64
	// Emptied, if set, marks the states that the map gives as zero although they are not absent.
	Emptied []bool
}

// Parameters gives a Map the model's parameters.
type Parameters struct {
	// Free lists the parameters that may change between calls, in the order of the Jacobian's last columns.
	Free []int

	fixed, varied []float64
}

// Value returns the current value of the model's parameter i.
func (p Parameters) Value(i int) float64 {
	if k := slices.Index(p.Free, i); k >= 0 {
		return p.varied[k]
	}
	return p.fixed[i]
}

// roundingError is the least relative error of a step: that of a few operations.
const roundingError = 0x1p-51

// useMap derives the system's functions numerically from a Map. With no formulas to read,
// no state is known to be a Factor, and no equation splits into gains and losses.
func (s *System) useMap(source *MapSource, parameters Parameters) {
	s.Discrete = true
	s.Autonomous = true
	s.emptied = source.Emptied
	s.Map = source.New(parameters)
	s.Rule = newMapFunction(s, source, false)
	s.Residual = newMapFunction(s, source, true)
	s.Balance = newMapFunction(s, source, true)
	s.logRatio = s.Balance
	s.pieces = s.form(nil)
}

// mapFunction is the Function F(x) of a system's Map, or the residual F(x) - x.
type mapFunction struct {
	system        *System
	isResidual    bool
	relativeError float64
	cost          int
	sizes         []float64
	// linearized holds the values followed by the Jacobian, and bounds their errors.
	values, linearized, bounds []float64
}

func newMapFunction(s *System, source *MapSource, isResidual bool) *mapFunction {
	size := s.N + s.N*s.Stride()
	return &mapFunction{
		system:        s,
		isResidual:    isResidual,
		relativeError: max(source.RelativeError, roundingError),
		cost:          source.Cost + size,
		sizes:         source.Sizes,
		values:        make([]float64, s.N),
		linearized:    make([]float64, size),
		bounds:        make([]float64, size),
	}
}

// Into implements Function.
func (f *mapFunction) Into(t float64, x, out []float64) bool {
	values, ok := f.Eval(t, x)
	copy(out, values)
	return ok
}

// Eval implements Function.
func (f *mapFunction) Eval(t float64, x []float64) ([]float64, bool) {
	ok := f.system.Map.Step(t, x[:f.system.N], f.values)
	if f.isResidual {
		for i := range f.values {
			f.values[i] -= x[i]
		}
	}
	return f.values, ok
}

// Linearize implements Function.
func (f *mapFunction) Linearize(t float64, x []float64) (values, jacobian []float64, ok bool) {
	n := f.system.N
	next, slopes, ok := f.system.Map.Linearize(t, x[:n])
	values = f.linearized[:n]
	jacobian = f.linearized[n:]
	copy(values, next)
	copy(jacobian, slopes)
	if f.isResidual {
		f.system.SubtractIdentity(values, jacobian, x)
	}
	return values, jacobian, ok
}

// SubtractIdentity turns the image of x and its Jacobian into those of a fixed point's residual, F(x) - x.
func (s *System) SubtractIdentity(image, jacobian, x []float64) {
	for i := range s.N {
		image[i] -= x[i]
		jacobian[i*s.Stride()+i]--
	}
}

// Size implements Function.
func (f *mapFunction) Size() int { return f.cost }

func (f *mapFunction) raw(t float64, x []float64, withJacobian bool) ([]float64, bool) {
	if !withJacobian {
		return f.Eval(t, x)
	}
	_, _, ok := f.Linearize(t, x)
	return f.linearized, ok
}

// WithError implements Function. With relative error ε, value i is within ε(|Fᵢ| + Σⱼ|∂Fᵢ/∂xⱼ·xⱼ|):
// its own error, and the effect of the same error in x.
func (f *mapFunction) WithError(x []float64, withJacobian bool) (values, bounds []float64) {
	n := f.system.N
	stride := f.system.Stride()
	next, jacobian, _ := f.system.Map.Linearize(0, x[:n])
	copy(f.linearized, next)
	copy(f.linearized[n:], jacobian)
	for k, v := range f.linearized {
		f.bounds[k] = f.relativeError * math.Abs(v)
	}
	for i := range n {
		for j := range n {
			f.bounds[i] += f.relativeError * math.Abs(jacobian[i*stride+j]*x[j])
		}
	}
	if f.isResidual {
		f.system.SubtractIdentity(f.linearized[:n], f.linearized[n:], x)
	}
	if withJacobian {
		return f.linearized, f.bounds
	}
	return f.linearized[:n], f.bounds[:n]
}

// multilinear differentiates J(x)·v, where v is the last direction, along each of the others by
// central differences, with a step in proportion to the size of each state.
func (f *mapFunction) multilinear(x []float64, directions [][]float64) []float64 {
	// The fourth root of the error ε balances truncation, h², against noise, ε/h², in a second difference.
	share := math.Sqrt(math.Sqrt(f.relativeError))
	steps := slices.Repeat([]float64{share * cmp.Or(linalg.MaxAbs(x), 1)}, f.system.N)
	for i, size := range f.sizes {
		if f.system.Population[i] && x[i] > 0 { // a rare one has a scale of its own
			size = 0
		}
		steps[i] = share * max(math.Abs(x[i]), size)
	}
	return f.differences(x, directions, steps)
}

func (f *mapFunction) differences(x []float64, directions [][]float64, steps []float64) []float64 {
	s := f.system
	along := directions[0]
	out := make([]float64, s.N)
	if len(directions) == 1 {
		_, jacobian, _ := f.Linearize(0, x)
		linalg.Multiply(out, jacobian, along, s.N, s.Stride(), 1)
		return out
	}
	length := linalg.Distance(along, out, steps)
	if length == 0 {
		return out
	}
	h := 1 / length
	ahead := f.differences(linalg.Moved(x, h, along), directions[1:], steps)
	behind := f.differences(linalg.Moved(x, -h, along), directions[1:], steps)
	for i := range out {
		out[i] = (ahead[i] - behind[i]) / (2 * h)
	}
	return out
}
