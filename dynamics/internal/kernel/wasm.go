package kernel

import (
	"encoding/binary"
	"math"
	"strconv"
)

// The instructions that the emitter uses, from the WebAssembly specification, section 5.4.
const (
	opLoop           = 0x03
	opIf             = 0x04
	opEnd            = 0x0b
	opBranch         = 0x0c
	opBranchIf       = 0x0d
	opCall           = 0x10
	opDrop           = 0x1a
	opSelect         = 0x1b
	localGet         = 0x20
	localSet         = 0x21
	i64Load          = 0x29
	f64Load          = 0x2b
	f64Store         = 0x39
	i32Const         = 0x41
	i64Const         = 0x42
	i32IsZero        = 0x45
	i64NotEqual      = 0x52
	i64Less          = 0x53
	f64Equal         = 0x61
	f64NotEqual      = 0x62
	f64Greater       = 0x64
	f64GreaterEqual  = 0x66
	i32And           = 0x71
	i32Or            = 0x72
	i32ShiftLeft     = 0x74
	i64Add           = 0x7c
	i64Sub           = 0x7d
	i64And           = 0x83
	i64Or            = 0x84
	i64ShiftLeft     = 0x86
	i64ShiftRight    = 0x87
	f64Abs           = 0x99
	f64Neg           = 0x9a
	f64Floor         = 0x9c
	f64Sqrt          = 0x9f
	f64Add           = 0xa0
	f64Sub           = 0xa1
	f64Mul           = 0xa2
	f64Div           = 0xa3
	i32FromI64       = 0xa7
	i64FromFlag      = 0xad
	f64FromI32       = 0xb7
	f64FromI64       = 0xb9
	i64FromBitsOfF64 = 0xbd
	f64FromBitsOfI64 = 0xbf
)

// Types, section 5.3.
const (
	typeNone     = 0x40
	typeFunction = 0x60
	typeF64      = 0x7c
	typeI64      = 0x7e
	typeI32      = 0x7f
)

// Sections of a module, section 5.5.
const (
	sectionTypes     = 1
	sectionImports   = 2
	sectionFunctions = 3
	sectionMemory    = 5
	sectionExports   = 7
	sectionCode      = 10
	sectionData      = 11
)

const (
	pageBytes = 1 << 16
	slotBytes = 8
	// slotAlignment is log₂ of slotBytes.
	slotAlignment = 3

	// The one import, which is function 0 and has type 0, is applyInGo.
	hostModule   = "go"
	hostFunction = "apply"
)

// encoder writes WebAssembly's binary format.
type encoder []byte

func (e *encoder) put(bytes ...byte) { *e = append(*e, bytes...) }

func (e *encoder) unsigned(n int) { *e = binary.AppendUvarint(*e, uint64(n)) }

// signed writes signed LEB128, which is not the zigzag form of binary.AppendVarint.
func (e *encoder) signed(n int64) {
	for n < -64 || n >= 64 {
		e.put(byte(n) | 0x80)
		n >>= 7
	}
	e.put(byte(n) & 0x7f)
}

// sized writes bytes after their count.
func (e *encoder) sized(bytes []byte) {
	e.unsigned(len(bytes))
	e.put(bytes...)
}

// section writes a section that lists items.
func (e *encoder) section(id byte, items ...encoder) {
	var content encoder
	content.unsigned(len(items))
	for _, item := range items {
		content.put(item...)
	}
	e.put(id)
	e.sized(content)
}

// assemble makes a module that exports body i under the name i.
func assemble(bodies []encoder, memory *layout) []byte {
	var functions, exports, code []encoder
	for i, body := range bodies {
		functions = append(functions, encoder{1}) // of type 1

		var export encoder
		export.sized([]byte(strconv.Itoa(i)))
		export.put(0) // a function
		export.unsigned(1 + i)
		exports = append(exports, export)

		var sized encoder
		sized.sized(body)
		code = append(code, sized)
	}

	var host encoder
	host.sized([]byte(hostModule))
	host.sized([]byte(hostFunction))
	host.put(0, 0) // a function, of type 0

	module := encoder("\x00asm\x01\x00\x00\x00")
	module.section(sectionTypes,
		encoder{typeFunction, 3, typeI32, typeF64, typeF64, 1, typeF64},
		encoder{typeFunction, 0, 1, typeI32})
	module.section(sectionImports, host)
	module.section(sectionFunctions, functions...)
	module.section(sectionMemory, fixedMemory(memory.pages))
	module.section(sectionExports, exports...)
	module.section(sectionCode, code...)
	module.section(sectionData, dataSegment(memory.slots, memory.constants))
	return module
}

func fixedMemory(pages int) encoder {
	limits := encoder{1} // it has a least and a greatest size
	limits.unsigned(pages)
	limits.unsigned(pages)
	return limits
}

func dataSegment(firstSlot int, values []float64) encoder {
	segment := encoder{0, i32Const} // copied into the memory at the start, at this address
	segment.signed(int64(firstSlot * slotBytes))
	segment.put(opEnd)
	segment.unsigned(len(values) * slotBytes)
	for _, v := range values {
		segment = binary.LittleEndian.AppendUint64(segment, math.Float64bits(v))
	}
	return segment
}
