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
	var taken atomic.Int64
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
			for ctx.Err() == nil {
				task := int(taken.Add(1)) - 1
				if task >= count {
					return
				}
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

// coarsestSpacing is that of the first pass over a grid, which so shows a picture after 1/64 of the work.
const coarsestSpacing = 8

// gridCell is a place in a grid.
type gridCell struct{ column, row int }

// visitCells is inParallel over cells.
func visitCells(ctx context.Context, cells []gridCell, newWorker func() func(gridCell)) {
	inParallel(ctx, len(cells), func() func(int) {
		work := newWorker()
		return func(task int) { work(cells[task]) }
	})
}

// coarseToFine visits a width×height grid in passes, each halving the spacing of the one before.
// It calls passed after each pass, with the spacing reached.
func coarseToFine(ctx context.Context, width, height int, newWorker func() func(gridCell), passed func(spacing int)) {
	for spacing := coarsestSpacing; spacing >= 1; spacing /= 2 {
		visitCells(ctx, cellsOfPass(width, height, spacing), newWorker)
		if ctx.Err() != nil {
			return
		}
		passed(spacing)
	}
}

// cellsOfPass lists the cells at a spacing that no coarser pass has visited.
func cellsOfPass(width, height, spacing int) []gridCell {
	var cells []gridCell
	coarser := 2 * spacing
	for row := 0; row < height; row += spacing {
		for column := 0; column < width; column += spacing {
			visited := spacing < coarsestSpacing && row%coarser == 0 && column%coarser == 0
			if !visited {
				cells = append(cells, gridCell{column, row})
			}
		}
	}
	return cells
}
