package kernel

import (
	"slices"
	"sync"
	"sync/atomic"
)

// mostCached bounds a Cache. A model needs a few programs, for its coordinates and variations, at each set of
// whole exponents.
const mostCached = 16

// Cache holds compiled programs by key, and drops the one that was asked for longest ago.
// A dropped program works on for those who hold it. The zero value is ready, for any number of goroutines.
type Cache[Key comparable] struct {
	mutex   sync.Mutex
	entries []*entry[Key] // the latest asked for is last
}

type entry[Key comparable] struct {
	key     Key
	once    sync.Once
	started atomic.Bool
	program atomic.Pointer[Program]
}

// Ready returns the program for key without waiting: nil until it is compiled, and always if it cannot be.
// The first call starts a goroutine that calls build, compiles and ends. So build must be safe to run there.
func (c *Cache[Key]) Ready(key Key, build func() Source) *Program {
	e := c.find(key)
	program := e.program.Load()
	if !e.started.Swap(true) {
		go e.compile(build)
	}
	return program
}

// Wait returns the program for key, or nil if it cannot be compiled. It starts no goroutine.
func (c *Cache[Key]) Wait(key Key, build func() Source) *Program {
	e := c.find(key)
	e.started.Store(true)
	e.compile(build)
	return e.program.Load()
}

func (e *entry[Key]) compile(build func() Source) {
	e.once.Do(func() {
		// After a failure the caller stays with the interpreter, which gives the same answer.
		if program, err := Compile(build()); err == nil {
			e.program.Store(program)
		}
	})
}

// find returns the entry for key, which it adds if need be.
func (c *Cache[Key]) find(key Key) *entry[Key] {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, e := range slices.Backward(c.entries) {
		if e.key == key {
			c.entries = append(slices.Delete(c.entries, i, i+1), e)
			return e
		}
	}
	if len(c.entries) == mostCached {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	e := &entry[Key]{key: key}
	c.entries = append(c.entries, e)
	return e
}
