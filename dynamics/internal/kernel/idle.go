//go:build !race

package kernel

import "sync"

// idleInstances are kept for reuse, until the garbage collector finds that they are not wanted.
type idleInstances struct{ pool sync.Pool }

func (idle *idleInstances) put(in *Instance) { idle.pool.Put(in) }

// take returns nil if there is none.
func (idle *idleInstances) take() *Instance {
	in, _ := idle.pool.Get().(*Instance)
	return in
}
