package expr

import (
	"math"
	"slices"
)

// Compile flattens outputs, which may use inputs 0 to inputs-1.
func (g *Graph) Compile(outputs []Ref, inputs int) *Program {
	order := g.needed(outputs)
	p := &Program{
		registers: make([]float64, inputs, inputs+len(order)+1),
		plain:     make([]instruction, 0, len(order)),
		outputs:   make([]uint32, len(outputs)),
		columns:   g.columns,
	}
	registerOf := make([]uint32, len(g.nodes))
	for _, r := range order {
		n := &g.nodes[r]
		if n.op == opInput {
			registerOf[r] = uint32(n.bits)
			continue
		}
		registerOf[r] = uint32(len(p.registers))
		p.registers = append(p.registers, math.Float64frombits(n.bits))
		if n.op == opConst {
			if value, _ := g.Value(r); value != 0 && extreme(value) {
				p.hasExtremeConstant = true
			}
			continue
		}
		p.plain = append(p.plain, instruction{
			op:  n.op,
			dst: registerOf[r],
			a:   registerOf[n.args[0]],
			b:   registerOf[n.args[1]],
			c:   registerOf[n.args[2]],
		})
	}
	for i, r := range outputs {
		p.outputs[i] = registerOf[r]
	}
	p.In = p.registers[:inputs]
	p.fused = p.fuse()
	return p
}

// fuse merges each product that is read once into the sum or product that reads it,
// because dispatch costs more than arithmetic.
func (p *Program) fuse() []instruction {
	const merged = opConst // marks an instruction to drop, as no real one has this op
	reads := p.countReads()
	code := slices.Clone(p.plain)
	products := make([]*instruction, len(p.registers)) // those that may be merged, by register
	for i := range code {
		in := &code[i]
		withLeft, withRight, ok := fusedOps(in.op)
		if !ok {
			continue
		}
		left, right := products[in.a], products[in.b]
		switch {
		case left != nil:
			*in = instruction{op: withLeft, dst: in.dst, a: left.a, b: left.b, c: in.b}
			left.op = merged
		case right != nil:
			*in = instruction{op: withRight, dst: in.dst, a: right.a, b: right.b, c: in.a}
			right.op = merged
		case in.op == Mul && reads[in.dst] == 1:
			products[in.dst] = in
		}
	}
	return slices.DeleteFunc(code, func(in instruction) bool { return in.op == merged })
}

// countReads counts how often each register is read. An output counts twice, so that it is never merged away.
func (p *Program) countReads() []int32 {
	reads := make([]int32, len(p.registers))
	for _, in := range p.plain {
		operands := [3]uint32{in.a, in.b, in.c}
		for _, register := range operands[:in.op.arity()] {
			reads[register]++
		}
	}
	for _, register := range p.outputs {
		reads[register] += 2
	}
	return reads
}

// fusedOps gives what op becomes when it takes in a product as its left or its right operand.
func fusedOps(op Op) (withLeft, withRight Op, ok bool) {
	switch op {
	case Add:
		return opMulAdd, opMulAdd, true
	case Sub:
		return opMulSub, opSubMul, true
	case Mul:
		return opMulMul, opMulMul, true
	}
	return op, op, false
}
