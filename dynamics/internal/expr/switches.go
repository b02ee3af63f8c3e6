package expr

// Margins returns a - b for each comparison of a with b in outputs. Its sign says which side holds.
func (g *Graph) Margins(outputs []Ref) []Ref {
	var margins []Ref
	for _, r := range g.needed(outputs) {
		if n := g.nodes[r]; n.op == Less || n.op == LessEq {
			margins = append(margins, g.sub(n.args[0], n.args[1]))
		}
	}
	return margins
}

// Phases returns the arguments of the sines and cosines in outputs.
func (g *Graph) Phases(outputs []Ref) []Ref {
	var phases []Ref
	for _, r := range g.needed(outputs) {
		if n := g.nodes[r]; n.op == Sin || n.op == Cos {
			phases = append(phases, n.args[0])
		}
	}
	return phases
}
