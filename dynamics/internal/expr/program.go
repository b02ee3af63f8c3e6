package expr

import "math"

type instruction struct {
	op           Op
	dst, a, b, c uint32
}

// Program evaluates formulas without allocating. It holds its own registers,
// so one goroutine may use it at a time.
type Program struct {
	// In holds the inputs; set them before Run.
	In []float64

	registers []float64
	outputs   []uint32
	plain     []instruction // one operation each, for error bounds
	fused     []instruction
	errors    []float64
}

// Compile flattens outputs, which may use inputs 0 to inputs-1.
func (g *Graph) Compile(outputs []Ref, inputs int) *Program {
	order := g.needed(outputs)
	p := &Program{
		registers: make([]float64, inputs, inputs+len(order)+1),
		plain:     make([]instruction, 0, len(order)),
		outputs:   make([]uint32, len(outputs)),
	}
	register := make([]uint32, len(g.nodes))
	for _, r := range order {
		n := &g.nodes[r]
		if n.op == opInput {
			register[r] = uint32(n.bits)
			continue
		}
		register[r] = uint32(len(p.registers))
		p.registers = append(p.registers, math.Float64frombits(n.bits))
		if n.op != opConst {
			p.plain = append(p.plain, instruction{n.op, register[r], register[n.args[0]], register[n.args[1]], register[n.args[2]]})
		}
	}
	for i, r := range outputs {
		p.outputs[i] = register[r]
	}
	p.In = p.registers[:inputs]
	p.fuse()
	return p
}

// fuse merges each product that is used once into the sum or product that uses it,
// because dispatch costs more than arithmetic.
func (p *Program) fuse() {
	uses := make([]int32, len(p.registers))
	for _, in := range p.plain {
		operands := [3]uint32{in.a, in.b, in.c}
		for _, r := range operands[:in.op.arity()] {
			uses[r]++
		}
	}
	for _, r := range p.outputs {
		uses[r] += 2
	}
	code := append([]instruction(nil), p.plain...)
	product := make([]*instruction, len(p.registers))
	for i := range code {
		in := &code[i]
		var ifLeft, ifRight Op
		switch in.op {
		case Add:
			ifLeft, ifRight = opMulAdd, opMulAdd
		case Sub:
			ifLeft, ifRight = opMulSub, opSubMul
		case Mul:
			ifLeft, ifRight = opMulMul, opMulMul
		default:
			continue
		}
		if m := product[in.a]; m != nil {
			*in, m.op = instruction{ifLeft, in.dst, m.a, m.b, in.b}, opConst
		} else if m := product[in.b]; m != nil {
			*in, m.op = instruction{ifRight, in.dst, m.a, m.b, in.a}, opConst
		} else if in.op == Mul && uses[in.dst] == 1 {
			product[in.dst] = in
		}
	}
	p.fused = code[:0]
	for _, in := range code {
		if in.op != opConst {
			p.fused = append(p.fused, in)
		}
	}
}

// Run evaluates the formulas into out and reports whether all results are finite.
func (p *Program) Run(out []float64) bool {
	r := p.registers
	code := p.fused
	for i := range code {
		in := &code[i]
		a, b := r[in.a], r[in.b]
		// The conversions forbid fused multiply-add, so that every processor rounds alike.
		switch in.op {
		case Add:
			a += b
		case Sub:
			a -= b
		case Mul:
			a *= b
		case Div:
			a /= b
		case Neg:
			a = -a
		case Exp:
			a = Exponential(a)
		case opMulAdd:
			a = float64(a*b) + r[in.c]
		case opMulSub:
			a = float64(a*b) - r[in.c]
		case opSubMul:
			a = r[in.c] - float64(a*b)
		case opMulMul:
			a = a * b * r[in.c]
		default:
			a = apply(in.op, a, b, r[in.c])
		}
		r[in.dst] = a
	}
	poison := 0.0
	for i, o := range p.outputs {
		out[i] = r[o]
		poison += r[o] * 0
	}
	return poison == 0
}

// Size is the number of instructions one Run executes.
func (p *Program) Size() int { return len(p.fused) }
