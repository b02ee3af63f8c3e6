package system

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// widestGradient is the most unknowns that a subexpression may depend on before it becomes one itself.
	// It is more than a patch and its neighbours have.
	widestGradient = 16
	// MostSparseWork is a factorisation of some 50 ms, and ten times that of a square grid of 2000 patches.
	MostSparseWork = 30_000_000
)

// Sparse is a Form's Jacobian by the states, whose size and work grow only with the formulas.
type Sparse struct {
	linalg.Pattern

	entries *Form
}

// Sparse returns the Jacobian of a Form that has a formula for each state.
func (f *Form) Sparse() *Sparse {
	if f.sparse == nil {
		f.sparse = newSparse(f.system, f.outputs)
	}
	return f.sparse
}

// Values evaluates the entries, with zero for any that is not finite. The next call overwrites them.
func (s *Sparse) Values(t float64, x []float64) []float64 {
	values, finite := s.entries.Eval(t, x)
	if !finite {
		for k, v := range values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				values[k] = 0
			}
		}
	}
	return values
}

// slope is a derivative by one unknown.
type slope struct {
	unknown int
	formula expr.Ref
}

// newSparse differentiates in forward mode, with a sparse gradient for each node.
func newSparse(s *System, outputs []expr.Ref) *Sparse {
	g := s.graph
	pattern := linalg.Pattern{N: s.N, Size: s.N}
	var formulas []expr.Ref
	addRow := func(row int, gradient []slope) {
		for _, d := range gradient {
			pattern.Entries = append(pattern.Entries, linalg.Entry{Row: row, Column: d.unknown})
			formulas = append(formulas, d.formula)
		}
	}
	rules := chainRules{}
	gradients := make([][]slope, g.Len())
	for _, r := range g.Needed(outputs) {
		if i, isInput := g.InputIndex(r); isInput && i < s.N {
			gradients[r] = []slope{{i, expr.One}}
			continue
		}
		gradients[r] = rules.gradient(g, r, gradients)
		if len(gradients[r]) > widestGradient {
			addRow(pattern.Size, gradients[r])
			gradients[r] = []slope{{pattern.Size, expr.One}}
			pattern.Size++
		}
	}
	for row, r := range outputs {
		addRow(row, gradients[r])
	}
	pattern.Elimination = linalg.NewElimination(pattern.Size, pattern.Entries, MostSparseWork)
	return &Sparse{Pattern: pattern, entries: s.form(formulas)}
}

// mostOperands is that of a choice.
const mostOperands = 3

// chainRule is the derivative of one operation, in a graph whose inputs are its operands and then their derivatives.
type chainRule struct {
	graph      *expr.Graph
	derivative []expr.Ref
}

// chainRules holds those that have been needed.
type chainRules map[expr.Op]chainRule

func (c chainRules) of(op expr.Op, operands int) chainRule {
	if rule, known := c[op]; known {
		return rule
	}
	g := expr.NewGraph()
	var values, rates [mostOperands]expr.Ref
	for k := range operands {
		values[k] = g.Input(k)
		rates[k] = g.Input(mostOperands + k)
	}
	result := g.Binary(op, values[0], values[1])
	if op == expr.Select {
		result = g.If(values[0], values[1], values[2])
	}
	c[op] = chainRule{g, g.Along([]expr.Ref{result}, rates[:])}
	return c[op]
}

// gradient merges those of r's operands, each of which is in the order of the unknowns.
func (c chainRules) gradient(g *expr.Graph, r expr.Ref, gradients [][]slope) []slope {
	op, operands := g.Operation(r)
	var inputs [2 * mostOperands]expr.Ref
	var left [mostOperands][]slope
	for k, operand := range operands {
		inputs[k] = operand
		left[k] = gradients[operand]
	}
	var gradient []slope
	for {
		unknown := math.MaxInt
		for _, slopes := range left {
			if len(slopes) > 0 {
				unknown = min(unknown, slopes[0].unknown)
			}
		}
		if unknown == math.MaxInt {
			return gradient
		}
		for k, slopes := range left {
			inputs[mostOperands+k] = expr.Zero
			if len(slopes) > 0 && slopes[0].unknown == unknown {
				inputs[mostOperands+k] = slopes[0].formula
				left[k] = slopes[1:]
			}
		}
		rule := c.of(op, len(operands))
		if d := rule.graph.Substitute(g, rule.derivative, inputs[:])[0]; d != expr.Zero {
			gradient = append(gradient, slope{unknown, d})
		}
	}
}

// StepCost is that of following the system for a step, in instructions. A large flow's steps never
// take the whole Jacobian, which then counts only a little, for the checks between them.
func (s *System) StepCost() int {
	const (
		mostSmall     = 32 // states, up to which the variations of a run do take it
		stepsPerCheck = 10
		stageWeight   = 4 // for summing the stages, which costs more than the sparse formulas do
	)
	size := s.Rule.Size()
	if s.Discrete || s.N <= mostSmall {
		return size
	}
	entries := s.N * s.Stride()
	return stageWeight*(size-entries) + entries/stepsPerCheck
}
