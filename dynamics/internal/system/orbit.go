package system

import (
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
)

const (
	// stepsAhead spread the cost of a call into a kernel, which is that of a few steps.
	stepsAhead = 32
	// pausedSteps in the interpreter take several times as long as a wasted call of the kernel,
	// and about as long as pauseWorth steps of a flow.
	pausedSteps = 64
	pauseWorth  = 4
	// mostNodesAhead keeps the time that a kernel takes to compile under a tenth of a second.
	mostNodesAhead = 500
)

// Orbit takes many steps of a map at once, in a kernel. It gives the bits that System.Map would.
type Orbit struct {
	// Width counts the values of a step: the next state, and perhaps the Jacobian, as Map.Linearize gives them.
	Width int

	// form is nil if the map has no kernel.
	form    *Form
	program *kernel.Program
	steps   []float64
	// pause counts the calls that are refused before the kernel is tried again.
	pause int
}

// NewOrbit prepares the steps of a map that does not depend on t.
func (s *System) NewOrbit(withJacobian bool) *Orbit {
	o := &Orbit{Width: s.N}
	if withJacobian {
		o.Width += s.N * s.Stride()
	}
	if formulas, ok := s.Map.(formulaMap); ok && s.Kernels != nil {
		o.form = formulas.Form
	}
	return o
}

// From returns the next steps from x, which are all finite, or none if the next one is left to System.Map.
// The next call overwrites them.
func (o *Orbit) From(x []float64) []float64 {
	if o.form == nil || o.pause > 0 {
		o.pause = max(0, o.pause-1)
		return nil
	}
	s := o.form.system
	template := o.form.Template(o.Width > s.N)
	in := o.instance(template)
	if in == nil {
		o.Pause()
		return nil
	}
	defer in.Release()
	copy(in.Memory, x[:s.N])
	copy(in.Memory[s.N+1:], s.P)
	copy(in.Memory[s.inputCount():], template.Constants)
	count := stepsAhead
	if exit := in.Call(0); exit != kernel.Finished {
		count = exit
		o.Pause()
	}
	first := s.inputCount() + len(template.Constants)
	o.steps = append(o.steps[:0], in.Memory[first:first+count*o.Width]...)
	return o.steps
}

// Pause leaves some steps to System.Map. Call it when those of From were of no use, as that seldom happens just once.
func (o *Orbit) Pause() { o.pause = pausedSteps }

// instance is nil until the kernel is ready.
func (o *Orbit) instance(template *expr.Template) *kernel.Instance {
	if template == nil || template.Size() > mostNodesAhead {
		return nil
	}
	if o.program == nil {
		s := o.form.system
		formulas := orbitFormulas{template: template, states: s.N, inputs: s.inputCount(), width: o.Width}
		o.program = s.Kernels.For(Shape{Formulas: template.Shape, Free: len(s.P)}, pauseWorth, formulas.source)
	}
	if o.program == nil {
		return nil
	}
	return o.program.Instance()
}

// orbitFormulas writes a map's kernel. Its memory holds the template's inputs, its constants, and the steps.
type orbitFormulas struct {
	template              *expr.Template
	states, inputs, width int
}

// source has a block for each step, which exits where the interpreter might give other values.
func (f orbitFormulas) source() kernel.Source {
	g := expr.NewGraph()
	inputs := make([]expr.Ref, f.inputs+len(f.template.Constants))
	for i := range inputs {
		inputs[i] = g.Input(i)
	}
	slot := len(inputs)
	blocks := make([]kernel.Block, stepsAhead)
	for k := range blocks {
		b := &blocks[k]
		outputs, fragile := f.template.Write(g, inputs)
		b.Exit = g.NotFinite(outputs...)
		for _, value := range fragile {
			b.Exit = g.Any(b.Exit, g.Unary(expr.Extreme, value))
		}
		for i, value := range outputs {
			b.Assign = append(b.Assign, kernel.Assignment{Slot: slot + i, Value: value})
		}
		for i := range f.states {
			inputs[i] = g.Input(slot + i)
		}
		slot += f.width
	}
	return kernel.Source{Graph: g, Slots: slot, Routines: []kernel.Routine{{Blocks: blocks}}}
}
