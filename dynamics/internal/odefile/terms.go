package odefile

import (
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// maxTerms bounds the delays and the noise terms: a few for each state of the largest model.
const maxTerms = 10_000

// newTerm adds an input that a stepper supplies. at is where an error points.
func (b *builder) newTerm(at span, term equations.Term) (expr.Ref, error) {
	if !b.allowsTerms {
		return 0, b.errorAt(at, "%s belongs in an equation or an event, and cannot be used here", at)
	}
	if len(b.terms) == maxTerms {
		return 0, b.errorAt(at, "more than the limit of %d delays and noise terms", maxTerms)
	}
	b.terms = append(b.terms, term)
	if term.Kind != equations.Delayed {
		b.draws++
	}
	return b.termInput(len(b.terms) - 1), nil
}

func (b *builder) termInput(k int) expr.Ref { return b.graph.Input(b.file.Inputs() + k) }

// termFunction resolves a call of a function that makes a term, and reports whether name is one.
func (b *builder) termFunction(name span, args []expr.Ref) (ref expr.Ref, found bool, err error) {
	switch name.lower() {
	case "delay":
		ref, err = b.delay(name, args)
	case "ran":
		ref, err = b.uniform(name, args)
	case "normal":
		ref, err = b.normal(name, args)
	default:
		return 0, false, nil
	}
	return ref, true, err
}

// setFormulas gives the file its formulas: as written, without the noise, and without the delays too.
func (f *File) setFormulas(all *equations.Written) {
	plain := all
	if len(all.Terms) > 0 {
		keeping := func(kinds ...equations.TermKind) *equations.Written {
			return all.Keeping(f.Graph, f.Inputs(), kinds...)
		}
		f.Written = ifAnyTerm(keeping(equations.Delayed, equations.Wiener, equations.Uniform, equations.Normal))
		f.NoiseFree = ifAnyTerm(keeping(equations.Delayed))
		plain = keeping()
	}
	f.Rates = plain.Rates
	f.Aux = plain.Aux
	f.Events = plain.Events
}

func ifAnyTerm(w *equations.Written) *equations.Written {
	if len(w.Terms) == 0 {
		return nil
	}
	return w
}
