package system

import (
	"sync"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
)

const (
	// worthCompiling steps take the interpreter about a quarter as long as their kernel takes to compile, whatever
	// the model's size. That is more than a plot needs, and a job that has come so far mostly goes much further.
	worthCompiling = 1500
	// mostCounted bounds the shapes whose steps are counted. A sweep meets a few dozen at most.
	mostCounted = 256
)

// Kernels holds the compiled steps of one model, for any number of goroutines.
type Kernels struct {
	// After is how many steps of a shape are taken before it is compiled.
	After int
	// Wait has the step that crosses that count wait for the compiler, so that a test knows which code runs.
	Wait bool

	cache kernel.Cache[Shape]
	mutex sync.Mutex
	steps map[Shape]int
}

// Shape is all that a compiled step depends on.
type Shape struct {
	// Formulas is the Shape of an expr.Template, and Logs has a byte for each state, which is 1 for a logarithm.
	Formulas, Logs string
	// Free counts the free parameters, and Width the columns of variations.
	Free, Width int
}

// NewKernels returns a cache that compiles only for jobs that are long enough to gain by it, and never waits.
func NewKernels() *Kernels { return &Kernels{After: worthCompiling} }

// For notes that some steps of a shape are about to be taken, and returns their kernel if it is ready.
// source may be called on another goroutine.
func (k *Kernels) For(shape Shape, steps int, source func() kernel.Source) *kernel.Program {
	switch {
	case k.count(shape, steps) <= k.After:
		return nil
	case k.Wait:
		return k.cache.Wait(shape, source)
	}
	return k.cache.Ready(shape, source)
}

func (k *Kernels) count(shape Shape, steps int) int {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.steps == nil || len(k.steps) > mostCounted {
		k.steps = map[Shape]int{}
	}
	total := k.steps[shape]
	if total <= k.After {
		total += steps
		k.steps[shape] = total
	}
	return total
}

// Template returns the formulas of Eval, or of Linearize, over the states, t and the free parameters.
// It is nil if they cannot be compiled.
func (f *Form) Template(withJacobian bool) *expr.Template {
	c := &f.plain
	if withJacobian {
		c = &f.linearized
	}
	if !c.lifted {
		c.template = f.system.graph.Template(f.formulas(withJacobian), f.system.inputCount())
		c.lifted = true
	}
	return c.template
}
