package kernel

// local is a variable of a function.
type local int

// noLocal is never written.
const noLocal local = 0

// function writes the body of a routine.
type function struct {
	encoder

	memory *layout
	locals []byte // the type of each local after noLocal
	// base holds zero, the address of the first slot. wazero checks the bounds of a constant address at every use,
	// and those of a variable only when the offset is the largest so far.
	base local
}

// checkBounds starts a new base and loads the last slot through it, so that no load or store after it is checked.
// wazero forgets that where branches meet.
func (f *function) checkBounds() {
	f.int32(0)
	f.base = f.keep(typeI32)
	f.load(f.memory.lastSlot())
	f.put(opDrop)
}

// body declares the locals before the code.
func (f *function) body() encoder {
	var body encoder
	body.unsigned(1 + len(f.locals))
	body.put(1, typeI32) // noLocal
	for _, kind := range f.locals {
		body.put(1, kind)
	}
	body.put(f.encoder...)
	body.put(opEnd)
	return body
}

// keep moves the top of the stack to a new local.
func (f *function) keep(kind byte) local {
	f.locals = append(f.locals, kind)
	l := local(len(f.locals))
	f.put(localSet)
	f.unsigned(int(l))
	return l
}

func (f *function) get(l local) {
	f.put(localGet)
	f.unsigned(int(l))
}

// access loads or stores at the given number of slots past the address on the stack.
func (f *function) access(op byte, slot int) {
	f.put(op, slotAlignment)
	f.unsigned(slot * slotBytes)
}

func (f *function) load(slot int) {
	f.get(f.base)
	f.access(f64Load, slot)
}

func (f *function) number(v float64) { f.load(f.memory.constant(v)) }

func (f *function) int32(n int) {
	f.put(i32Const)
	f.signed(int64(n))
}

func (f *function) int64(n int64) {
	f.put(i64Const)
	f.signed(n)
}

// withNumber applies op to the top of the stack and v.
func (f *function) withNumber(op byte, v float64) {
	f.number(v)
	f.put(op)
}

// withLocal applies op to the top of the stack and l.
func (f *function) withLocal(op byte, l local) {
	f.get(l)
	f.put(op)
}

// withInt64 applies op to the top of the stack and n.
func (f *function) withInt64(op byte, n int64) {
	f.int64(n)
	f.put(op)
}

// keepRow takes an integer from the stack, and keeps its remainder by rows, a power of two, as an offset in bytes.
func (f *function) keepRow(rows int) local {
	f.put(i32FromI64)
	f.int32(rows - 1)
	f.put(i32And)
	f.int32(slotAlignment)
	f.put(i32ShiftLeft)
	return f.keep(typeI32)
}

// loadEntry loads a row of the column that starts at the given slot.
func (f *function) loadEntry(row local, column int) {
	f.get(row)
	f.access(f64Load, column)
}
