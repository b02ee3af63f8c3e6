package kernel

// Program is a Source that is ready to run. Any number of goroutines may take instances of it.
// The garbage collector frees its code once neither it nor an instance is in use.
type Program struct {
	// start makes a machine, and returns it with its slots.
	start func() (machine, []float64, error)
	idle  idleInstances
}

// machine runs routines on the slots that it was made with.
type machine interface {
	call(routine int) (exit int)
}

// Instance is a program with a memory of its own. One goroutine may use it at a time.
type Instance struct {
	// Memory holds the slots. Read and write it between calls.
	Memory []float64

	program *Program
	machine machine
}

// Instance returns an instance whose slots are all zero, or nil if none can be made.
func (p *Program) Instance() *Instance {
	if in := p.idle.take(); in != nil {
		clear(in.Memory)
		return in
	}
	m, memory, err := p.start()
	if err != nil {
		return nil
	}
	return &Instance{Memory: memory, program: p, machine: m}
}

// Call runs a routine, and returns the index of the block that exited, or Finished.
func (in *Instance) Call(routine int) int { return in.machine.call(routine) }

// Release hands the instance and its memory back for reuse. Without it the next one only costs more.
func (in *Instance) Release() { in.program.idle.put(in) }
