package dynamics

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestCoarseToFineVisitsEachCellOnce(t *testing.T) {
	const width, height = 19, 10
	var visits [height][width]atomic.Int32
	var spacings []int
	newWorker := func() func(gridCell) {
		return func(c gridCell) { visits[c.row][c.column].Add(1) }
	}
	coarseToFine(t.Context(), width, height, newWorker, func(spacing int) { spacings = append(spacings, spacing) })
	if !slices.Equal(spacings, []int{8, 4, 2, 1}) {
		t.Errorf("the passes had spacings %v", spacings)
	}
	for row := range height {
		for column := range width {
			if count := visits[row][column].Load(); count != 1 {
				t.Errorf("cell (%d, %d) was visited %d times", column, row, count)
			}
		}
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if report, _ := recover().(string); !strings.HasPrefix(report, "broken task") {
			t.Errorf("recovered %q", report)
		}
	}()
	inParallel(t.Context(), 3, func() func(int) {
		return func(int) { panic("broken task") }
	})
}
