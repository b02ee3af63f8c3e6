package dynamics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/sampled"
	"github.com/nullcline/nullcline/dynamics/internal/system"
	"github.com/nullcline/nullcline/dynamics/internal/timing"
)

const (
	// lapSteps bounds the work from one sample to the next. A day of a spiking neuron fits; most laps take a dozen.
	lapSteps = 5000
	// lapCost is a typical lap with its derivative, in instructions, for the budget of a diagram.
	lapCost = 50_000
)

// sampledAnalyst judges a forced or pulsed model by the map from one sample of its run to the next.
type sampledAnalyst struct {
	model *Model
	// whole has a further state for each of the parameters in promoted, which events set. Those of its
	// states that are alarms hold the time left until an event, where the model's hold the time of it.
	whole            *Model
	promoted, alarms []int
	// period is that of the forcing. If it is nil, a sample follows each return of an event.
	period func(parameters []float64) float64
}

func newSampledAnalyst(m *Model, e timing.Equations, promoted, alarms []int) *sampledAnalyst {
	whole := m.withEquations(e)
	whole.States = slices.Clone(m.States)
	whole.definition.Population = slices.Concat(m.definition.Population, make([]bool, len(promoted)))
	for _, parameter := range promoted {
		whole.States = append(whole.States, m.Parameters[parameter])
	}
	for _, i := range alarms {
		whole.definition.Population[i] = false
	}
	return &sampledAnalyst{model: m, whole: whole, promoted: promoted, alarms: alarms}
}

// widened returns the values of the whole model.
func (a *sampledAnalyst) widened(v Values) Values {
	v.Start = slices.Clone(v.Start)
	for _, parameter := range a.promoted {
		v.Start = append(v.Start, v.Parameters[parameter])
	}
	for _, i := range a.alarms {
		v.Start[i] -= a.model.StartTime()
	}
	return v
}

// own cuts a state of the whole model down to the model's own.
func (a *sampledAnalyst) own(x []float64) []float64 {
	if x == nil {
		return nil
	}
	return slices.Clip(x[:len(a.model.States)])
}

func (a *sampledAnalyst) allOwn(states [][]float64) [][]float64 {
	own := make([][]float64, len(states))
	for k, x := range states {
		own[k] = a.own(x)
	}
	return own
}

// isClock reports whether state i of the whole model only keeps time, or is not the model's own.
func (a *sampledAnalyst) isClock(i int) bool {
	return i >= len(a.model.States) || a.model.States[i].Clock
}

// sampling defines the map at the whole model's values.
func (a *sampledAnalyst) sampling(v Values, tolerance float64, free ...int) *sampled.Definition {
	sizes := a.whole.sizes(v)
	return &sampled.Definition{
		System:     a.whole.definition,
		Parameters: v.Parameters,
		Start:      v.Start,
		Sizes:      sizes,
		Laws:       a.laws(a.whole.system(v, free...), sizes),
		Period:     a.period,
		From:       a.model.StartTime(),
		Usual:      v.Time,
		Tolerance:  tolerance,
		Steps:      lapSteps,
	}
}

// laws returns the flow's conservation laws that no event breaks.
func (a *sampledAnalyst) laws(s *system.System, sizes []float64) system.Laws {
	const rounding = 1e-12 // of a weighted sum of a few states
	laws := s.Laws()
	if len(laws) == 0 || !a.whole.HasEvents {
		return laws
	}
	x := make([]float64, s.N)
	for i, size := range sizes {
		x[i] = size * (1 + genericShare/float64(i+1))
	}
	jumps := s.Events(a.whole.definition.Events).Jumps
	return slices.DeleteFunc(laws, func(law system.Law) bool {
		return slices.ContainsFunc(jumps, func(jump system.Jump) bool {
			values, _ := jump.Values.Eval(0, x)
			change, size := 0.0, 0.0
			for k, i := range jump.Targets {
				change += law.Weights[i] * (values[k] - x[i])
				size += math.Abs(law.Weights[i] * x[i])
			}
			return !(math.Abs(change) <= rounding*size)
		})
	})
}

// asMap is the model of the samples. No state that isPopulation marks is followed below zero.
func (a *sampledAnalyst) asMap(source *system.MapSource, isPopulation []bool) *Model {
	source.Emptied = a.whole.emptied()
	isPopulation = slices.Clone(isPopulation)
	for i, isEmptied := range source.Emptied {
		isPopulation[i] = isPopulation[i] && !isEmptied
	}
	m := *a.whole
	m.Discrete = true
	m.HasEvents = false
	m.usesTime = false
	m.definition = &system.Definition{
		Graph:      a.whole.definition.Graph,
		Rates:      a.whole.definition.Rates,
		Discrete:   true,
		Population: isPopulation,
		Map:        source,
	}
	return &m
}

// sampler is a system of samples, with the map behind it. It belongs to one goroutine.
type sampler struct {
	analyst *sampledAnalyst
	model   *Model
	system  *system.System
	laps    *sampled.Map
}

// newSampler is for solving, which leaves out the solutions at which a state that cannot be negative is.
func (a *sampledAnalyst) newSampler(ctx context.Context, v Values, tolerance float64, free ...int) sampler {
	isPopulation := a.whole.definition.NonNegative(v.Start, v.Parameters, free...)
	for i, atThisValue := range a.whole.nonNegative(v) {
		isPopulation[i] = isPopulation[i] || atThisValue && a.whole.States[i].NonNegative
	}
	m := a.asMap(a.sampling(v, tolerance, free...).Source(ctx, lapCost), isPopulation)
	return a.samplerOf(m, m.system(v, free...))
}

func (a *sampledAnalyst) samplerOf(m *Model, s *system.System) sampler {
	laps, _ := s.Map.(*sampled.Map)
	return sampler{analyst: a, model: m, system: s, laps: laps}
}

// NextSamples returns the state that a run from each start has one period of the forcing later, or nil where it
// does not get so far. The result is nil for a model whose equations do not repeat, now or later.
func (m *Model) NextSamples(ctx context.Context, v Values, starts [][]float64) ([][]float64, error) {
	if err := m.Check(v); err != nil {
		return nil, err
	}
	a := forcedAnalystOf(m.analyst(v))
	if a == nil {
		return nil, ctx.Err()
	}
	v = a.widened(v)
	d := a.sampling(v, traceTolerance)
	d.Laws = nil
	laps := a.asMap(d.Source(ctx, 0), a.whole.definition.Population).system(v).Map
	samples := make([][]float64, len(starts))
	for k, start := range starts {
		if len(start) != len(m.States) {
			return nil, fmt.Errorf("%s takes %d start values", m.Name, len(m.States))
		}
		copy(v.Start, start)
		if next := make([]float64, len(v.Start)); laps.Step(0, v.Start, next) {
			samples[k] = a.own(next)
		}
	}
	return samples, ctx.Err()
}

// forcedAnalystOf returns the analyst that samples a forcing, now or once an input has settled. It may be nil.
func forcedAnalystOf(kind analyst) *sampledAnalyst {
	if late, settles := kind.(lateAnalyst); settles {
		kind = late.analyst
	}
	if a, isSampled := kind.(*sampledAnalyst); isSampled && a.period != nil {
		return a
	}
	return nil
}

// manifolds has none: those of a sampled saddle are tangles, which the basins show better.
func (*sampledAnalyst) manifolds(context.Context, Values, []Equilibrium, Slice, Slice) ([]Manifold, error) {
	return nil, nil
}

// hasEquilibria reports whether the flow between the events is the same at all times, so that its rest points count.
func (a *sampledAnalyst) hasEquilibria() bool {
	return a.period == nil && len(a.promoted)+len(a.alarms) == 0
}

// betweenEvents is the analyst of the whole model's flow alone.
func (a *sampledAnalyst) betweenEvents() ordinary {
	e := a.whole.equations()
	e.Events = nil
	return ordinary{a.whole.withEquations(e)}
}
