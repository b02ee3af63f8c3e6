package kernel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"unsafe"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"golang.org/x/sys/cpu"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// Compile compiles source to machine code. It fails where wazero has no compiler, where the system refuses
// executable memory, and for a source that is too large to be worth it. The graph must not change afterwards.
func Compile(source Source) (program *Program, err error) {
	if err := source.check(); err != nil {
		return nil, err
	}
	if !hasCompiler() {
		return nil, errors.New("kernel: no compiler for this system")
	}
	binary, err := emit(source)
	if err != nil {
		return nil, err
	}
	// wazero panics when it cannot map executable memory.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("kernel: %v", cause)
		}
	}()
	code, err := load(binary)
	if err != nil {
		return nil, fmt.Errorf("kernel: %w", err)
	}
	code.source = source
	return &Program{start: code.instantiate}, nil
}

// hasCompiler repeats a test that wazero keeps to itself. Left to choose, it would fall back on an interpreter
// of its own, which is slower than ours.
func hasCompiler() bool {
	switch runtime.GOOS {
	case "linux", "darwin", "windows", "freebsd", "netbsd":
		return runtime.GOARCH == "arm64" || runtime.GOARCH == "amd64" && cpu.X86.HasSSE41
	}
	return false
}

// machineCode is a compiled module. It has a runtime to itself, which is never closed: wazero unmaps code when
// nothing refers to it, so none is freed under a running instance.
type machineCode struct {
	runtime wazero.Runtime
	module  wazero.CompiledModule
	source  Source
}

func load(binary []byte) (*machineCode, error) {
	ctx := context.Background()
	r := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfigCompiler())
	parameters := []api.ValueType{api.ValueTypeI32, api.ValueTypeF64, api.ValueTypeF64}
	_, err := r.NewHostModuleBuilder(hostModule).
		NewFunctionBuilder().
		WithGoFunction(api.GoFunc(applyInGo), parameters, []api.ValueType{api.ValueTypeF64}).
		Export(hostFunction).
		Instantiate(ctx)
	if err != nil {
		return nil, err
	}
	module, err := r.CompileModule(ctx, binary)
	if err != nil {
		return nil, err
	}
	return &machineCode{runtime: r, module: module}, nil
}

// applyInGo serves compiled code with the functions that it has no instructions for.
func applyInGo(_ context.Context, stack []uint64) {
	op := expr.Op(api.DecodeI32(stack[0]))
	stack[0] = api.EncodeF64(expr.Apply(op, api.DecodeF64(stack[1]), api.DecodeF64(stack[2])))
}

// compiled is an instance of machineCode.
type compiled struct {
	module    api.Module
	functions []api.Function // by routine; each has a stack of its own, so it is made at its first call
	stack     [1]uint64
	// fallback takes over, on the same memory, where the compiled code declines a block.
	fallback *interpreter
}

func (c *machineCode) instantiate() (machine, []float64, error) {
	config := wazero.NewModuleConfig().WithName("").WithStartFunctions()
	module, err := c.runtime.InstantiateModule(context.Background(), c.module, config)
	if err != nil {
		return nil, nil, err
	}
	m := &compiled{module: module, functions: make([]api.Function, len(c.source.Routines))}
	// The runtime lists its modules until they are closed.
	runtime.AddCleanup(m, func(module api.Module) { _ = module.Close(context.Background()) }, module)

	// The memory is on Go's heap, never grows, and is little-endian like both processors.
	bytes, _ := module.Memory().Read(0, module.Memory().Size())
	memory := unsafe.Slice((*float64)(unsafe.Pointer(&bytes[0])), c.source.Slots)
	m.fallback = newInterpreter(c.source, memory)
	return m, memory, nil
}

func (m *compiled) call(routine int) int {
	for {
		exit := m.run(routine)
		if exit >= Finished {
			return exit
		}
		exit = m.fallback.finishRound(routine, declined(exit))
		if exit != Finished || !m.fallback.source.Routines[routine].Repeat {
			return exit
		}
	}
}

// run calls the machine code of a routine.
func (m *compiled) run(routine int) int {
	if m.functions[routine] == nil {
		m.functions[routine] = m.module.ExportedFunction(strconv.Itoa(routine))
	}
	if err := m.functions[routine].CallWithStack(context.Background(), m.stack[:]); err != nil {
		panic(err) // a fault of the emitter, as no instruction that it writes can trap on a checked source
	}
	return int(api.DecodeI32(m.stack[0]))
}
