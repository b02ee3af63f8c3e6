package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/fit"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

const (
	// misfitTolerance leaves the six digits of an RSS that are shown right.
	misfitTolerance = 1e-10
	// misfitSteps take a small model about a second.
	misfitSteps = 1_000_000
	// afterEvent is the share of the span by which a model with events is read late. It is far more than the
	// error in an event's time, so a count on the very day of a pulse is always compared with the state after it.
	afterEvent = 1e-9
	// wholeStep is how far rounding may have moved a time from a map's step.
	wholeStep = 1e-6
)

// Misfit compares one run with observations.
type Misfit struct {
	// Fitted and Residuals have a slice for each Observed, in step with its Times. A residual is the observed
	// value less the fitted one, or that of their logarithms. Both are NaN where left out or not reached.
	Fitted, Residuals [][]float64
	// RSS sums the squares of the residuals that are not NaN, and Observations counts those.
	RSS          float64
	Observations int
	// Complete says that every observation that was not left out has a residual. If not, RSS is only a part.
	Complete bool
	Notes    []string
}

// Misfit runs the model without noise from StartTime to the last observation, whatever v.Time is.
// With log it compares logarithms, and leaves out the observations that have none.
func (m *Model) Misfit(ctx context.Context, v Values, data []Observed, log bool) (*Misfit, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	table, err := m.tabulate(data, log)
	if err != nil {
		return nil, err
	}
	misfit, err := m.withoutNoise().misfit(ctx, v, data, table)
	if err != nil {
		return nil, err
	}
	misfit.Notes = append(misfit.Notes, m.comparisonNotes(data, table)...)
	return misfit, nil
}

func (m *Model) misfit(ctx context.Context, v Values, data []Observed, table *fit.Data) (*Misfit, error) {
	result := &Misfit{}
	for _, series := range data {
		result.Fitted = append(result.Fitted, slices.Repeat([]float64{math.NaN()}, len(series.Times)))
		result.Residuals = append(result.Residuals, slices.Repeat([]float64{math.NaN()}, len(series.Times)))
	}
	undefined := 0
	budget := min(misfitSteps, mostSimulatedValues/len(m.States))
	accuracy := Accuracy{RelTol: misfitTolerance, MaxSteps: budget}
	last, err := m.visitTimes(ctx, v, accuracy, table.Times, func(k int, row []float64) {
		for _, o := range table.At(k) {
			fitted := row[o.Series]
			residual := o.Value - fitted
			if table.Log {
				residual = math.Log(o.Value) - math.Log(fitted)
			}
			if !(math.Abs(residual) <= fit.LargestResidual) {
				undefined++
				continue
			}
			result.Fitted[o.Source][o.Place] = fitted
			result.Residuals[o.Source][o.Place] = residual
			result.RSS += residual * residual
			result.Observations++
		}
	})
	if err != nil {
		return nil, err
	}
	result.Complete = result.Observations == len(table.Observations)
	if missed := len(table.Observations) - result.Observations - undefined; missed > 0 {
		result.Notes = append(result.Notes, fmt.Sprintf("the run ends at t = %.6g, as %s, and so misses %s",
			last.To, m.whyEnded(last), countOf(missed, "observation")))
	}
	if undefined > 0 {
		lack := "usable value"
		if table.Log {
			lack = "logarithm"
		}
		note := fmt.Sprintf("the model has no %s at %s", lack, countOf(undefined, "observation"))
		result.Notes = append(result.Notes, note)
	}
	return result, nil
}

func (m *Model) whyEnded(p flow.Progress) string {
	switch p.Status {
	case flow.Collapsed:
		return m.States[p.Culprit].Name + " reaches zero"
	case flow.Unbounded:
		return m.States[p.Culprit].Name + " grows without bound"
	case flow.Undefined:
		return "the equations have no value"
	case flow.PiledUp:
		return "events pile up"
	case flow.Halted:
		return "an event stops it"
	default:
		return "it needs too many steps"
	}
}

// visitTimes passes visit the states and auxiliaries at each of the times that a run reaches.
// The first time is the start.
func (m *Model) visitTimes(
	ctx context.Context, v Values, a Accuracy, times []float64, visit func(k int, row []float64),
) (flow.Progress, error) {
	end := times[len(times)-1]
	v.Time = max(end-times[0], shortestFlowTime)
	if m.Discrete {
		v.Time = max(1, math.Round(v.Time))
	}
	run, err := m.newSimulation(v, a, flow.Options{Stopped: func() bool { return ctx.Err() != nil }})
	if err != nil {
		return flow.Progress{}, err
	}
	run.fixedTimes = true
	k := 0
	run.emit = func(_ float64, row []float64) error {
		visit(k, row)
		k++
		return nil
	}
	next := func(_, _, _ float64) float64 {
		if k == len(times) {
			return math.Inf(1)
		}
		return times[k]
	}
	err = run.sendNow(times[0])
	p := run.stepper.Progress()
	for err == nil && k < len(times) && p.Status == flow.Running && p.Work < a.MaxSteps && ctx.Err() == nil {
		run.step(ctx, end, next)
		p = run.stepper.Progress()
		err = run.sendStep(ctx, next, p.From, p.To)
	}
	return p, ctx.Err()
}

// tabulate checks observations, and puts them in order of time.
func (m *Model) tabulate(data []Observed, log bool) (*fit.Data, error) {
	var all []fit.Observation
	for source, series := range data {
		if series.Series < 0 || series.Series >= len(m.States)+len(m.Auxiliaries) {
			return nil, fmt.Errorf("%s has no series number %d", m.Name, series.Series)
		}
		name := m.seriesName(series.Series)
		if len(series.Times) != len(series.Values) {
			return nil, fmt.Errorf("%s has %d times but %d values", name, len(series.Times), len(series.Values))
		}
		for place, value := range series.Values {
			t, err := m.observationTime(series.Times[place])
			switch {
			case err != nil:
				return nil, fmt.Errorf("%s is observed at t = %.10g, %w", name, series.Times[place], err)
			case !(math.Abs(value) <= fit.LargestResidual):
				return nil, fmt.Errorf("%s is %g at t = %.10g, which cannot be fitted", name, value, t)
			case !log || value > 0:
				o := fit.Observation{Time: t, Value: value, Series: series.Series, Source: source, Place: place}
				all = append(all, o)
			}
		}
	}
	switch {
	case len(all) == 0 && observationCount(data) > 0:
		return nil, errors.New("no observation is above zero, so none has a logarithm")
	case len(all) == 0:
		return nil, errors.New("there are no observations")
	}
	table := fit.NewData(m.StartTime(), all, log)
	if m.HasEvents {
		table.Postpone(afterEvent)
	}
	return table, nil
}

// observationTime checks a time, and moves it onto a map's step.
func (m *Model) observationTime(t float64) (float64, error) {
	start := m.StartTime()
	elapsed := t - start
	switch {
	case elapsed < 0:
		return 0, fmt.Errorf("before the start at t = %.10g", start)
	case !(elapsed <= longestFlowTime), m.Discrete && elapsed > longestMapTime:
		return 0, fmt.Errorf("which no run from t = %.10g can reach", start)
	case !m.Discrete:
		return t, nil
	case math.Abs(elapsed-math.Round(elapsed)) > wholeStep:
		return 0, fmt.Errorf("but a map has values only at whole steps from its start at t = %.10g", start)
	}
	return start + math.Round(elapsed), nil
}

// comparisonNotes say how the comparison departs from the data and the model as they were given.
func (m *Model) comparisonNotes(data []Observed, table *fit.Data) []string {
	var notes []string
	if left := observationCount(data) - len(table.Observations); left > 0 {
		notes = append(notes, "left out, as zero or less has no logarithm: "+countOf(left, "observation"))
	}
	if m.Noisy {
		notes = append(notes, "the model is compared with the data without its noise")
	}
	return notes
}

func (m *Model) seriesName(series int) string {
	if series < len(m.States) {
		return m.States[series].Name
	}
	return m.Auxiliaries[series-len(m.States)]
}

func observationCount(data []Observed) int {
	count := 0
	for _, series := range data {
		count += len(series.Values)
	}
	return count
}

func countOf(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
