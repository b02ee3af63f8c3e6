package expr

import "math"

// Between these sizes a divisor or a factor is moderate: it is no overflow, and leaves an underflow negligible.
const (
	leastModerate = 1e-100
	mostModerate  = 1e100
)

func extreme(v float64) bool {
	size := math.Abs(v)
	return size < leastModerate || size > mostModerate
}

// Moderate reports whether a constant of this size spares a Program the search for overflow and underflow.
func Moderate(v float64) bool { return !extreme(v) }

// instruction sets register dst to op of the registers a, b and c.
type instruction struct {
	op           Op
	dst, a, b, c uint32
}

// Program evaluates formulas without allocating. It holds its own registers,
// so one goroutine may use it at a time.
type Program struct {
	// In holds the inputs; set them before Run.
	In []float64

	registers          []float64     // the inputs, then the constants and the results
	outputs            []uint32      // the register of each formula
	plain              []instruction // one operation each, for RunWithError
	fused              []instruction // the same work in fewer instructions, for Run
	errors             []float64     // a bound for each register, made by the first RunWithError
	wide               []wide        // the registers of runWide, made on first use
	columns            []*Column
	hasExtremeConstant bool
}

// Run evaluates the formulas into out and reports whether all results are finite.
// Where an overflow or underflow on the way may show in a result, it evaluates them again in wide numbers.
func (p *Program) Run(out []float64) bool {
	if p.RunPlain(out) {
		return p.repair(out)
	}
	return true
}

// RunPlain evaluates the formulas into out in float64 alone, as a compiled kernel does.
// It reports whether Run would look into the results.
func (p *Program) RunPlain(out []float64) (suspect bool) {
	r := p.registers
	code := p.fused
	suspect = p.hasExtremeConstant
	for i := range code {
		in := &code[i]
		a, b := r[in.a], r[in.b]
		// The common operations repeat apply, to save a call. The conversions keep the compiler from using
		// the processor's fused multiply-add, so that merging two instructions changes no result.
		switch in.op {
		case Add:
			a += b
		case Sub:
			a -= b
		case Mul:
			a *= b
		case Div:
			if extreme(b) {
				suspect = true
			}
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
		case Expm1:
			a = exponentialLessOne(a)
		case Log1p:
			suspect = suspect || extreme(1+a)
			a = logarithmOfOnePlus(a)
		default:
			if in.op >= Pow && in.op <= Floor && extreme(a) {
				suspect = true
			}
			a = applyWith(p.columns, in.op, a, b, r[in.c])
		}
		r[in.dst] = a
	}
	// x·0 is zero for a finite x and NaN for any other, which tests all results without a branch.
	zeroIfFinite := 0.0
	for i, register := range p.outputs {
		out[i] = r[register]
		zeroIfFinite += r[register] * 0
	}
	return suspect || zeroIfFinite != 0
}

// Size is the number of instructions one Run executes.
func (p *Program) Size() int { return len(p.fused) }
