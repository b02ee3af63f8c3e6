package expr

import "math"

const unitRoundoff = 0x1p-53

// RunWithError is Run that also bounds, to first order, how far rounding of the inputs and of
// each operation can have moved each result. A result within its bound may truly be zero.
func (p *Program) RunWithError(out, bound []float64) {
	if p.errors == nil {
		p.errors = make([]float64, len(p.registers))
	}
	r, e := p.registers, p.errors
	for i, v := range r {
		e[i] = unitRoundoff * math.Abs(v)
	}
	for _, in := range p.plain {
		a, b, c := r[in.a], r[in.b], r[in.c]
		v := apply(in.op, a, b, c)
		var carried float64
		switch in.op {
		case Add, Sub:
			carried = e[in.a] + e[in.b]
		case Mul:
			carried = e[in.a]*math.Abs(b) + e[in.b]*math.Abs(a)
		case Div:
			carried = (e[in.a] + e[in.b]*math.Abs(v)) / math.Abs(b)
		case Select:
			carried = apply(Select, a, e[in.b], e[in.c])
		case Less, LessEq, Equal, Floor:
		case Mod:
			carried = e[in.a]
		case Exp:
			// Underflow must not pass for a root, nor overflow under a fraction bar.
			v = min(max(v, 1e-150), 1e150)
			carried = min(e[in.a], 1e-6) * v
		default:
			const magnify = 1024 // a probe of one rounding error would itself be lost in rounding
			probe := apply(in.op, a+magnify*e[in.a], b, c)
			carried = math.Abs(probe-v) / magnify
		}
		if !(carried <= math.MaxFloat64) {
			carried = 0
		}
		r[in.dst], e[in.dst] = v, carried
		if !math.IsInf(v, 0) {
			e[in.dst] += unitRoundoff * math.Abs(v)
		}
	}
	for i, o := range p.outputs {
		out[i], bound[i] = r[o], e[o]
	}
}
