package kernel

import "github.com/nullcline/nullcline/dynamics/internal/expr"

func isLeaf(g *expr.Graph, r expr.Ref) bool {
	_, operands := g.Operation(r)
	return len(operands) == 0
}

// schedule orders the operations among needed. wazero keeps the order that it is given, and has sixteen registers.
//
// They come as they were made, which is stage by stage. But one that is the last use of a value comes as soon as it
// can, since it frees a register. Otherwise a guard that was built last would keep alive everything that it tests.
func schedule(g *expr.Graph, needed []expr.Ref) []expr.Ref {
	s := scheduler{graph: g, nodes: make([]scheduledNode, g.Len())}
	for _, r := range needed {
		_, operands := g.Operation(r)
		for _, operand := range operands {
			if !isLeaf(g, operand) {
				s.nodes[operand].users = append(s.nodes[operand].users, r)
				s.nodes[operand].usesLeft++
				s.nodes[r].operandsLeft++
			}
		}
	}
	for _, r := range needed {
		if !isLeaf(g, r) && !s.nodes[r].placed {
			s.place(r)
		}
	}
	return s.order
}

type scheduler struct {
	graph *expr.Graph
	nodes []scheduledNode // by Ref
	order []expr.Ref
}

// scheduledNode counts only operations: constants and inputs take no register between their uses.
type scheduledNode struct {
	users                  []expr.Ref
	usesLeft, operandsLeft int
	placed                 bool
}

func (s *scheduler) place(r expr.Ref) {
	s.order = append(s.order, r)
	s.nodes[r].placed = true
	for _, user := range s.nodes[r].users {
		s.nodes[user].operandsLeft--
	}
	_, operands := s.graph.Operation(r)
	for _, operand := range operands {
		s.nodes[operand].usesLeft--
	}
	for _, operand := range operands {
		s.placeLastUse(operand)
	}
	s.placeLastUse(r)
}

// placeLastUse places the one use of r that is left, if it is ready.
func (s *scheduler) placeLastUse(r expr.Ref) {
	if s.nodes[r].usesLeft != 1 {
		return
	}
	for _, user := range s.nodes[r].users {
		if n := &s.nodes[user]; !n.placed && n.operandsLeft == 0 {
			s.place(user)
		}
	}
}
