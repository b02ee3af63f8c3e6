package hunt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// specimen is a generated model. Each of its equations is a sum of terms.
type specimen struct {
	discrete bool
	terms    [][]formula
	start    []float64
	time     float64
}

func newSpecimen(states int, time float64) *specimen {
	return &specimen{terms: make([][]formula, states), start: make([]float64, states), time: time}
}

func (s *specimen) add(i int, term formula) { s.terms[i] = append(s.terms[i], term) }

// move takes a flow from one state, and gives a share of it to another.
func (s *specimen) move(from, to int, share float64, flow formula) {
	s.add(from, times(-1, flow))
	s.add(to, times(share, flow))
}

// disguise writes a specimen in other units, or with its states in another order. That must change no verdict.
type disguise struct {
	name string
	// order lists the states as they are written. State i is multiplied by units[i].
	order []int
	units []float64
	// speed multiplies every rate.
	speed float64
}

func (s *specimen) undisguised() disguise {
	d := disguise{name: "as generated", speed: 1}
	for i := range s.terms {
		d.order = append(d.order, i)
		d.units = append(d.units, 1)
	}
	return d
}

func (s *specimen) disguises(random *rand.Rand) []disguise {
	factor := func() float64 { return []float64{1e-6, 3e-3, 700, 1e7}[random.IntN(4)] }
	rescaled, reordered, hastened := s.undisguised(), s.undisguised(), s.undisguised()
	rescaled.name = "with a state rescaled"
	rescaled.units[random.IntN(len(s.terms))] = factor()
	reordered.name = "with its states reordered"
	slices.Reverse(reordered.order)
	hastened.name = "with time rescaled"
	hastened.speed = factor()
	if s.discrete {
		return []disguise{rescaled, reordered}
	}
	return []disguise{rescaled, reordered, hastened}
}

// source is the specimen's file, as a user would write it: with no marks.
func (s *specimen) source(d disguise) string {
	var states, lines []string
	for i, unit := range d.units {
		states = append(states, fmt.Sprint("x", i))
		if unit != 1 {
			states[i] = fmt.Sprintf("(x%d/%g)", i, unit)
		}
	}
	for _, i := range d.order {
		left, right := fmt.Sprintf("x%d'", i), sum(s.terms[i]...).text(states)
		if s.discrete {
			left = fmt.Sprintf("x%d(t+1)", i)
		}
		if factor := d.units[i] * d.speed; factor != 1 {
			right = fmt.Sprintf("%g*%s", factor, right)
		}
		lines = append(lines, left+"="+right, fmt.Sprintf("init x%d=%g", i, s.start[i]*d.units[i]))
	}
	return strings.Join(lines, "\n") + fmt.Sprintf("\npar p=1\n@ total=%g\n", s.time/d.speed)
}

// plain returns a state of the disguised model in the specimen's own units and order.
func (d disguise) plain(x []float64) []float64 {
	plain := make([]float64, len(x))
	for k, i := range d.order {
		plain[i] = x[k] / d.units[i]
	}
	return plain
}

// imbalance is the largest of the equations' residuals at x, as a share of the sizes of its terms.
func (s *specimen) imbalance(x []float64) float64 {
	worst := 0.0
	for i, terms := range s.terms {
		if s.discrete {
			terms = append(slices.Clone(terms), times(-1, state(i)))
		}
		total, size := precise(0), precise(0)
		for _, term := range terms {
			value := term.at(x)
			total.Add(total, value)
			size.Add(size, value.Abs(value))
		}
		if size.Sign() > 0 {
			share, _ := total.Quo(total, size).Float64()
			worst = max(worst, math.Abs(share))
		}
	}
	return worst
}
