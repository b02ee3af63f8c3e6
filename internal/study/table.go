package study

import (
	"container/list"
	"context"
	"fmt"
)

// Watcher is given the partial results of long work, with the share of it that is done.
// A slow watcher skips to the latest. Nil watches nothing.
type Watcher[T any] func(partial T, done float64)

// task is what a piece of work may use.
type task[T any] struct {
	context.Context
	// wait gives up any turn at the processor, and waits for the next.
	wait    func()
	publish Watcher[T]
}

// table holds the answers of one analysis, finished or under way.
type table[T any] struct {
	cache   *cache
	size    func(T) int
	entries map[request]*entry[T]
}

type entry[T any] struct {
	askers int
	cancel context.CancelCauseFunc
	ticket *ticket
	// changed is closed, and replaced, at each partial result. finished is closed at the end.
	changed, finished chan struct{}
	value             T
	done              float64
	err               error
	// place is set once the answer is in the cache.
	place *list.Element
}

func newTable[T any](c *cache, size func(T) int) *table[T] {
	return &table[T]{cache: c, size: size, entries: map[request]*entry[T]{}}
}

// ask answers a request by work that is done in a single turn.
func (t *table[T]) ask(ctx context.Context, turns turns, r request, work func(context.Context) (T, error)) (T, error) {
	return t.askInStages(ctx, turns, r, nil, func(task task[T]) (T, error) {
		task.wait()
		if task.Err() != nil {
			var none T
			return none, task.Err()
		}
		return work(task)
	})
}

// askInStages answers a request. It starts work only if the answer is neither kept nor under way.
func (t *table[T]) askInStages(
	ctx context.Context, turns turns, r request, watch Watcher[T], work func(task[T]) (T, error),
) (T, error) {
	var none T
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	e := t.join(turns, r, work)
	defer t.leave(r, e)
	for {
		changed := t.report(e, watch)
		select {
		case <-e.finished:
			return e.value, e.err
		case <-ctx.Done():
			return none, ctx.Err()
		case <-changed:
		}
	}
}

// report passes on the latest partial result, and returns the channel that announces the next.
func (t *table[T]) report(e *entry[T], watch Watcher[T]) <-chan struct{} {
	t.cache.lock.Lock()
	partial, done, changed := e.value, e.done, e.changed
	t.cache.lock.Unlock()
	if watch != nil && done > 0 && done < 1 {
		watch(partial, done)
	}
	return changed
}

func (t *table[T]) join(turns turns, r request, work func(task[T]) (T, error)) *entry[T] {
	t.cache.lock.Lock()
	defer t.cache.lock.Unlock()
	e := t.entries[r]
	if e == nil {
		// The work belongs to all its askers, so it does not end with the first one's context.
		ctx, cancel := context.WithCancelCause(context.Background())
		e = &entry[T]{cancel: cancel, changed: make(chan struct{}), finished: make(chan struct{})}
		e.ticket = turns.newTicket(turns.priority, cancel)
		t.entries[r] = e
		go func() {
			value, err := t.perform(ctx, e, work)
			t.finish(r, e, value, err)
		}()
	}
	if e.place != nil {
		t.cache.recent.MoveToFront(e.place)
	}
	e.ticket.raise(turns.priority)
	e.askers++
	return e
}

// leave stops work that nobody wants any more, and waits for it, so that none outlives its askers.
func (t *table[T]) leave(r request, e *entry[T]) {
	t.cache.lock.Lock()
	e.askers--
	abandoned := e.askers == 0 && e.place == nil
	if abandoned {
		t.forget(r, e)
	}
	t.cache.lock.Unlock()
	if abandoned {
		e.cancel(nil)
		<-e.finished
	}
}

// forget removes an entry, unless a newer one has taken its place. The lock must be held.
func (t *table[T]) forget(r request, e *entry[T]) {
	if t.entries[r] == e {
		delete(t.entries, r)
	}
}

// perform does the work. A panic becomes an error, or it would end the process for every visitor.
func (t *table[T]) perform(ctx context.Context, e *entry[T], work func(task[T]) (T, error)) (value T, err error) {
	defer e.ticket.finish()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error, please report it: %v", cause)
		}
	}()
	publish := func(partial T, done float64) {
		t.cache.lock.Lock()
		defer t.cache.lock.Unlock()
		e.value = partial
		e.done = done
		close(e.changed)
		e.changed = make(chan struct{})
	}
	value, err = work(task[T]{Context: ctx, wait: func() { e.ticket.wait(ctx) }, publish: publish})
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return value, err
}

// finish hands the answer to its askers, and keeps it unless it failed or was abandoned.
func (t *table[T]) finish(r request, e *entry[T], value T, err error) {
	e.cancel(nil)
	t.cache.lock.Lock()
	defer t.cache.lock.Unlock()
	defer close(e.finished)
	e.value, e.err = value, err
	e.done = 1
	if err != nil || t.entries[r] != e {
		t.forget(r, e)
		return
	}
	e.place = t.cache.keep(r.size()+t.size(value), func() { t.forget(r, e) })
}
