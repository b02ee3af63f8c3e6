package system

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Form is a Function given by formulas, which are compiled on first use.
// Where a formula is 0/0, as ratios are at the origin, it takes the limit from above.
type Form struct {
	system  *System
	outputs []expr.Ref
	// withPartials is outputs followed by their Jacobian, made on first use.
	withPartials []expr.Ref
	// plain computes the values alone, and linearized the values followed by the Jacobian.
	plain, linearized compiled
	scratch           []float64
	// sparse is made on first use.
	sparse *Sparse
}

// compiled is a program with room for its results.
type compiled struct {
	program *expr.Program
	out     []float64
	// template is that of the same formulas, once lifted is set.
	template *expr.Template
	lifted   bool
}

func (s *System) form(outputs []expr.Ref) *Form { return &Form{system: s, outputs: outputs} }

// inputCount counts a program's inputs: the states, t and the free parameters.
func (s *System) inputCount() int { return s.N + 1 + len(s.P) }

func (s *System) load(p *expr.Program, t float64, x []float64) {
	if s.Supply != nil {
		s.Supply(t, x)
	}
	in := p.In
	for i, v := range x[:s.N] { //nolint:staticcheck // faster than copy for a few entries
		in[i] = v
	}
	in[s.N] = t
	for k, v := range s.P {
		in[s.N+1+k] = v
	}
}

func (s *System) count(withJacobian bool) {
	if s.meter != nil {
		s.meter(withJacobian)
	}
}

// partials returns the formulas of the Jacobian of outputs, row by row.
func (s *System) partials(outputs []expr.Ref) []expr.Ref {
	stride := s.Stride()
	jacobian := make([]expr.Ref, len(outputs)*stride)
	for column := range stride {
		input := column
		if column >= s.N {
			input++ // t lies between the states and the parameters
		}
		for row, d := range s.graph.Partial(outputs, input) {
			jacobian[row*stride+column] = d
		}
	}
	return jacobian
}

// formulas returns the outputs, and the Jacobian after them if asked.
func (f *Form) formulas(withJacobian bool) []expr.Ref {
	if !withJacobian {
		return f.outputs
	}
	if f.withPartials == nil {
		f.withPartials = slices.Concat(f.outputs, f.system.partials(f.outputs))
	}
	return f.withPartials
}

func (f *Form) program(withJacobian bool) (*expr.Program, []float64) {
	c := &f.plain
	if withJacobian {
		c = &f.linearized
	}
	if c.program == nil {
		formulas := f.formulas(withJacobian)
		c.program = f.system.graph.Compile(formulas, f.system.inputCount())
		c.out = make([]float64, len(formulas))
	}
	return c.program, c.out
}

func (f *Form) raw(t float64, x []float64, withJacobian bool) ([]float64, bool) {
	p, out := f.program(withJacobian)
	f.system.count(withJacobian)
	f.system.load(p, t, x)
	return out, p.Run(out)
}

// Into implements Function.
func (f *Form) Into(t float64, x, out []float64) bool {
	p := f.plain.program
	if p == nil {
		p, _ = f.program(false)
	}
	f.system.count(false)
	f.system.load(p, t, x)
	return p.Run(out) || f.takeLimits(p, out[:len(f.outputs)])
}

// Eval implements Function.
func (f *Form) Eval(t float64, x []float64) ([]float64, bool) {
	_, out := f.program(false)
	return out, f.Into(t, x, out)
}

// Linearize implements Function.
func (f *Form) Linearize(t float64, x []float64) (values, jacobian []float64, ok bool) {
	out, ok := f.raw(t, x, true)
	ok = ok || f.takeLimits(f.linearized.program, out)
	return out[:len(f.outputs)], out[len(f.outputs):], ok
}

// Size implements Function.
func (f *Form) Size() int {
	p, out := f.program(true)
	return p.Size() + len(out)
}

// WithError implements Function, by running error analysis. It takes no limits.
func (f *Form) WithError(x []float64, withJacobian bool) (values, bounds []float64) {
	p, out := f.program(withJacobian)
	bounds = f.scratchFor(out)
	f.system.count(withJacobian)
	f.system.load(p, 0, x)
	p.RunWithError(out, bounds)
	return out, bounds
}

func (f *Form) scratchFor(out []float64) []float64 {
	if len(f.scratch) < len(out) {
		f.scratch = make([]float64, len(out))
	}
	return f.scratch[:len(out)]
}

const (
	// nudge is how far from zero a limit is first read: below any state that matters, yet its tenth
	// power is still a normal number.
	nudge = 1e-30
	// wideNudge is the second try. At nudge high powers underflow and 1-exp(x) vanishes; here it keeps seven digits.
	wideNudge = 1e-9
	// A value below these at nudge or wideNudge is of the order of that distance, and so tends to zero.
	vanishingAtNudge     = 1e-20
	vanishingAtWideNudge = 2e-8
	// negligible is the size below which an input counts as zero, since its cube is about to underflow.
	negligible = 1e-100
	// poleResidue is the least c at which a value is read as a pole c/distance. A finite limit would
	// have to pass a million to be mistaken for one.
	poleResidue = 1e-3
	// inputStagger moves each input by a different amount, so that differences such as x-y do not vanish.
	inputStagger = 0.37
)

// limitProbe is one way to read a limit.
type limitProbe struct {
	// distance replaces the inputs that are zero, and shift is the relative change of the others.
	distance, shift float64
	// vanishing is the size below which a value is taken to tend to zero.
	vanishing float64
}

// takeLimits replaces the NaNs in out by the values a little way from p's current inputs.
func (f *Form) takeLimits(p *expr.Program, out []float64) bool {
	var room [8]float64 // keeps the inputs of a small model off the heap
	at := append(room[:0], p.In[:f.system.N+1]...)
	beside := f.scratchFor(out)
	probes := [...]limitProbe{
		{distance: nudge, vanishing: vanishingAtNudge},
		{distance: wideNudge, shift: wideNudge, vanishing: vanishingAtWideNudge},
	}
	for _, probe := range probes {
		if !slices.ContainsFunc(out, math.IsNaN) {
			break
		}
		probe.move(p.In, at)
		p.Run(beside)
		for i, value := range beside {
			if math.IsNaN(out[i]) && math.Abs(value) <= math.MaxFloat64 {
				out[i] = probe.limit(value)
			}
		}
	}
	return linalg.Finite(out)
}

// move sets inputs to a point just beside at.
func (p limitProbe) move(inputs, at []float64) {
	for i, v := range at {
		stagger := 1 + inputStagger*float64(i)
		if math.Abs(v) < negligible {
			inputs[i] = p.distance * stagger
		} else {
			inputs[i] = v * (1 + p.shift*stagger)
		}
	}
}

// limit returns what a formula tends to, given its value at the probe.
func (p limitProbe) limit(value float64) float64 {
	switch size := math.Abs(value); {
	case size < p.vanishing:
		return 0
	case size*p.distance > poleResidue:
		return math.Inf(1)
	}
	return value
}
