package hunt

import (
	"math"
	"math/rand/v2"

	"github.com/nullcline/nullcline/internal/words/number"
)

// family generates one kind of model. Each has a parameter p, which is 1 and scales one of its rates.
type family struct {
	name     string
	generate func(dice) *specimen
}

func families() []family {
	return []family{
		{"food-web", foodWeb}, {"epidemic", epidemic}, {"reactions", reactions},
		{"threshold", threshold}, {"map", populationMap},
	}
}

type dice struct{ *rand.Rand }

// between returns a number of three digits, spread evenly over the logarithm of a range.
func (d dice) between(low, high float64) float64 {
	return number.Round(low*math.Pow(high/low, d.Float64()), 3)
}

func (d dice) heads() bool { return d.IntN(2) == 0 }

func (d dice) startAnywhere(s *specimen) *specimen {
	for i := range s.start {
		s.start[i] = d.between(0.05, 2)
	}
	return s
}

func (s *specimen) addLogistic(i int, rate float64, capacity formula) {
	s.add(i, times(rate, state(i)))
	s.add(i, quotient(times(-rate, state(i), state(i)), capacity))
}

// response is Holling's functional response of type I, II or III.
func (d dice) response(prey int) formula {
	attack, x := d.between(0.3, 5), state(prey)
	switch d.IntN(4) {
	case 0:
		return times(attack, x)
	case 1:
		return quotient(times(attack, x, x), sum(constant(1), times(d.between(0.3, 4), x, x)))
	}
	return quotient(times(attack, x), sum(constant(1), times(d.between(0.3, 4), x)))
}

func foodWeb(d dice) *specimen {
	count := 2 + d.IntN(3)
	s := newSpecimen(count, 200)
	s.addLogistic(0, d.between(0.5, 2), times(d.between(0.5, 4), parameter()))
	for i := 1; i < count; i++ {
		if i == 1 && count > 2 && d.IntN(3) == 0 {
			s.addLogistic(1, d.between(0.5, 2), constant(d.between(0.5, 4)))
			s.add(0, times(-d.between(0.05, 1), state(0), state(1)))
			s.add(1, times(-d.between(0.05, 1), state(0), state(1)))
			continue
		}
		s.add(i, times(-d.between(0.03, 0.5), state(i)))
		for prey := range i {
			if prey == i-1 || d.IntN(3) == 0 {
				s.move(prey, i, d.between(0.2, 1), product(d.response(prey), state(i)))
			}
		}
	}
	return d.startAnywhere(s)
}

// epidemic runs from the susceptible through latent stages to the infectious and the recovered.
func epidemic(d dice) *specimen {
	count := 3 + d.IntN(3)
	s := newSpecimen(count, 300)
	infectious, recovered := count-2, count-1
	force := times(d.between(0.2, 6), parameter(), state(0), state(infectious))
	if d.IntN(3) == 0 {
		force = quotient(force, sum(constant(1), times(d.between(0.5, 20), state(infectious))))
	}
	s.move(0, 1, 1, force)
	for stage := 1; stage < recovered; stage++ {
		s.move(stage, stage+1, 1, times(d.between(0.1, 2), state(stage)))
	}
	if d.heads() {
		s.move(recovered, 0, 1, times(d.between(0.005, 0.3), state(recovered)))
	}
	if d.IntN(3) > 0 {
		turnover := d.between(0.001, 0.1)
		s.add(0, constant(turnover))
		for i := range count {
			s.add(i, times(-turnover, state(i)))
		}
	}
	s.start[0] = d.between(0.5, 1)
	s.start[infectious] = d.between(1e-5, 0.1)
	return s
}

// reactions is a network of mass-action reactions, which is closed or has a flow through it.
func reactions(d dice) *specimen {
	count := 2 + d.IntN(3)
	s := newSpecimen(count, 100)
	for k := range count + d.IntN(3) {
		from := k % count
		to := (from + 1 + d.IntN(count-1)) % count
		rate := []formula{state(from)}
		switch d.IntN(4) {
		case 0:
			rate = append(rate, state(d.IntN(count))) // catalysed
		case 1:
			rate = append(rate, state(to), state(to)) // cubic autocatalysis
		}
		if k == 0 {
			rate = append(rate, parameter())
		}
		s.move(from, to, 1, times(d.between(0.1, 5), rate...))
	}
	if d.IntN(3) > 0 {
		s.add(0, constant(d.between(0.1, 2)))
		for i := range count {
			s.add(i, times(-d.between(0.02, 1), state(i)))
		}
	}
	return d.startAnywhere(s)
}

// threshold is a predator and its prey, one of which is harvested above a level: at once, or up to a limit.
func threshold(d dice) *specimen {
	s := newSpecimen(2, 150)
	s.addLogistic(0, d.between(0.5, 2), times(d.between(1, 4), parameter()))
	s.move(0, 1, d.between(0.2, 1), product(d.response(0), state(1)))
	s.add(1, times(-d.between(0.05, 0.5), state(1)))
	watched, harvested := d.IntN(2), d.IntN(2)
	effort, level := d.between(0.05, 1), d.between(0.2, 2)
	if d.heads() {
		s.add(harvested, times(-effort, state(harvested), step(sum(state(watched), constant(-level)))))
	} else {
		s.add(harvested, times(-effort, minimum(state(harvested), constant(level))))
	}
	return d.startAnywhere(s)
}

func populationMap(d dice) *specimen {
	s := newSpecimen(2, 300)
	s.discrete = true
	x, y := state(0), state(1)
	growth := times(d.between(0.3, 3.2), parameter())
	crowding := func(own, other formula) formula {
		return sum(constant(1), times(-1, own), times(-d.between(0.1, 1.5), other))
	}
	switch d.IntN(3) {
	case 0: // Ricker competition
		s.add(0, product(x, exp(product(growth, crowding(x, y)))))
		s.add(1, product(y, exp(times(d.between(0.3, 3.2), crowding(y, x)))))
	case 1: // a host and its parasitoid
		attack, yield := d.between(0.5, 4), d.between(0.5, 2)
		s.add(0, product(x, exp(sum(product(growth, sum(constant(1), times(-1, x))), times(-attack, y)))))
		s.add(1, times(yield, x))
		s.add(1, times(-yield, x, exp(times(-attack, y))))
	default: // juveniles and adults
		s.add(0, times(d.between(1, 40), parameter(), y, exp(times(-1, y))))
		s.add(1, times(d.between(0.1, 0.9), x))
		s.add(1, times(d.between(0.02, 0.7), y))
	}
	return d.startAnywhere(s)
}
