package system

import "github.com/nullcline/nullcline/dynamics/internal/expr"

const (
	// Up to mostUncut states, a proof that walks a sum of them all for each takes milliseconds.
	mostUncut = 200
	// largestShared is the most operations in a part that several formulas may share, and each walk for itself.
	largestShared = 200
)

// cutShared copies formulas to a new graph in which each large shared part, such as the sum of all patches,
// is an input, numbered from first. parts gives their formulas, each of which uses only earlier ones.
func cutShared(g *expr.Graph, formulas []expr.Ref, first int) (cut *expr.Graph, copies, parts []expr.Ref) {
	order := g.Needed(formulas)
	readers := make([]int, g.Len())
	for _, r := range order {
		_, operands := g.Operation(r)
		for _, operand := range operands {
			readers[operand]++
		}
	}
	cut = expr.NewGraph()
	images := make([]expr.Ref, g.Len())
	sizes := make([]int, g.Len())
	for _, r := range order {
		images[r] = copyNode(g, cut, r, images)
		_, operands := g.Operation(r)
		sizes[r] = 1
		for _, operand := range operands {
			sizes[r] += sizes[operand]
		}
		if sizes[r] > largestShared && readers[r] > 1 {
			parts = append(parts, images[r])
			images[r] = cut.Input(first + len(parts) - 1)
			sizes[r] = 1
		}
	}
	for _, r := range formulas {
		copies = append(copies, images[r])
	}
	return cut, copies, parts
}

// copyNode builds g's node r in dst, given the images of its operands there.
func copyNode(g, dst *expr.Graph, r expr.Ref, images []expr.Ref) expr.Ref {
	if value, isConstant := g.Value(r); isConstant {
		return dst.Const(value)
	}
	if i, isInput := g.InputIndex(r); isInput {
		return dst.Input(i)
	}
	op, operands := g.Operation(r)
	switch len(operands) {
	case 1:
		return dst.Unary(op, images[operands[0]])
	case 2:
		return dst.Binary(op, images[operands[0]], images[operands[1]])
	}
	return dst.If(images[operands[0]], images[operands[1]], images[operands[2]])
}
