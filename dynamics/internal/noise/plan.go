package noise

import (
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// use says what reads a term. Where several do, the last here counts.
type use int

const (
	inAuxiliary use = iota
	inJump
	inCondition
	inRate
)

// Plan is what a file says of its noise. It is never changed, so goroutines may share it.
type Plan struct {
	// Step is the time for which a draw is held.
	Step float64

	terms []equations.Term
	uses  []use
	// ito says that white noise acts on the state as it was before the step. Otherwise it is read as Stratonovich's.
	ito bool
	// weights are those of the stages of XPPAUT's method, each of which draws ran and normal afresh.
	weights []float64
	// fixedLags says that no lag changes during a run, and nestedLags that one depends on another term.
	fixedLags, nestedLags bool
}

// Formulas are those of a noisy model. FirstTerm is the graph's input for the first of the terms.
type Formulas struct {
	*equations.Written

	Graph     *expr.Graph
	FirstTerm int
}

// NewPlan reads the noise as XPPAUT's method of that name does, at the step dt. A map's dt is 1.
func NewPlan(f Formulas, method string, dt float64) *Plan {
	p := &Plan{
		Step:    math.Abs(dt),
		terms:   f.Terms,
		uses:    make([]use, len(f.Terms)),
		weights: []float64{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
	}
	switch { // XPPAUT knows a method by its first letter
	case strings.HasPrefix(method, "e"):
		p.ito = true
		p.weights = []float64{1}
	case strings.HasPrefix(method, "m"):
		p.weights = []float64{0.5, 0.5}
	}
	var conditions, lags []expr.Ref
	setsParameter := false
	for _, e := range f.Events {
		conditions = append(conditions, e.Condition)
		setsParameter = setsParameter || slices.ContainsFunc(e.Targets, func(i int) bool { return i > len(f.Rates) })
	}
	p.mark(f, equations.EventFormulas(f.Events), inJump)
	p.mark(f, conditions, inCondition)
	p.mark(f, f.Rates, inRate)
	for _, term := range f.Terms {
		lags = append(lags, term.Lag)
	}
	p.nestedLags = len(f.termsIn(lags)) > 0
	p.fixedLags = !p.nestedLags && !setsParameter && !f.Graph.UsesBelow(lags, len(f.Rates)+1)
	return p
}

// termsIn lists the terms that the formulas hold.
func (f Formulas) termsIn(formulas []expr.Ref) []int {
	var terms []int
	for _, r := range f.Graph.Needed(formulas) {
		if i, isInput := f.Graph.InputIndex(r); isInput && i >= f.FirstTerm {
			terms = append(terms, i-f.FirstTerm)
		}
	}
	return terms
}

// mark notes a use of the terms that the formulas need, directly or through a lag.
func (p *Plan) mark(f Formulas, formulas []expr.Ref, u use) {
	for len(formulas) > 0 {
		var lags []expr.Ref
		for _, k := range f.termsIn(formulas) {
			if p.uses[k] < u {
				p.uses[k] = u
				lags = append(lags, p.terms[k].Lag)
			}
		}
		formulas = lags
	}
}

// has reports whether a term of one of the kinds has the given use.
func (p *Plan) has(u use, kinds ...equations.TermKind) bool {
	for k, term := range p.terms {
		if p.uses[k] == u && slices.Contains(kinds, term.Kind) {
			return true
		}
	}
	return false
}

// pushedTerms lists those of mean zero that act as a push, and so are zero in the rest of the rates.
func (p *Plan) pushedTerms() []int {
	var terms []int
	for k, term := range p.terms {
		if term.Kind == equations.Normal || term.Kind == equations.Wiener && p.ito {
			terms = append(terms, k)
		}
	}
	return terms
}

// InRates reports whether the rates are random, and not just the events or the auxiliaries.
func (p *Plan) InRates() bool {
	return p.has(inRate, equations.Wiener, equations.Uniform, equations.Normal)
}
