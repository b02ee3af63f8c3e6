package dynamics

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// inParallel runs the tasks 0 to count-1 on all cores. Each goroutine calls newWorker once.
// A worker's panic is raised again in the caller, where it can be recovered.
func inParallel(ctx context.Context, count int, newWorker func() func(task int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	var failure atomic.Pointer[string]
	for range min(count, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					report := fmt.Sprintf("%v\n%s", cause, debug.Stack())
					failure.Store(&report)
				}
			}()
			work := newWorker()
			for task := int(next.Add(1)) - 1; task < count && ctx.Err() == nil; task = int(next.Add(1)) - 1 {
				work(task)
				runtime.Gosched() // lets keypresses through
			}
		})
	}
	group.Wait()
	if report := failure.Load(); report != nil {
		panic(*report)
	}
}

// coarseToFine visits a width×height grid in passes, each halving the spacing of the one before.
// It calls passed after each pass, with the spacing reached.
func coarseToFine(ctx context.Context, width, height, spacing int, newWorker func() func(column, row int), passed func(spacing int)) {
	for first := spacing; spacing >= 1 && ctx.Err() == nil; spacing /= 2 {
		var cells [][2]int
		for row := 0; row < height; row += spacing {
			for column := 0; column < width; column += spacing {
				if spacing == first || row%(2*spacing) != 0 || column%(2*spacing) != 0 {
					cells = append(cells, [2]int{column, row})
				}
			}
		}
		inParallel(ctx, len(cells), func() func(int) {
			work := newWorker()
			return func(task int) { work(cells[task][0], cells[task][1]) }
		})
		if ctx.Err() == nil {
			passed(spacing)
		}
	}
}
