package flow

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Beyond these a step has more than some 30,000 operations, and would take over a tenth of a second to compile.
const (
	mostCompiledEquations = 60
	mostCompiledNodes     = 1200
)

// compiler is the ivp.Compiler of a solution in some coordinates, with or without variations.
type compiler struct {
	coordinates *Coordinates
	// width is the number of columns of variations.
	width int
	// rate is made on first use.
	rate *rateFormulas
}

// useKernel has a solver use compiled steps, if the model keeps any and is small enough.
func useKernel(s *ivp.Solver, c *Coordinates, width int) {
	if c.System.Kernels != nil && len(s.Y) <= mostCompiledEquations {
		s.Use(&compiler{coordinates: c, width: width})
	}
}

// Kernel implements ivp.Compiler.
func (c *compiler) Kernel() (program *kernel.Program, guarded bool) {
	if c.rate == nil {
		c.rate = newRateFormulas(c.coordinates, c.width)
	}
	if c.rate.template == nil || c.rate.template.Size() > mostCompiledNodes {
		return nil, false
	}
	program = c.coordinates.System.Kernels.For(c.rate.Shape, ivp.AttemptsPerAsking, c.rate.source)
	return program, program != nil && c.width == 0
}

// Constants implements ivp.Compiler. They are the units, the floors, the free parameters and the template's own.
func (c *compiler) Constants(values []float64) {
	values = values[copy(values, c.coordinates.unit):]
	values = values[copy(values, c.coordinates.floor):]
	values = values[copy(values, c.coordinates.System.P):]
	copy(values, c.rate.template.Constants)
}

// rateFormulas writes Coordinates.Rate or Tangent.Rate as a graph. It is never changed, and shares nothing with
// the system, so that another goroutine can compile it.
type rateFormulas struct {
	system.Shape

	template *expr.Template
}

func newRateFormulas(c *Coordinates, width int) *rateFormulas {
	logs := make([]byte, len(c.Log))
	for _, i := range c.logs {
		logs[i] = 1
	}
	f := &rateFormulas{
		Shape:    system.Shape{Logs: string(logs), Free: len(c.System.P), Width: width},
		template: c.form.Template(width > 0),
	}
	if f.template != nil {
		f.Formulas = f.template.Shape
	}
	return f
}

func (f *rateFormulas) source() kernel.Source {
	n := len(f.Logs)
	return ivp.Formulas{
		N:         n + n*f.Width,
		Constants: 2*n + f.Free + len(f.template.Constants),
		Guarded:   f.Width == 0,
		Write:     f.write,
	}.Source()
}

func (f *rateFormulas) write(g *expr.Graph, t expr.Ref, y, constants []expr.Ref) ivp.Evaluation {
	n := len(f.Logs)
	unit := constants[:n]
	floor := constants[n : 2*n]
	x := slices.Clone(y[:n])
	for i, u := range x {
		if f.Logs[i] == 1 {
			x[i] = g.Binary(expr.Mul, unit[i], g.Unary(expr.Exp, g.Max(u, floor[i])))
		}
	}
	outputs, fragile := f.template.Write(g, slices.Concat(x, []expr.Ref{t}, constants[2*n:]))
	e := ivp.Evaluation{Rates: outputs[:n:n], Fragile: fragile, States: x}
	if f.Width > 0 {
		f.addVariations(g, &e, outputs[n:], y[n:])
	}
	return e
}

// addVariations repeats Coordinates.Linearize and Tangent.Rate, given the Jacobian by the states and V.
func (f *rateFormulas) addVariations(g *expr.Graph, e *ivp.Evaluation, jacobian, v []expr.Ref) {
	n := len(f.Logs)
	stride := n + f.Free
	e.Unused = slices.Clone(e.States) // an infinite one spoils even a slope that is zero
	for row := range slices.Chunk(jacobian, stride) {
		for k, x := range e.States {
			if f.Logs[k] == 1 {
				row[k] = g.Binary(expr.Mul, row[k], x)
			}
		}
		for j := range f.Width {
			sum := expr.Zero
			for k, slope := range row[:n] {
				sum = g.Binary(expr.Add, sum, g.Binary(expr.Mul, slope, v[k*f.Width+j]))
			}
			if j >= n {
				sum = g.Binary(expr.Add, sum, row[j])
			}
			e.Rates = append(e.Rates, sum)
		}
		e.Unused = append(e.Unused, row[max(n, f.Width):]...)
	}
}
