package ivp

import (
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/kernel"
)

// Formulas is a Problem's Rate in a form that can be compiled.
type Formulas struct {
	// N counts the equations, and Constants the numbers that Write takes besides t and y.
	N, Constants int
	// Guarded says that the kernel is to heed Guards and a Watch's turns, and to give dense output.
	Guarded bool
	// Write must repeat the operations of Rate exactly.
	Write func(g *expr.Graph, t expr.Ref, y, constants []expr.Ref) Evaluation
}

// Evaluation is the formulas of one call of Rate.
type Evaluation struct {
	Rates []expr.Ref
	// The kernel leaves an attempt to Rate if one of Fragile is extreme, or one of Rates or Unused is not finite.
	Fragile, Unused []expr.Ref
	// States are what Guards.Peak follows.
	States []expr.Ref
}

// The routines of a kernel.
const (
	routineSteps = iota
	routineDense
)

// Source returns the program that takes explicit steps, to the bit as the Solver does.
func (f Formulas) Source() kernel.Source {
	w := &stepFormulas{Graph: expr.NewGraph(), layout: layout{n: f.N, guarded: f.Guarded}, write: f.Write}
	for i := range f.Constants {
		w.constants = append(w.constants, w.Input(w.firstConstant()+i))
	}
	routines := []kernel.Routine{routineSteps: {Blocks: w.steps(), Repeat: true}}
	if f.Guarded {
		routines = append(routines, kernel.Routine{Blocks: []kernel.Block{w.dense()}})
	}
	return kernel.Source{Graph: w.Graph, Slots: w.firstConstant() + f.Constants, Routines: routines}
}

// stepFormulas writes the arithmetic of dop853 and of the Solver's controller as a graph.
type stepFormulas struct {
	*expr.Graph
	layout

	write     func(g *expr.Graph, t expr.Ref, y, constants []expr.Ref) Evaluation
	constants []expr.Ref
	// k[s][i] is component i of stage s.
	k [allStages][]expr.Ref
	// In the block being written, extreme says that a fragile value was so, and total sums what must be finite.
	extreme, total expr.Ref
}

func (w *stepFormulas) add(a, b expr.Ref) expr.Ref    { return w.Binary(expr.Add, a, b) }
func (w *stepFormulas) sub(a, b expr.Ref) expr.Ref    { return w.Binary(expr.Sub, a, b) }
func (w *stepFormulas) mul(a, b expr.Ref) expr.Ref    { return w.Binary(expr.Mul, a, b) }
func (w *stepFormulas) div(a, b expr.Ref) expr.Ref    { return w.Binary(expr.Div, a, b) }
func (w *stepFormulas) less(a, b expr.Ref) expr.Ref   { return w.Binary(expr.Less, a, b) }
func (w *stepFormulas) atMost(a, b expr.Ref) expr.Ref { return w.Binary(expr.LessEq, a, b) }
func (w *stepFormulas) sqrt(a expr.Ref) expr.Ref      { return w.Unary(expr.Sqrt, a) }
func (w *stepFormulas) abs(a expr.Ref) expr.Ref       { return w.Unary(expr.Abs, a) }

func (w *stepFormulas) times(c float64, a expr.Ref) expr.Ref { return w.mul(w.Const(c), a) }

// at reads component i of a vector.
func (w *stepFormulas) at(v vector, i int) expr.Ref { return w.Input(w.slot(v, i)) }

// all reads a vector.
func (w *stepFormulas) all(v vector) []expr.Ref {
	values := make([]expr.Ref, w.n)
	for i := range values {
		values[i] = w.at(v, i)
	}
	return values
}

// size is that of the attempt.
func (w *stepFormulas) size() expr.Ref { return w.sub(w.Input(slotT), w.Input(slotT0)) }

func assign(b *kernel.Block, slot int, value expr.Ref) {
	b.Assign = append(b.Assign, kernel.Assignment{Slot: slot, Value: value})
}

func (w *stepFormulas) mustBeFinite(values ...expr.Ref) {
	for _, v := range values {
		w.total = w.add(w.total, v)
	}
}

// suspect ends a block. It is true where the Problem's own Rate might have given other values.
func (w *stepFormulas) suspect() expr.Ref {
	suspect := w.Any(w.extreme, w.NotFinite(w.total))
	w.extreme = expr.Zero
	w.total = expr.Zero
	return suspect
}

// evaluate makes the rate at (t, y) the given stage, and returns the states there.
func (w *stepFormulas) evaluate(stage int, t expr.Ref, y []expr.Ref) []expr.Ref {
	e := w.write(w.Graph, t, y, w.constants)
	for i, rate := range e.Rates {
		if rate == expr.Zero {
			e.Rates[i] = w.Input(slotZero)
		}
	}
	w.k[stage] = e.Rates
	tested := map[expr.Ref]bool{}
	for _, value := range e.Fragile {
		if !tested[value] {
			tested[value] = true
			w.extreme = w.Any(w.extreme, w.Unary(expr.Extreme, value))
		}
	}
	w.mustBeFinite(e.Unused...)
	if showsInError := stage >= firstWeighted && stage < stepStages; !showsInError {
		w.mustBeFinite(e.Rates...)
	}
	return e.States
}

// weigh repeats the function of that name, for component i.
func (w *stepFormulas) weigh(weights []float64, i, first, limit int) expr.Ref {
	sum := w.times(weights[0], w.k[0][i])
	for j := first; j < limit; j++ {
		sum = w.add(sum, w.times(weights[j], w.k[j][i]))
	}
	return sum
}

// stage repeats dop853.stage, and returns the point.
func (w *stepFormulas) stage(stage int) []expr.Ref {
	h := w.size()
	a := dopA[stage][:]
	newest := stage - 1
	lastWeight := w.times(a[newest], h)
	point := w.all(vectorY0)
	for i, y := range point {
		if newest > 0 {
			y = w.add(y, w.mul(h, w.weigh(a, i, firstUsed(stage), newest)))
		}
		point[i] = w.add(y, w.mul(lastWeight, w.k[newest][i]))
	}
	w.evaluate(stage, w.add(w.Input(slotT0), w.times(dopC[stage], h)), point)
	return point
}

// attempt repeats dop853.attempt and dop853.radius, with the rate at the end. It exits on a suspect value.
func (w *stepFormulas) attempt() kernel.Block {
	var b kernel.Block
	w.k[0] = w.all(vectorF0)
	var lastPoint []expr.Ref
	for stage := 1; stage < stepStages; stage++ {
		lastPoint = w.stage(stage)
	}
	y := w.all(vectorY0)
	tolerances := make([]expr.Ref, w.n)
	for i, before := range y {
		y[i] = w.add(before, w.mul(w.size(), w.weigh(dopA[stepStages][:], i, firstWeighted, stepStages)))
		size := w.Max(w.abs(before), w.abs(y[i]))
		tolerances[i] = w.add(w.at(vectorAbs, i), w.mul(w.at(vectorRel, i), size))
	}
	errorSize := w.errorSize(tolerances)
	states := w.evaluate(stepStages, w.Input(slotT), y)
	w.mustBeFinite(y...)
	w.mustBeFinite(errorSize)
	assign(&b, slotError, errorSize)
	assign(&b, slotRadius, w.radius(y, lastPoint, tolerances))
	for i := range w.n {
		assign(&b, w.slot(vectorY, i), y[i])
		assign(&b, w.slot(vectorF, i), w.k[stepStages][i])
		for stage := firstWeighted; stage < stepStages; stage++ {
			assign(&b, w.stageSlot(stage, i), w.k[stage][i])
		}
		if w.guarded {
			assign(&b, w.slot(vectorSizes, i), w.abs(states[i]))
		}
	}
	b.Exit = w.suspect()
	return b
}

// errorSize repeats the estimate of dop853.finish.
func (w *stepFormulas) errorSize(tolerances []expr.Ref) expr.Ref {
	var sum5, sum3 expr.Ref
	for i, tolerance := range tolerances {
		weight := w.div(w.size(), tolerance)
		e5 := w.mul(weight, w.weigh(dopError5[:], i, firstWeighted, stepStages))
		e3 := w.mul(weight, w.weigh(dopError3[:], i, firstWeighted, stepStages))
		sum5 = w.add(sum5, w.mul(e5, e5))
		sum3 = w.add(sum3, w.mul(e3, e3))
	}
	both := w.add(sum5, w.times(thirdOrderWeight, sum3))
	return w.If(sum5, w.div(sum5, w.sqrt(w.times(float64(w.n), both))), expr.Zero)
}

// radius repeats dop853.radius.
func (w *stepFormulas) radius(y, lastPoint, tolerances []expr.Ref) expr.Ref {
	var rates, points expr.Ref
	for i, tolerance := range tolerances {
		weight := w.div(w.size(), tolerance)
		df := w.mul(w.sub(w.k[stepStages][i], w.k[stepStages-1][i]), weight)
		dy := w.mul(w.sub(y[i], lastPoint[i]), weight)
		rates = w.add(rates, w.mul(df, df))
		points = w.add(points, w.mul(dy, dy))
	}
	return w.sqrt(w.div(rates, points))
}

// dense repeats dop853.interpolate, but for Hermite's terms. It exits on a suspect value.
func (w *stepFormulas) dense() kernel.Block {
	var b kernel.Block
	for stage := range stepStages + 1 {
		w.k[stage] = make([]expr.Ref, w.n)
		for i := range w.n {
			w.k[stage][i] = w.Input(w.stageSlot(stage, i))
		}
	}
	for stage := stepStages + 1; stage < allStages; stage++ {
		w.stage(stage)
	}
	for i := range w.n {
		for row := range dopDense {
			assign(&b, w.denseSlot(row, i), w.mul(w.size(), w.weigh(dopDense[row][:], i, firstWeighted, allStages)))
		}
	}
	b.Exit = w.suspect()
	return b
}
