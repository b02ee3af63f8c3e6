package fit

import (
	"math"
	"slices"
)

const (
	// simulationOverhead is what it costs to prepare a simulation, in steps.
	simulationOverhead = 30
	// centralBelow is the tolerance from which differences are central, which doubles their digits and their work.
	centralBelow = 1e-8
	// centralShare balances the error of such runs with that of a central difference.
	centralShare = 1e-4
)

// runByDifferences is run for a model without variational equations. It always begins at the start.
func (w *worker) runByDifferences(to int, x []float64, withSlopes bool, visit visitor) bool {
	values := slices.Concat(x, w.system.P)
	rows := w.simulate(values, to)
	if rows == nil {
		return false
	}
	stride := len(values)
	slopes := make([]float64, len(rows)*stride)
	for j, u := range w.Unknowns {
		if !withSlopes || u.Fixed {
			continue
		}
		above, below, distance := w.straddle(values, j, to, rows)
		if distance == 0 {
			return false
		}
		for i := range rows {
			slopes[i*stride+j] = (above[i] - below[i]) / distance
		}
	}
	width := len(w.series)
	for k := range to + 1 {
		visit(k, rows[k*width:][:width], slopes[k*width*stride:][:width*stride])
	}
	return true
}

// straddle returns runs on both sides of one unknown's value, with the run at it standing in for either.
func (w *worker) straddle(values []float64, j, to int, here []float64) (above, below []float64, distance float64) {
	central := w.accuracy.solution < centralBelow
	share := math.Sqrt(w.accuracy.solution)
	if central {
		share = centralShare
	}
	step := share * max(math.Abs(values[j]), leastUnit*w.typical[j])
	moved := slices.Clone(values)
	above, below = here, here
	moved[j] = values[j] + step
	if rows := w.simulate(moved, to); rows != nil {
		above = rows
		distance += step
	}
	if distance > 0 && !central {
		return above, below, distance
	}
	moved[j] = values[j] - step
	if rows := w.simulate(moved, to); rows != nil {
		below = rows
		distance += step
	}
	return above, below, distance
}

// simulate returns the rows up to the time of an index, or nil if the run ends before that.
func (w *worker) simulate(values []float64, to int) []float64 {
	if !w.mayGoOn() {
		return nil
	}
	rows := make([]float64, 0, (to+1)*len(w.series))
	r := Request{Values: values, Times: w.Data.Times[:to+1], Tolerance: w.accuracy.solution, Budget: w.stepsLeft}
	if w.system.Discrete {
		r.Budget = w.budget / w.stepCost
	}
	steps := w.Simulate(w.ctx, r, func(_ int, row []float64) { rows = append(rows, row...) })
	w.work += (steps + simulationOverhead) * max(w.stepCost, stepOverhead)
	if len(rows) < cap(rows) {
		return nil
	}
	return rows
}
