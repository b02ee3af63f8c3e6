package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// mapRoom is what one search of a map after another reuses.
type mapRoom struct {
	// Without these, the system's Map takes every step.
	plain, linearized *system.Orbit
	// recent holds the last steps, oldest first, and kept their values.
	recent [][]float64
	kept   []float64
}

// perturbation is a tangent vector, carried along an orbit by v ↦ J·v.
type perturbation struct {
	vector, next []float64
	// growth is the logarithm of all that rescaling has divided out.
	growth float64
	steps  int
	// levels sums growth over a count of rescalings.
	levels     float64
	rescalings int
}

// newPerturbation moves each living state by a different share, so that it lies on no line of symmetry.
func (m *mapSearch) newPerturbation() *perturbation {
	p := &perturbation{vector: make([]float64, m.system.N), next: make([]float64, m.system.N)}
	for _, i := range m.living {
		p.vector[i] = m.sizes[i] / float64(i+1)
	}
	return p
}

// apply takes a step, whose Jacobian has rows stride apart.
func (p *perturbation) apply(jacobian []float64, stride int) {
	const rescaleEvery = 8 // steps: too few to overflow in, and enough to make the logarithm cheap
	vector, next := p.vector, p.next
	for i := range next {
		sum := 0.0
		for j, slope := range jacobian[i*stride:][:len(vector)] {
			if slope != 0 {
				sum += slope * vector[j]
			}
		}
		next[i] = sum
	}
	for i, v := range next { //nolint:staticcheck // faster than copy for a few entries
		vector[i] = v
	}
	p.steps++
	if p.steps%rescaleEvery == 0 {
		p.rescale()
	}
}

func (p *perturbation) rescale() {
	size := linalg.MaxAbs(p.vector)
	p.growth += math.Log(size)
	p.levels += p.growth
	p.rescalings++
	for i := range p.vector {
		p.vector[i] /= size
	}
}

// advance takes count steps and keeps the last few. It carries p along, unless that is nil.
func (m *mapSearch) advance(count, keep int, p *perturbation) Stop {
	n := m.system.N
	m.kept = slices.Grow(m.kept[:0], keep*n)
	before := make([]float64, n)
	end := m.steps + count
	for m.steps < end {
		if m.ctx.Err() != nil {
			return StopBudget
		}
		keeps := m.steps >= end-keep
		until := end - keep
		if keeps {
			until = end
		}
		if m.takeQuietSteps(until-m.steps, keeps, p) {
			continue
		}
		copy(before, m.x)
		if stop := m.takeStep(p); stop != StopFinished {
			return stop
		}
		m.noteUnderflow(before)
		if keeps {
			m.kept = append(m.kept, m.x...)
		}
	}
	m.recent = slices.AppendSeq(m.recent[:0], slices.Chunk(m.kept, n))
	return StopFinished
}

func (m *mapSearch) takeStep(p *perturbation) Stop {
	m.steps++
	if p == nil {
		return m.step(0)
	}
	next, jacobian, _ := m.system.Map.Linearize(0, m.x)
	p.apply(jacobian, m.system.Stride())
	return m.accept(next)
}

// takeQuietSteps takes up to most of the steps that quietSteps gives, and reports whether there were any.
func (m *mapSearch) takeQuietSteps(most int, keeps bool, p *perturbation) bool {
	n := m.system.N
	orbit := m.plain
	if p != nil {
		orbit = m.linearized
	}
	steps := m.quietSteps(orbit, most)
	if len(steps) == 0 {
		return false
	}
	m.steps += len(steps) / orbit.Width
	copy(m.x, steps[len(steps)-orbit.Width:])
	if p == nil {
		if keeps {
			m.kept = append(m.kept, steps...)
		}
		return true
	}
	for step := range slices.Chunk(steps, orbit.Width) {
		p.apply(step[n:], m.system.Stride())
		if keeps {
			m.kept = append(m.kept, step[:n]...)
		}
	}
	return true
}

// quietSteps returns up to most of the next steps, as far as accept would do no more than move to them.
func (it *iterator) quietSteps(orbit *system.Orbit, most int) []float64 {
	if orbit == nil || it.watchFor > 0 {
		return nil
	}
	steps := orbit.From(it.x)
	end := min(len(steps), most*orbit.Width)
	for i, x := range it.x {
		isPopulation := it.system.Population[i]
		for k := i; k < end; k += orbit.Width {
			v := steps[k]
			size := math.Abs(v)
			inRange := size >= smallestIterate && size <= flow.Bound && !(v < 0 && isPopulation)
			staysZero := x == 0 && math.Float64bits(v) == 0
			if !inRange && !staysZero {
				end = k - i
				orbit.Pause()
			}
			x = v
		}
	}
	return steps[:end]
}
