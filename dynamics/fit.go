package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/fit"
)

// Beyond these, one local fit would spend the whole search's budget.
const (
	mostFittedStates       = 40
	mostFittedUnknowns     = 60
	mostFittedObservations = 200_000
)

// FitOptions control a fit. The zero value frees every parameter and start, and compares values.
type FitOptions struct {
	// FixedParameters and FixedStart mark what keeps its value. Each is nil, or has an entry for each variable.
	FixedParameters, FixedStart []bool
	// Log compares logarithms.
	Log bool
	// Progress, if set, is called each time the best values improve, by one goroutine at a time. It may keep v.
	Progress func(v Values, rss float64)
}

// Estimate is the fitted value of a parameter or a start.
type Estimate struct {
	// StandardError is the root of the diagonal of RSS/(n-p)·(JᵀJ)⁻¹, for n observations that determine p
	// combinations of the unknowns. It is NaN if the value is fixed, at a bound or not determined.
	Value, StandardError float64
	Free, AtBound        bool
}

// Fit is the best agreement with observations that a search found.
type Fit struct {
	// Values has the Time and the Seed that were given.
	Values            Values
	Parameters, Start []Estimate
	// AIC is n·ln(RSS/n) + 2(k+1), for n Observations and k free values; the 1 is for the variance.
	// It compares fits of the same observations on the same scale.
	RSS, AIC     float64
	Observations int
	// Converged says that no small change lowers RSS. No search can prove that no large one does.
	Converged bool
	Notes     []string
}

// Fit finds the parameters and the start at StartTime that make the Misfit least, within their domains.
// v gives what is fixed, and is one of many starting points. The result is the same on any number of cores.
func (m *Model) Fit(ctx context.Context, v Values, data []Observed, options FitOptions) (*Fit, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	table, err := m.tabulate(data, options.Log)
	if err != nil {
		return nil, err
	}
	f, err := m.withoutNoise().newFitting(v, table, options)
	if err != nil {
		return nil, err
	}
	found := fit.Search(ctx, f.problem())
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	best := v.Clone()
	if found != nil {
		best = f.values(found.Values)
	}
	misfit, err := f.misfit(ctx, best, data, table)
	if err != nil {
		return nil, err
	}
	if found == nil {
		return nil, noFit(misfit)
	}
	result := f.result(best, found, misfit)
	result.Notes = slices.Concat(result.Notes, m.comparisonNotes(data, table))
	return result, nil
}

func noFit(given *Misfit) error {
	const message = "found no values at which the model can be compared with every observation"
	if len(given.Notes) == 0 {
		return errors.New(message + " within the limit on work")
	}
	return fmt.Errorf("%s; at those given, %s", message, given.Notes[0])
}

// fitting is one call of Fit, on a model without noise.
type fitting struct {
	*Model

	given   Values
	table   *fit.Data
	options FitOptions
	// free lists the free parameters. The unknowns are the whole start, and then those.
	free     []int
	unknowns []fit.Unknown
	// whole names the parameters that are fixed only as they are integers.
	whole []string
}

func (m *Model) newFitting(v Values, table *fit.Data, options FitOptions) (*fitting, error) {
	parametersMatch := options.FixedParameters == nil || len(options.FixedParameters) == len(m.Parameters)
	startMatches := options.FixedStart == nil || len(options.FixedStart) == len(m.States)
	switch {
	case !parametersMatch || !startMatches:
		return nil, fmt.Errorf("%s has %d parameters and %d start values to fix or leave free",
			m.Name, len(m.Parameters), len(m.States))
	case len(m.States) > mostFittedStates:
		return nil, fmt.Errorf("%s has %d states, and a fit takes at most %d", m.Name, len(m.States), mostFittedStates)
	case len(table.Observations) > mostFittedObservations:
		return nil, fmt.Errorf("there are %d observations, and a fit takes at most %d",
			len(table.Observations), mostFittedObservations)
	case table.Underflows():
		return nil, errors.New("the observations are too small to square; use other units, or logarithms")
	}
	f := &fitting{Model: m, given: v, table: table, options: options}
	f.chooseUnknowns()
	if count := f.freeCount(); count > mostFittedUnknowns {
		return nil, fmt.Errorf("%d values are free, and a fit takes at most %d; fix some", count, mostFittedUnknowns)
	}
	return f, nil
}

func (f *fitting) freeCount() int {
	count := 0
	for _, u := range f.unknowns {
		if !u.Fixed {
			count++
		}
	}
	return count
}

// values are the given ones, with the unknowns replaced.
func (f *fitting) values(unknowns []float64) Values {
	v := f.given.Clone()
	parameters := unknowns[copy(v.Start, unknowns):]
	for k, i := range f.free {
		v.Parameters[i] = parameters[k]
	}
	return v
}

func (f *fitting) result(best Values, found *fit.Result, misfit *Misfit) *Fit {
	n := float64(misfit.Observations)
	variance := max(misfit.RSS/n, math.SmallestNonzeroFloat64) // so that an exact fit has a finite AIC
	result := &Fit{
		Values:       best,
		RSS:          misfit.RSS,
		AIC:          n*math.Log(variance) + 2*float64(f.freeCount()+1),
		Observations: misfit.Observations,
		Converged:    found.Converged && found.Unjoined == nil && f.confirms(misfit, found),
		Notes:        f.notes(found, misfit),
	}
	for _, value := range best.Parameters {
		result.Parameters = append(result.Parameters, Estimate{Value: value, StandardError: math.NaN()})
	}
	for j, u := range f.unknowns {
		e := Estimate{
			Value:         found.Values[j],
			StandardError: found.Errors[j],
			Free:          !u.Fixed,
			AtBound:       found.AtBound[j],
		}
		if j < len(f.States) {
			result.Start = append(result.Start, e)
		} else {
			result.Parameters[f.free[j-len(f.States)]] = e
		}
	}
	return result
}
