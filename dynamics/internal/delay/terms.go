package delay

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// lag is what a run knows of one delayed term.
type lag struct {
	// term is the index among the system's Terms, and slot that of the state among a segment's curves.
	term, state, slot int
	// length is the lag's value, when last evaluated. nested says that it depends on other terms.
	length         float64
	varies, nested bool
	// passed counts the kinks that lie at or before the delayed time. Within a step the term is read
	// between that kink and the next, and continued smoothly beyond them.
	passed int
	cursor int
	// short says that the lag is far shorter than the step, so the term moves with the present state.
	short bool
}

// listLags fills lags and delayed, and what follows from them.
func (r *Run) listLags(terms []equations.Term) {
	slots := map[int]int{}
	different := map[expr.Ref]bool{}
	for k, term := range terms {
		if term.Kind != equations.Delayed {
			continue
		}
		if _, known := slots[term.State]; !known {
			slots[term.State] = len(r.delayed)
			r.delayed = append(r.delayed, term.State)
		}
		length, constant := r.system.Lags.Constant(k)
		r.lags = append(r.lags, lag{
			term:   k,
			state:  term.State,
			slot:   slots[term.State],
			length: length,
			varies: !constant,
			nested: !constant && r.system.Lags.UsesTerms(k),
		})
		different[term.Lag] = true
	}
	r.trackedOrder = trackedOrder(len(different))
	r.anyVaries = slices.ContainsFunc(r.lags, func(l lag) bool { return l.varies })
}

// SetTerms implements flow.TermStepper.
func (r *Run) SetTerms(t float64, x []float64) { r.fill(t, x, false) }

// supply sets the terms for the solver, and reports whether they have values.
func (r *Run) supply(t float64, x []float64) bool { return r.fill(t, x, true) }

// supplyProbe serves the flow's own looks at the rule within a step, as for corners and collapses.
func (r *Run) supplyProbe(t float64, x []float64) {
	if !r.supplied {
		r.supplied = true // the lags and the past are evaluated by the system too
		r.supply(t, x)
		r.supplied = false
	}
}

func (r *Run) fill(t float64, x []float64, inStep bool) bool {
	var lengths []float64
	defined := true
	for k := range r.lags {
		l := &r.lags[k]
		if l.varies {
			if lengths == nil || l.nested {
				lengths, _ = r.system.Lags.Eval(t, x)
			}
			l.length = lengths[l.term]
		}
		value := math.NaN()
		switch {
		case !(l.length >= 0):
			r.negativeLag = r.negativeLag || inStep && l.length < 0
		case l.length == 0:
			value = x[l.state]
		case inStep:
			value = r.inStep(l, t, x[l.state])
		case t-l.length >= r.history.end:
			value = x[l.state]
		default:
			value = r.recall(l, t-l.length, t-l.length)
		}
		r.system.Terms[l.term] = value
		defined = defined && !math.IsNaN(value)
	}
	return defined
}

// inStep is a term's value at a time t of the step being tried, where its state is x.
func (r *Run) inStep(l *lag, t, x float64) float64 {
	then := t - l.length
	within := then
	if l.passed > 0 {
		within = max(within, r.kinks[l.passed-1].time)
	}
	if l.passed < len(r.kinks) && within >= r.kinks[l.passed].time {
		within = math.Nextafter(r.kinks[l.passed].time, math.Inf(-1))
	}
	guess := &r.guess.curves[l.slot]
	var value float64
	if within < r.history.end || r.limited > 0 && r.smooth { // a limited step passes the end only by rounding
		value = r.recall(l, then, within)
	} else {
		r.guessed = true
		value = guess.at(r.guess.share(then))
	}
	if l.short {
		r.guessed = true
		value = movedWith(value, guess, r.guess.share(t), x)
	}
	if value < 0 && within >= r.history.start && r.system.NonNegative[l.state] {
		return 0
	}
	return value
}

// movedWith corrects a guessed earlier value by as much as the guess misses the present value x.
// What remains of the guess's error is in proportion to the lag, and not to the step.
func movedWith(earlier float64, guess *curve, share, x float64) float64 {
	guessed := guess.at(share)
	if guess.unit == 0 {
		return x + (earlier - guessed)
	}
	if guessed == 0 {
		return x
	}
	return x * (earlier / guessed)
}

// recall is a term's state at the time then, by the part of the history that holds at the time within.
func (r *Run) recall(l *lag, then, within float64) float64 {
	if within < r.history.start {
		if l.varies {
			if value := r.before.At(then, l.state); !math.IsNaN(value) {
				return value
			}
		}
		return r.before.At(within, l.state)
	}
	s := r.history.find(within, &l.cursor)
	if s == nil {
		return math.NaN()
	}
	// A polynomial means nothing more than its own length outside its step.
	value := s.curves[l.slot].at(min(max(s.share(then), -1), 2))
	if value < 0 && r.system.NonNegative[l.state] {
		return 0
	}
	return value
}

// problem is the ivp.Problem of a run: its flow's, with the terms supplied.
type problem struct {
	run *Run
	x   []float64
}

func (p problem) supply(t float64, u []float64) bool {
	r := p.run
	if r.readsState {
		r.flow.State(u, p.x)
	}
	return r.supply(t, p.x)
}

// Rate implements ivp.Problem.
func (p problem) Rate(t float64, u, rate []float64) bool {
	p.run.supplied = true
	ok := p.supply(t, u) && p.run.flow.Rate(t, u, rate)
	p.run.supplied = false
	return ok
}

// Pattern implements ivp.SparseProblem.
func (p problem) Pattern() *linalg.Pattern { return p.run.flow.Pattern() }

// SparseJacobian implements ivp.SparseProblem. It holds the terms still, which slows only a run
// that is stiff through a short lag.
func (p problem) SparseJacobian(t float64, u []float64) []float64 {
	p.run.supplied = true
	p.supply(t, u)
	entries := p.run.flow.SparseJacobian(t, u)
	p.run.supplied = false
	return entries
}

// Jacobian implements ivp.Problem. It counts the terms that move with the present state.
func (p problem) Jacobian(t float64, u, jacobian []float64) bool {
	r := p.run
	s := r.system
	r.supplied = true
	p.supply(t, u)
	_, full, ok := r.flow.Linearize(t, u)
	r.supplied = false
	stride := s.Stride()
	for i := range s.N {
		row := jacobian[i*s.N : (i+1)*s.N]
		copy(row, full[i*stride:])
		byTerm := full[(i+1)*stride-len(s.Terms):]
		for _, l := range r.lags {
			switch {
			case !l.short && l.length > 0:
			case r.flow.Log[l.state]:
				row[l.state] += byTerm[l.term] * s.Terms[l.term]
			default:
				row[l.state] += byTerm[l.term]
			}
		}
	}
	return ok
}
