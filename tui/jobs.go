package tui

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
)

// jobs runs work in the background. A job returns each result as the change that it makes.
type jobs struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	running sync.WaitGroup
	results chan result
	// failed is told of a job's error or panic.
	failed func(error)
}

type result func()

func newJobs(ctx context.Context, failed func(error)) *jobs {
	const backlog = 16 // so that a burst of results does not make their jobs wait for a frame
	all := &jobs{results: make(chan result, backlog), failed: failed}
	all.ctx, all.cancel = context.WithCancelCause(ctx)
	return all
}

func (all *jobs) nextResult() tea.Msg {
	select {
	case apply := <-all.results:
		return apply
	case <-all.ctx.Done():
		return nil
	}
}

// applyWaitingResults lets results that came together share one frame.
func (all *jobs) applyWaitingResults() {
	for range len(all.results) {
		select {
		case apply := <-all.results:
			apply()
		default:
		}
	}
}

// close stops every job and waits for it.
func (all *jobs) close() {
	all.cancel(nil)
	all.running.Wait()
}

// worker runs one job at a time. Starting another cancels the one before and drops its results,
// so a held key never builds a queue.
type worker struct {
	cancel context.CancelFunc
	serial int
	busy   bool
}

func (w *worker) stop() {
	if w.cancel != nil {
		w.cancel()
	}
	w.serial++
	w.busy = false
}

// job is what work may use. It must not touch the explorer, except inside post.
type job struct {
	context.Context
	post func(apply func())
}

// start gives work to a worker.
func (all *jobs) start(w *worker, work func(job) error) {
	w.stop()
	ctx, cancel := context.WithCancel(all.ctx)
	w.cancel = cancel
	w.busy = true
	serial := w.serial
	post := func(apply func()) {
		if ctx.Err() != nil { // the select below would pass half of these on, and each would cost an update
			return
		}
		unlessReplaced := func() {
			if w.serial == serial {
				apply()
			}
		}
		select {
		case all.results <- unlessReplaced:
		case <-ctx.Done():
		}
	}
	all.running.Go(func() {
		err := job{ctx, post}.do(work)
		post(func() {
			w.busy = false
			cancel()
			if err != nil && !errors.Is(err, context.Canceled) {
				all.failed(err)
			}
		})
	})
}

func (j job) do(work func(job) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error, please report it: %v", cause)
		}
	}()
	return work(j)
}

// sleep reports whether the work is still wanted after a pause.
func sleep(ctx context.Context, pause time.Duration) bool {
	timer := time.NewTimer(pause)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}
