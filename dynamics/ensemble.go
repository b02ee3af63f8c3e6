package dynamics

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/noise"
)

const (
	// With defaultRuns a share is known to within 0.1, and five runs lie on either side of the band.
	defaultRuns = 100
	// mostRuns give a share to within 0.003.
	mostRuns = 100_000
	// defaultEnsembleSamples is about one for each dot across a plot.
	defaultEnsembleSamples = 201
	// mostEnsembleValues bounds runs times series times samples, to 128 MB. Samples give way, down to leastSamples.
	mostEnsembleValues = 16 << 20
	leastSamples       = 11
	// mostEnsembleWork bounds runs times states times steps, to some minutes on one core.
	mostEnsembleWork = 1e9
	// firstRuns are enough for a first picture. Each report after it has twice the runs.
	firstRuns = 16
	// bandTail is the share of runs on either side of the band.
	bandTail = 0.05
	// lostShare of its own peak is less than one individual of most populations. Noise in proportion to a
	// population never takes it to zero itself.
	lostShare = 1e-6
)

// EnsembleOptions size an ensemble. The zero value selects the defaults.
type EnsembleOptions struct {
	// Runs is 100 by default. Samples counts the times, 201 by default; a short map or a large ensemble gets fewer.
	Runs, Samples int
	// Progress, if set, is given the ensemble of the first runs, as their number doubles. It may keep it.
	Progress func(*Ensemble)
}

// Ensemble sums up runs that differ only in their noise.
type Ensemble struct {
	Runs  int
	Times []float64
	// Median, Low and High are by series, as Trajectory.Series. The band from Low to High holds the middle 90 %.
	// After a run has ended early, a population that collapsed counts as zero and its other series are left out.
	// Where no run has a value, they are NaN.
	Median, Low, High [][]float64
	// Going counts the runs that reach each of Times.
	Going []int
	// Populations marks the states that can be lost: those that are marked as such, or cannot become negative.
	Populations []bool
	// Lost is the share of all runs in which some population is lost by the end, and LostByState that for each state.
	// A population is lost if it collapses, or was once present and ends at or below LostBelow times its own peak.
	Lost        float64
	LostByState []float64
	LostBelow   float64
	// Collapsed counts the runs that ended in a collapse, and Failed those that ended early for another cause.
	// A failed run does not count as lost. Failure is the end of the first.
	Collapsed, Failed int
	Failure           Ending
	// StepTooLong counts the runs for which the file's dt is too long, so that their noise is misrepresented.
	StepTooLong int
}

// Ensemble runs a Noisy model many times, on all cores. The first run is that of v.Seed, and the seeds of the
// others follow from it. The result does not depend on the number of cores.
func (m *Model) Ensemble(ctx context.Context, v Values, options EnsembleOptions) (*Ensemble, error) {
	e, err := m.newEnsembleRuns(v, options)
	if err != nil {
		return nil, err
	}
	for done := 0; ; {
		next := min(max(firstRuns, 2*done), len(e.runs))
		inParallel(ctx, next-done, func() func(int) {
			return func(task int) { e.runs[done+task] = e.run(ctx, done+task) }
		})
		done = next
		if done < len(e.runs) && options.Progress == nil && e.runs[0].err == nil && ctx.Err() == nil {
			continue
		}
		summary, err := e.summary(ctx, e.runs[:done])
		if err != nil || done == len(e.runs) {
			return summary, err
		}
		options.Progress(summary)
	}
}

// ensembleRuns is an ensemble in the making.
type ensembleRuns struct {
	model       *Model
	values      Values
	times       []float64
	populations []bool
	// budget is the steps that one run may take.
	budget int
	runs   []ensembleRun
}

func (m *Model) newEnsembleRuns(v Values, options EnsembleOptions) (*ensembleRuns, error) {
	if !m.Noisy {
		return nil, fmt.Errorf("%s has no noise, so all its runs are the same; an ensemble needs wiener, ran or normal",
			m.Name)
	}
	if err := m.Check(v); err != nil {
		return nil, err
	}
	runs := cmp.Or(options.Runs, defaultRuns)
	if runs < 1 || runs > mostRuns {
		return nil, fmt.Errorf("the number of runs must be from 1 to %d, not %d", mostRuns, runs)
	}
	samples := cmp.Or(options.Samples, defaultEnsembleSamples)
	if samples < 2 {
		return nil, errors.New("at least 2 samples are needed")
	}
	series := len(m.States) + len(m.Auxiliaries)
	room := mostEnsembleValues / series / runs
	if least := min(samples, leastSamples); room < least {
		return nil, fmt.Errorf("%d runs of %d series are too many to keep; at most %d runs fit",
			runs, series, mostEnsembleValues/series/least)
	}
	budget := min(sampleSteps, mostEnsembleWork/runs/len(m.States))
	if plan := m.noisePlan(); (m.Discrete || plan.InRates()) && plan.Step > 0 && v.Time/plan.Step > float64(budget) {
		return nil, fmt.Errorf("each run needs %.3g steps, and %d runs may take %d each; "+
			"ask for fewer runs or a shorter time", v.Time/plan.Step, runs, budget)
	}
	return &ensembleRuns{
		model:       m,
		values:      v,
		times:       m.ensembleTimes(v.Time, min(samples, room)),
		populations: m.ensemblePopulations(v),
		budget:      budget,
		runs:        make([]ensembleRun, runs),
	}, nil
}

// ensembleTimes spaces times evenly, as Sample does. A map's are whole steps.
func (m *Model) ensembleTimes(span float64, count int) []float64 {
	if m.Discrete {
		count = min(count, int(span)+1)
	}
	times := make([]float64, count)
	for k := range times {
		elapsed := span * float64(k) / float64(count-1)
		if m.Discrete {
			elapsed = math.Round(elapsed)
		}
		times[k] = m.StartTime() + elapsed
	}
	times[count-1] = m.StartTime() + span
	return times
}

// ensemblePopulations marks the states that can be lost. Noise such as sqrt(x)·w hides from the proof that a
// state keeps its sign, so a state also counts if it does without the noise, until a run shows it below zero.
func (m *Model) ensemblePopulations(v Values) []bool {
	populations := m.nonNegative(v)
	quiet := m.withoutNoise()
	for i, nonNegative := range quiet.nonNegative(v) {
		populations[i] = populations[i] || nonNegative || quiet.OfPopulations && v.Start[i] >= 0
	}
	return populations
}

// ensembleRun is what is kept of one run.
type ensembleRun struct {
	// rows holds the series at each of the times that the run reached.
	rows   []float64
	ending Ending
	// lost marks the states that are lost if they are populations, and negative those that went below zero.
	lost, negative []bool
	err            error
}

func (e *ensembleRuns) run(ctx context.Context, index int) ensembleRun {
	m := e.model
	v := e.values
	v.Seed = noise.SeedOfRun(v.Seed, index)
	n := len(m.States)
	series := n + len(m.Auxiliaries)
	r := ensembleRun{rows: make([]float64, 0, series*len(e.times)), lost: make([]bool, n), negative: make([]bool, n)}
	peak := make([]float64, n)
	simulation, err := m.newSimulation(v, Accuracy{RelTol: simulateTolerance, MaxSteps: e.budget}, flow.Options{})
	if err != nil {
		return ensembleRun{err: err}
	}
	next := func(_, _, _ float64) float64 {
		if reached := len(r.rows) / series; reached < len(e.times) {
			return e.times[reached]
		}
		return math.Inf(1)
	}
	r.ending, r.err = simulation.sample(ctx, next, func(t float64, row []float64) error {
		if t >= next(0, 0, 0) {
			r.rows = append(r.rows, row...)
		}
		for i, x := range row[:n] {
			peak[i] = max(peak[i], x)
			r.lost[i] = peak[i] > 0 && x <= lostShare*peak[i]
			r.negative[i] = r.negative[i] || x < 0
		}
		return nil
	})
	if r.ending.Stop == StopCollapse {
		r.lost[r.ending.Culprit] = true
	}
	return r
}

// summary sums up the runs, unless one of them met an error or ctx is done.
func (e *ensembleRuns) summary(ctx context.Context, runs []ensembleRun) (*Ensemble, error) {
	if err := cmp.Or(ctx.Err(), runs[0].err); err != nil { // the runs differ in nothing that an error depends on
		return nil, err
	}
	series := len(e.model.States) + len(e.model.Auxiliaries)
	s := &Ensemble{
		Runs:        len(runs),
		Times:       slices.Clone(e.times),
		Median:      make([][]float64, series),
		Low:         make([][]float64, series),
		High:        make([][]float64, series),
		Going:       make([]int, len(e.times)),
		Populations: slices.Clone(e.populations),
		LostByState: make([]float64, len(e.populations)),
		LostBelow:   lostShare,
	}
	for _, r := range runs {
		s.countEnding(r)
	}
	s.countLosses(runs)
	inParallel(ctx, series, func() func(int) {
		return func(i int) { s.findBand(ctx, runs, i) }
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s, nil
}
