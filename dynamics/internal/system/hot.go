package system

import (
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
)

const (
	// callsPerAsking spreads the cost of asking for a kernel. Kernels counts callsPerStep of them as a step,
	// so that a single diagram, which would not regain the time, compiles nothing.
	callsPerAsking = 128
	callsPerStep   = 8
	// firstAsking leaves a few calls alone, since writing down the shape costs as much as some tens of them.
	firstAsking = 8
	// Below leastHotSize instructions the interpreter is as quick as a call of compiled code.
	// Above mostHotSize, the linear algebra that follows outweighs it.
	leastHotSize = 30
	mostHotSize  = 2000
)

// Hot linearises a Function in compiled code, once that is ready. The bits are the same either way.
type Hot struct {
	Function

	// form is nil if the function is not to be compiled.
	form     *Form
	size     int
	calls    int
	instance *kernel.Instance
}

// Hot prepares f, which is one of s's functions, for many calls of Linearize.
func (s *System) Hot(f Function) *Hot {
	h := &Hot{Function: f, size: f.Size()}
	if form, ok := f.(*Form); ok && s.Kernels != nil && h.size >= leastHotSize && h.size <= mostHotSize {
		h.form = form
	}
	return h
}

// Size implements Function.
func (h *Hot) Size() int { return h.size }

// Linearize implements Function. A kernel's slots are the inputs, the constants and the results.
func (h *Hot) Linearize(t float64, x []float64) (values, jacobian []float64, ok bool) {
	if h.instance == nil {
		h.calls++
		if h.form != nil && h.calls%callsPerAsking == firstAsking {
			h.ask()
		}
		return h.Function.Linearize(t, x)
	}
	s := h.form.system
	slots := h.instance.Memory
	for i, v := range x[:s.N] { //nolint:staticcheck // faster than copy for a few entries
		slots[i] = v
	}
	slots[s.N] = t
	for k, v := range s.P {
		slots[s.N+1+k] = v
	}
	if h.instance.Call(0) != kernel.Finished {
		return h.Function.Linearize(t, x) // for a limit, or a wider exponent
	}
	out := slots[len(slots)-len(h.form.withPartials):]
	return out[:s.N], out[s.N:], true
}

func (h *Hot) ask() {
	s := h.form.system
	template := h.form.Template(true)
	if template == nil {
		return
	}
	inputs := s.inputCount()
	source := func() kernel.Source { return evaluationSource(template, inputs) }
	// A step's shape has Logs, so this is none of theirs.
	program := s.Kernels.For(Shape{Formulas: template.Shape, Free: len(s.P)}, callsPerAsking/callsPerStep, source)
	if program == nil {
		return
	}
	h.instance = program.Instance()
	if h.instance != nil {
		copy(h.instance.Memory[inputs:], template.Constants)
	}
}

// Release hands any compiled code back. It may be asked for again.
func (h *Hot) Release() {
	if h.instance != nil {
		h.instance.Release()
		h.instance = nil
	}
}

// evaluationSource evaluates a template once, and exits where the interpreter would look into the results.
func evaluationSource(template *expr.Template, inputs int) kernel.Source {
	g := expr.NewGraph()
	given := make([]expr.Ref, inputs+len(template.Constants))
	for i := range given {
		given[i] = g.Input(i)
	}
	outputs, fragile := template.Write(g, given)
	block := kernel.Block{Exit: g.NotFinite(outputs...)}
	for _, r := range fragile {
		block.Exit = g.Any(block.Exit, g.Unary(expr.Extreme, r))
	}
	for k, r := range outputs {
		block.Assign = append(block.Assign, kernel.Assignment{Slot: len(given) + k, Value: r})
	}
	return kernel.Source{
		Graph:    g,
		Slots:    len(given) + len(outputs),
		Routines: []kernel.Routine{{Blocks: []kernel.Block{block}}},
	}
}
