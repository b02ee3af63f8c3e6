package kernel

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// Interpret returns a program that does what Compile's does, to the bit, in the interpreter of package expr.
// The graph must not change afterwards.
func Interpret(source Source) (*Program, error) {
	if err := source.check(); err != nil {
		return nil, err
	}
	start := func() (machine, []float64, error) {
		memory := make([]float64, source.Slots)
		return newInterpreter(source, memory), memory, nil
	}
	return &Program{start: start}, nil
}

type interpreter struct {
	source Source
	memory []float64
	blocks [][]interpretedBlock // by routine, made at its first call
}

type interpretedBlock struct {
	skip, results formulas
}

// formulas is an expr.Program with the slots that it reads, and room for its values.
type formulas struct {
	program *expr.Program
	reads   []int
	values  []float64
}

func newFormulas(source Source, outputs []expr.Ref) formulas {
	f := formulas{program: source.Graph.Compile(outputs, source.Slots), values: make([]float64, len(outputs))}
	for _, r := range source.Graph.Needed(outputs) {
		if slot, ok := source.Graph.InputIndex(r); ok {
			f.reads = append(f.reads, slot)
		}
	}
	return f
}

func (f *formulas) evaluate(memory []float64) []float64 {
	for _, slot := range f.reads {
		f.program.In[slot] = memory[slot]
	}
	f.program.RunPlain(f.values)
	return f.values
}

func newInterpreter(source Source, memory []float64) *interpreter {
	return &interpreter{source: source, memory: memory, blocks: make([][]interpretedBlock, len(source.Routines))}
}

func (m *interpreter) call(routine int) int {
	for {
		exit := m.finishRound(routine, 0)
		if exit != Finished || !m.source.Routines[routine].Repeat {
			return exit
		}
	}
}

// finishRound runs a routine's blocks once, from the given one on.
func (m *interpreter) finishRound(routine, first int) (exit int) {
	blocks := m.source.Routines[routine].Blocks
	if m.blocks[routine] == nil {
		for _, block := range blocks {
			m.blocks[routine] = append(m.blocks[routine], interpretedBlock{
				skip:    newFormulas(m.source, []expr.Ref{block.Skip}),
				results: newFormulas(m.source, block.results()),
			})
		}
	}
	for i := first; i < len(blocks); i++ {
		if m.run(blocks[i], &m.blocks[routine][i]) {
			return i
		}
	}
	return Finished
}

// run runs one block, and reports whether it exits.
func (m *interpreter) run(block Block, code *interpretedBlock) bool {
	if block.Skip != expr.Zero && code.skip.evaluate(m.memory)[0] != 0 {
		return false
	}
	values := code.results.evaluate(m.memory)
	for i, a := range block.Assign {
		m.memory[a.Slot] = values[i]
	}
	return values[len(block.Assign)] != 0
}
