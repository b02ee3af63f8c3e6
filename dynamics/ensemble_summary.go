package dynamics

import (
	"context"
	"math"
	"slices"
)

func (r ensembleRun) failed() bool {
	return r.ending.Stop != StopFinished && r.ending.Stop != StopCollapse
}

func (e *Ensemble) countEnding(r ensembleRun) {
	for k := range len(r.rows) / len(e.Median) {
		e.Going[k]++
	}
	if r.ending.StepTooLong {
		e.StepTooLong++
	}
	if r.ending.Stop == StopCollapse {
		e.Collapsed++
	}
	if r.failed() {
		if e.Failed == 0 {
			e.Failure = r.ending
		}
		e.Failed++
	}
}

// countLosses finds the shares of runs that lose each population, and any.
func (e *Ensemble) countLosses(runs []ensembleRun) {
	for _, r := range runs {
		for i, negative := range r.negative {
			e.Populations[i] = e.Populations[i] && !negative
		}
	}
	for _, r := range runs {
		anyLost := false
		for i, lost := range r.lost {
			if lost && e.Populations[i] && !r.failed() {
				e.LostByState[i]++
				anyLost = true
			}
		}
		if anyLost {
			e.Lost++
		}
	}
	e.Lost /= float64(len(runs))
	for i := range e.LostByState {
		e.LostByState[i] /= float64(len(runs))
	}
}

// findBand fills the median and the band of series i.
func (e *Ensemble) findBand(ctx context.Context, runs []ensembleRun, i int) {
	e.Median[i] = make([]float64, len(e.Times))
	e.Low[i] = make([]float64, len(e.Times))
	e.High[i] = make([]float64, len(e.Times))
	values := make([]float64, 0, len(runs))
	for k := 0; k < len(e.Times) && ctx.Err() == nil; k++ {
		values = values[:0]
		place := k*len(e.Median) + i
		for _, r := range runs {
			switch {
			case place < len(r.rows) && !math.IsNaN(r.rows[place]):
				values = append(values, r.rows[place])
			case r.ending.Stop == StopCollapse && r.ending.Culprit == i:
				values = append(values, 0)
			}
		}
		slices.Sort(values)
		e.Low[i][k] = sortedQuantile(values, bandTail)
		e.Median[i][k] = sortedQuantile(values, 0.5)
		e.High[i][k] = sortedQuantile(values, 1-bandTail)
	}
}

// sortedQuantile interpolates between the order statistics, as definition 7 of Hyndman and Fan does.
func sortedQuantile(sorted []float64, share float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(share * float64(len(sorted)-1))
	below := sorted[int(whole)]
	if part == 0 || below == sorted[int(whole)+1] {
		return below
	}
	return float64((1-part)*below) + float64(part*sorted[int(whole)+1])
}
