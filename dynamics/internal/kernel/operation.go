package kernel

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// The forms in which a node's value is held, which are also the types of their locals.
const (
	asNumber = typeF64
	// asFlag is 0 or 1.
	asFlag = typeI32
	// asExponents is true if it has a bit of expr.ExtremeMask. Many can be joined before that is tested.
	asExponents = typeI64
)

// value says where a computed node is. It is zero for constants and inputs, which are loaded at each use.
type value struct {
	kind  byte
	local local
	// lastUse is the position of the last operation that reads it.
	lastUse int
}

// push puts r on the stack as a number.
func (e *emitter) push(r expr.Ref) {
	switch e.values[r].kind {
	case asNumber:
		e.get(e.values[r].local)
	case asFlag, asExponents:
		e.pushFlag(r)
		e.put(f64FromI32)
	default:
		if v, ok := e.graph.Value(r); ok {
			e.number(v)
			return
		}
		slot, _ := e.graph.InputIndex(r)
		e.load(slot)
	}
}

// pushFlag puts on the stack whether r is not zero.
func (e *emitter) pushFlag(r expr.Ref) {
	switch e.values[r].kind {
	case asFlag:
		e.get(e.values[r].local)
	case asExponents:
		e.get(e.values[r].local)
		e.withInt64(i64And, expr.ExtremeMask)
		e.withInt64(i64NotEqual, 0)
	default:
		e.push(r)
		e.withNumber(f64NotEqual, 0)
	}
}

// localOf returns a local that holds r as a number.
func (e *emitter) localOf(r expr.Ref) local {
	e.push(r)
	return e.keep(asNumber)
}

// instructionFor returns the one instruction that does op on numbers, if there is one.
func instructionFor(op expr.Op) (byte, bool) {
	switch op {
	case expr.Add:
		return f64Add, true
	case expr.Sub:
		return f64Sub, true
	case expr.Mul:
		return f64Mul, true
	case expr.Div:
		return f64Div, true
	case expr.Neg:
		return f64Neg, true
	case expr.Abs:
		return f64Abs, true
	case expr.Sqrt:
		return f64Sqrt, true
	case expr.Floor:
		return f64Floor, true
	}
	return 0, false
}

// operation computes r from its operands onto the stack, and returns its form.
func (e *emitter) operation(r expr.Ref) byte {
	op, operands := e.graph.Operation(r)
	if reciprocal, ok := e.exactReciprocal(op, operands); ok {
		e.push(operands[0])
		e.withNumber(f64Mul, reciprocal)
		return asNumber
	}
	if instruction, ok := instructionFor(op); ok {
		if commutes := op == expr.Add || op == expr.Mul; commutes && e.isNeededLater(operands[0]) {
			operands = []expr.Ref{operands[1], operands[0]}
		}
		for _, operand := range operands {
			e.push(operand)
		}
		e.put(instruction)
		return asNumber
	}
	if mayDecline(e.graph, r) {
		e.inline(op, operands)
		return asNumber
	}
	switch op {
	case expr.Less, expr.LessEq, expr.Equal:
		e.compare(op, operands[0], operands[1])
		return asFlag
	case expr.Or:
		return e.either(operands[0], operands[1])
	case expr.Extreme:
		e.push(operands[0])
		e.put(i64FromBitsOfF64)
		e.withInt64(i64Sub, expr.ExtremeOffset)
		return asExponents
	case expr.Select:
		e.push(operands[1])
		e.push(operands[2])
		e.pushFlag(operands[0])
		e.put(opSelect)
	default:
		e.callGo(op, e.localOf(operands[0]), e.localOf(operands[len(operands)-1]))
	}
	return asNumber
}

// isNeededLater reports whether r is in a register that the current operation must not overwrite.
// On amd64 an operation overwrites its first operand, so that would cost a copy.
func (e *emitter) isNeededLater(r expr.Ref) bool { return e.values[r].lastUse > e.position }

// exactReciprocal finds a division by a power of two, the only kind that a product does to the bit.
func (e *emitter) exactReciprocal(op expr.Op, operands []expr.Ref) (float64, bool) {
	if op != expr.Div {
		return 0, false
	}
	divisor, constant := e.graph.Value(operands[1])
	fraction, _ := math.Frexp(divisor)
	isPowerOfTwo := constant && math.Abs(fraction) == 0.5
	return 1 / divisor, isPowerOfTwo && !math.IsInf(1/divisor, 0)
}

// mayDecline reports whether r is a function that is emitted for its usual arguments only.
func mayDecline(g *expr.Graph, r expr.Ref) bool {
	op, operands := g.Operation(r)
	if op == expr.Pow {
		exponent, constant := g.Value(operands[1])
		return !constant || expr.IsUsualExponent(exponent)
	}
	return slices.Contains([]expr.Op{expr.Exp, expr.Expm1, expr.Log, expr.Log1p, expr.Sin, expr.Cos}, op)
}

// inline computes a function for which mayDecline holds.
func (e *emitter) inline(op expr.Op, operands []expr.Ref) {
	x := e.localOf(operands[0])
	switch op {
	case expr.Exp:
		e.exp(x)
	case expr.Expm1:
		e.expm1(x)
	case expr.Log1p:
		e.log1p(x)
	case expr.Log:
		e.log(x)
	case expr.Sin, expr.Cos:
		e.sine(op, x)
	default:
		e.power(x, e.localOf(operands[1]))
	}
}

// compare tests b > a for a < b, because on amd64 that needs no second test for NaN.
func (e *emitter) compare(op expr.Op, a, b expr.Ref) {
	if op == expr.Equal && b == expr.Zero {
		e.pushFlag(a)
		e.put(i32IsZero)
		return
	}
	e.push(b)
	e.push(a)
	switch op {
	case expr.Less:
		e.put(f64Greater)
	case expr.LessEq:
		e.put(f64GreaterEqual)
	default:
		e.put(f64Equal)
	}
}

func (e *emitter) either(a, b expr.Ref) byte {
	if e.values[a].kind == asExponents && e.values[b].kind == asExponents {
		e.get(e.values[a].local)
		e.withLocal(i64Or, e.values[b].local)
		return asExponents
	}
	e.pushFlag(a)
	e.pushFlag(b)
	e.put(i32Or)
	return asFlag
}

// callGo has applyInGo compute op(a, b).
func (f *function) callGo(op expr.Op, a, b local) {
	f.int32(int(op))
	f.get(a)
	f.get(b)
	f.put(opCall, 0)
}
