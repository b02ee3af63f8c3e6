package sampled

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// variationSlack loosens the tolerance of the derivatives, which take the solution's own steps.
	variationSlack = 10
	// A central difference over differenceShare, of runs at differenceTolerance, is right to about 1e-7.
	differenceShare     = 1e-4
	differenceTolerance = 1e-11
	// invasionShare of its usual size is too rare to have any effect but its own growth.
	invasionShare = 1e-12
)

// Linearize implements system.Map.
func (m *Map) Linearize(_ float64, x []float64) (next, jacobian []float64, ok bool) {
	m.follow()
	switch {
	case !linalg.Finite(x) || !(m.scale() > 0) || m.Work >= m.Budget:
		m.advance(x, m.Tolerance, nil)
	case m.system.Discrete:
		jacobian = m.product(x)
	case m.system.Piecewise():
		jacobian = m.differences(x)
	default:
		jacobian = m.variations(x)
	}
	next = make([]float64, len(x))
	if !m.result(next) || jacobian == nil {
		return next, slices.Repeat([]float64{math.NaN()}, len(x)*m.system.Stride()), false
	}
	m.keepTotalsIn(jacobian)
	return next, jacobian, linalg.Finite(jacobian)
}

// keepTotalsIn is the derivative of keepTotals.
func (m *Map) keepTotalsIn(jacobian []float64) {
	stride := m.system.Stride()
	for _, law := range m.Laws {
		for j := range stride {
			excess := 0.0
			for i, weight := range law.Weights {
				excess += weight * jacobian[i*stride+j]
			}
			jacobian[law.Dependent*stride+j] -= excess
		}
	}
}

// variations integrates the variational equations beside the lap.
func (m *Map) variations(x []float64) []float64 {
	if m.sensitivity == nil {
		m.sensitivity = flow.NewSensitivity(m.system, m.events, m.Sizes)
	}
	v := m.sensitivity
	v.Solution = m.Tolerance
	v.Variations = variationSlack * m.Tolerance
	if m.Period != nil {
		v.LongestStep = m.period / m.leastSteps
	}
	from, to := m.times()
	v.Begin(from, x)
	m.run = nil
	if m.events == nil {
		m.lapOf(v, nil)
	} else {
		run := m.withEvents(v)
		run.OnFiring = v.Fire
		m.lapOf(run, nil)
	}
	switch {
	case !m.Last.Completed:
		return nil
	case m.Period == nil:
		return slices.Clone(v.AtEvent())
	}
	jacobian := v.Derivative(to)
	m.addLengthening(jacobian, to)
	return jacobian
}

// addLengthening adds f·∂T/∂p, for a parameter that changes the period T itself.
func (m *Map) addLengthening(jacobian []float64, end float64) {
	const share = 1e-6 // a central difference of a formula over this is right to ten digits
	for k, parameter := range m.given.Free {
		value := m.parameters[parameter]
		step := share * math.Abs(value)
		periodAt := func(value float64) float64 {
			moved := slices.Clone(m.parameters)
			moved[parameter] = value
			return m.Period(moved)
		}
		longer := periodAt(value + step)
		if longer == m.period {
			continue
		}
		slope := (longer - periodAt(value-step)) / (2 * step)
		rates, _ := m.system.Rule.Eval(end, m.Reached)
		for i, rate := range rates {
			jacobian[i*m.system.Stride()+m.system.N+k] += rate * slope
		}
	}
}

// product multiplies the Jacobians of a forced map's steps.
func (m *Map) product(x []float64) []float64 {
	var jacobian []float64
	steps := 0.0
	m.advance(x, m.Tolerance, func(s flow.Stepper) {
		_, step, _ := m.system.Map.Linearize(m.From+steps, s.Now())
		jacobian = linalg.Chained(step, jacobian, m.system.N, m.system.Stride())
		steps++
	})
	return jacobian
}

// differences serves a rule with corners or jumps, across which the variational equations do not hold.
func (m *Map) differences(x []float64) []float64 {
	n, stride := m.system.N, m.system.Stride()
	jacobian := make([]float64, n*stride)
	x = slices.Clone(x)
	for j := range stride {
		var column []float64
		if j < n {
			column = m.byState(x, j)
		} else {
			column = m.byParameter(x, j-n)
		}
		if column == nil {
			return nil
		}
		for i, slope := range column {
			jacobian[i*stride+j] = slope
		}
	}
	m.advance(x, differenceTolerance, nil)
	return jacobian
}

func (m *Map) byState(x []float64, j int) []float64 {
	here := x[j]
	defer func() { x[j] = here }()
	set := func(value float64) { x[j] = value }
	step := differenceShare * max(math.Abs(here), m.Sizes[j])
	switch {
	case m.system.Factor[j] && here == 0:
		return m.quotient(x, set, 0, invasionShare*m.Sizes[j])
	case m.system.Factor[j] || m.system.NonNegative[j] && here > 0:
		step = differenceShare * math.Abs(here)
	case m.system.NonNegative[j]:
		return m.quotient(x, set, 0, differenceShare*step)
	}
	return m.quotient(x, set, here-step, here+step)
}

func (m *Map) byParameter(x []float64, k int) []float64 {
	parameter := m.given.Free[k]
	here := m.parameters[parameter]
	set := func(value float64) {
		m.parameters[parameter] = value
		m.system.P[k] = value
		m.refresh()
	}
	defer set(here)
	step := differenceShare * cmp.Or(math.Abs(here), differenceShare)
	return m.quotient(x, set, here-step, here+step)
}

// quotient is the change in the lap's end between two values of what set changes, or nil if a lap fails.
func (m *Map) quotient(x []float64, set func(float64), low, high float64) []float64 {
	set(low)
	m.advance(x, differenceTolerance, nil)
	if !m.Last.Completed {
		return nil
	}
	slopes := slices.Clone(m.Reached)
	set(high)
	m.advance(x, differenceTolerance, nil)
	if !m.Last.Completed {
		return nil
	}
	for i, reached := range m.Reached {
		slopes[i] = (reached - slopes[i]) / (high - low)
	}
	return slopes
}
