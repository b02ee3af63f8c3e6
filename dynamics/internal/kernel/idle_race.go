//go:build race

package kernel

import "sync"

// idleInstances are all kept under the race detector, whose sync.Pool drops one item in four. An instance is
// borrowed for each step and takes two collections to free, so the dropped ones would fill the memory.
type idleInstances struct {
	lock      sync.Mutex
	instances []*Instance
}

func (idle *idleInstances) put(in *Instance) {
	idle.lock.Lock()
	defer idle.lock.Unlock()
	idle.instances = append(idle.instances, in)
}

// take returns nil if there is none.
func (idle *idleInstances) take() *Instance {
	idle.lock.Lock()
	defer idle.lock.Unlock()
	last := len(idle.instances) - 1
	if last < 0 {
		return nil
	}
	in := idle.instances[last]
	idle.instances = idle.instances[:last]
	return in
}
