package fit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// The logarithms of a random start scatter by up to widestSpread, and that of its time scale by timeSpread.
	leastSpread  = 0.5
	widestSpread = 2
	timeSpread   = 0.7
	// leastAmount of its size stands in for a count of zero, where a logarithm is needed.
	leastAmount = 0.02
	// One in flipOdds of the values that may have either sign is given the other one.
	flipOdds = 5
	// mostDraws is enough to meet any conditions that leave a few per cent of the values.
	mostDraws = 100
)

// origin is where a start's values come from. Half of the random ones take the file's values for the given ones.
type origin int

const (
	fromGiven origin = iota
	fromBalance
	nearBalance
	nearGiven
	withinRanges
)

// draw returns values of the unknowns that meet the conditions, and whose observed states are the data's.
func (w *worker) draw(from origin, keepTiming bool, random *rand.Rand) []float64 {
	for range mostDraws {
		values := w.drawOnce(from, keepTiming, random)
		if w.allows(values) {
			return values
		}
		from = max(from, nearBalance)
	}
	return w.given()
}

func (w *worker) drawOnce(from origin, keepTiming bool, random *rand.Rand) []float64 {
	spread := leastSpread + (widestSpread-leastSpread)*random.Float64()
	slower := timeSpread * random.NormFloat64()
	likeFile := from > fromBalance && random.IntN(2) == 0
	values := w.given()
	for j, u := range w.Unknowns {
		if likeFile && !u.Fixed {
			values[j] = u.inside(u.Usual, w.typical[j], random.Float64())
		}
		if u.Fixed || u.Timing && keepTiming {
			continue
		}
		isState := j < w.states()
		typical := math.Copysign(w.typical[j], cmp.Or(values[j], u.Usual))
		scatter := math.Exp(spread * random.NormFloat64())
		value := cmp.Or(values[j], leastAmount*typical)
		switch {
		case isState && w.series[j] != nil:
			value = w.observedState(j, 0)
		case from == fromBalance:
			value = typical
		case from == nearBalance:
			value = typical * scatter * math.Exp(slower*w.byTime[j])
			isAmount := isState && w.amounts[j]
			if u.Min < 0 && !isAmount && random.IntN(flipOdds) == 0 {
				value = -value
			}
		case from == nearGiven:
			value *= math.Sqrt(scatter)
		case from == withinRanges:
			value = u.Low + (u.High-u.Low)*random.Float64()
		}
		values[j] = u.inside(value, w.typical[j], random.Float64())
	}
	return values
}

// inside replaces a value that lies outside the domain by one that lies a share of the way into it.
func (u Unknown) inside(value, typical, share float64) float64 {
	least, most := u.limits(typical)
	switch {
	case value < least:
		return least + share*min(most-least, max(typical, math.Abs(least)))
	case value > most:
		return most - share*min(most-least, max(typical, math.Abs(most)))
	}
	return value
}

// observedState is what the data say of an observed state at the time of an index.
func (s *search) observedState(state, k int) float64 {
	observed := s.series[state]
	value := observed.at(s.Data.Times[k])
	if s.amounts[state] && value <= 0 {
		return leastAmount * observed.size
	}
	return value
}

// single is the path that has only the start.
func single(values []float64) path { return path{nodes: []int{0}, values: values} }

// start returns the values of the unknowns.
func (s *search) start(p path) []float64 {
	return slices.Concat(p.values[:s.states()], p.values[len(p.nodes)*s.states():])
}

// throughData is the path whose observed states follow the data, while the others stay at their start.
func (s *search) throughData(values []float64, nodes []int) path {
	n := s.states()
	p := path{nodes: nodes, values: slices.Clone(values[:n])}
	for _, k := range nodes[1:] {
		for i, value := range values[:n] {
			switch {
			case s.series[i] != nil:
				value = s.observedState(i, k)
			case value == 0 && s.amounts[i]:
				value = s.typical[i]
			}
			p.values = append(p.values, value)
		}
	}
	p.values = append(p.values, values[n:]...)
	return p
}

// thinned keeps the nodes of a path that lie at least a time apart.
func (s *search) thinned(p path, spacing float64) path {
	n := s.states()
	var thin path
	for place, k := range p.nodes {
		if place == 0 || s.Data.Times[k]-s.Data.Times[thin.nodes[len(thin.nodes)-1]] >= spacing {
			thin.nodes = append(thin.nodes, k)
			thin.values = append(thin.values, p.values[place*n:][:n]...)
		}
	}
	thin.values = append(thin.values, p.values[len(p.nodes)*n:]...)
	return thin
}

// spaced lists indices of times that lie at least a time apart.
func (d *Data) spaced(spacing float64) []int {
	nodes := []int{0}
	for k, t := range d.Times {
		if k > 0 && t-d.Times[nodes[len(nodes)-1]] >= spacing {
			nodes = append(nodes, k)
		}
	}
	return nodes
}
