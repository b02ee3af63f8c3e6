package system

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Form is a list of formulas, compiled on first use. The slices that its methods return
// are overwritten by its next call.
type Form struct {
	system  *System
	outputs []expr.Ref
	// Each holds the values alone, then the values followed by the Jacobian.
	programs [2]*expr.Program
	results  [2][]float64
	scratch  []float64
}

func (s *System) form(outputs []expr.Ref) *Form { return &Form{system: s, outputs: outputs} }

func (f *Form) program(withJacobian bool) (*expr.Program, []float64) {
	k := 0
	if withJacobian {
		k = 1
	}
	if f.programs[k] == nil {
		s, rows := f.system, len(f.outputs)
		outputs := slices.Clone(f.outputs)
		if withJacobian {
			outputs = append(outputs, make([]expr.Ref, rows*s.Stride())...)
			for column := range s.Stride() {
				input := column
				if column >= s.N {
					input++ // t lies between the states and the parameters
				}
				for row, d := range s.graph.Partial(f.outputs, input) {
					outputs[rows+row*s.Stride()+column] = d
				}
			}
		}
		f.programs[k], f.results[k] = s.graph.Compile(outputs, s.Stride()+1), make([]float64, len(outputs))
	}
	return f.programs[k], f.results[k]
}

func (f *Form) raw(t float64, x []float64, withJacobian bool) ([]float64, bool) {
	p, out := f.program(withJacobian)
	f.system.load(p, t, x)
	return out, p.Run(out)
}

// Into evaluates the formulas into out and reports whether all are finite.
// Where a formula is 0/0, as ratios are at the origin, it takes the limit from above.
func (f *Form) Into(t float64, x, out []float64) bool {
	p := f.programs[0]
	if p == nil {
		p, _ = f.program(false)
	}
	f.system.load(p, t, x)
	return p.Run(out) || f.takeLimits(p, out[:len(f.outputs)])
}

// Eval is Into with the form's own buffer.
func (f *Form) Eval(t float64, x []float64) ([]float64, bool) {
	_, out := f.program(false)
	return out, f.Into(t, x, out)
}

// Linearize is Eval that also gives the Jacobian, whose rows lie System.Stride apart.
func (f *Form) Linearize(t float64, x []float64) (values, jacobian []float64, ok bool) {
	out, ok := f.raw(t, x, true)
	ok = ok || f.takeLimits(f.programs[1], out)
	return out[:len(f.outputs)], out[len(f.outputs):], ok
}

// Size is the cost of one Linearize, in instructions.
func (f *Form) Size() int {
	p, out := f.program(true)
	return p.Size() + len(out)
}

const (
	nudge      = 1e-30 // how far from a singular point a limit is read
	negligible = 1e-100
)

// takeLimits replaces the NaNs in out by the values a little way from p's current inputs.
func (f *Form) takeLimits(p *expr.Program, out []float64) bool {
	if len(f.scratch) < len(out) {
		f.scratch = make([]float64, len(out))
	}
	n := f.system.N
	var room [8]float64
	at := append(room[:0], p.In[:n+1]...)
	// At the first distance high powers overflow and 1-exp(x) vanishes.
	// The second also moves off singular points other than zero.
	for _, try := range [...]struct{ distance, zero, shift float64 }{{nudge, 1e-20, 0}, {1e-9, 2e-8, 1e-9}} {
		if !slices.ContainsFunc(out, math.IsNaN) {
			break
		}
		for i, v := range at {
			spread := 1 + 0.37*float64(i)
			if p.In[i] = v * (1 + try.shift*spread); math.Abs(v) < negligible {
				p.In[i] = try.distance * spread
			}
		}
		p.Run(f.scratch)
		for i, limit := range f.scratch[:len(out)] {
			switch size := math.Abs(limit); {
			case !math.IsNaN(out[i]) || !(size <= math.MaxFloat64):
			case size < try.zero:
				out[i] = 0
			case size*try.distance > 1e-3:
				out[i] = math.Inf(1)
			default:
				out[i] = limit
			}
		}
	}
	return linalg.Finite(out)
}

// WithError evaluates the formulas, and the Jacobian after them if asked, with a bound on the
// rounding error of each. It takes no limits.
func (f *Form) WithError(x []float64, withJacobian bool) (values, bounds []float64) {
	p, out := f.program(withJacobian)
	if len(f.scratch) < len(out) {
		f.scratch = make([]float64, len(out))
	}
	f.system.load(p, 0, x)
	p.RunWithError(out, f.scratch)
	return out, f.scratch[:len(out)]
}
