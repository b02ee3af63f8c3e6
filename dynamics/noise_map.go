package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/noise"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// noisyMap is the stepper of a map with random terms, which are drawn once in each step.
type noisyMap struct {
	mapStepper

	source *noise.Source
	past   *noise.Past

	probe, image []float64
}

func newNoisyMap(source *noise.Source, s *system.System, t float64, x []float64) *noisyMap {
	return &noisyMap{
		mapStepper: mapStepper{iterator: newIterator(s, x), start: t, from: t, to: t},
		source:     source,
		past:       noise.NewPast(source.Plan, s, t, x),
		probe:      make([]float64, s.N),
		image:      make([]float64, s.N),
	}
}

func (m *noisyMap) Step(float64) {
	it := m.iterator
	m.from = m.to
	m.source.Draw(m.steps)
	m.steps++
	m.past.Set(m.from, it.x)
	it.time = m.from
	it.system.Map.Step(m.from, it.x, it.next)
	for i, next := range it.next {
		if next < 0 && it.x[i] >= 0 && m.stopsAtZero(i) {
			it.next[i] = 0
		}
	}
	if it.accept(it.next) == StopFinished {
		m.to = m.start + float64(m.steps)
		m.past.Add(m.to, it.x)
	}
}

// stopsAtZero reports whether state i, whose next value is negative, becomes zero instead. It does if noise alone
// took it below, that noise fades at zero as sqrt(x)·w does, and the state is a population or has no image there.
func (m *noisyMap) stopsAtZero(i int) bool {
	it := m.iterator
	imageOf := func(x float64) float64 {
		copy(m.probe, it.x)
		m.probe[i] = x
		it.system.Map.Step(m.from, m.probe, m.image)
		return m.image[i]
	}
	if !it.system.Population[i] && !math.IsNaN(imageOf(it.next[i])) {
		return false
	}
	drawn := slices.Clone(it.system.Terms)
	defer copy(it.system.Terms, drawn)
	atZero := imageOf(0)
	m.source.Quieten(true)
	return atZero >= 0 && imageOf(0) == atZero && imageOf(it.x[i]) >= 0
}

func (m *noisyMap) SetTerms(t float64, x []float64) {
	m.source.DrawAt(t)
	m.past.Set(t, x)
}

func (m *noisyMap) Reset(t float64, x []float64) {
	m.source.CountEvent()
	m.from, m.to = t, t
	m.iterator.accept(slices.Clone(x))
	m.past.Add(t, m.iterator.x)
}
