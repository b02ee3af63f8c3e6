package odefile

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// isArrayStart reports whether a start comes from a line x[1..9](0)=formula. XPPAUT treats those apart: it
// evaluates the formula, lets it override any other start wherever that stands, and takes no past from it.
func isArrayStart(s span) bool {
	a := s.line.array()
	return a != nil && a.top == a.bottom
}

// ComputesStarts reports whether a start may follow from other values of the file.
func (f *File) ComputesStarts() bool { return len(f.places.arrayStarts) > 0 }

// applyArrayStarts evaluates the formulas at t0, the file's parameters and its other starts.
func (r *reader) applyArrayStarts() error {
	b := r.newBuilder(expr.NewGraph())
	b.allowsTerms = true
	var starts []item
	var refs []expr.Ref
	var draws []float64
	for _, it := range r.arrayStarts {
		if !r.symbols[it.name.lower()].is(stateSymbol) {
			r.warn(it.name, "there is no state %s, so its start is passed over", it.name)
			continue
		}
		f, err := r.parseFormula(it.value)
		if err != nil {
			return err
		}
		ref, err := b.formula(f, scope{})
		if err != nil {
			return err
		}
		random := drawsFor(it.name)
		for _, term := range b.terms[len(draws):] {
			if !isDraw(term) {
				return r.errorAt(it.value, "a start cannot use a delay or a wiener name")
			}
			r.warn(it.value, "these starts are drawn once, the same at every opening, and differ from XPPAUT's")
			draws = append(draws, draw(random, term))
		}
		starts = append(starts, it)
		refs = append(refs, ref)
	}
	pasts := r.file.pasts()
	for i, value := range b.valuesNow(refs, draws) {
		it := starts[i]
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return r.errorAt(it.value, "the start of %s is not a finite number", it.name)
		}
		state := r.symbols[it.name.lower()].index
		if past, delayed := pasts[state]; delayed && past == expr.Zero && value != 0 {
			r.warn(it.name, "%s is 0 before the start, as in XPPAUT; for a past, write this line in a %%[ block",
				it.name)
		}
		r.file.States[state].Value = value
		r.file.places.values[it.name.lower()] = it
	}
	return nil
}

// pasts gives each delayed state's value before the start, by its index.
func (f *File) pasts() map[int]expr.Ref {
	pasts := map[int]expr.Ref{}
	if w := f.NoiseFree; w != nil {
		for _, term := range w.Terms {
			pasts[term.State] = w.Past[term.State]
		}
	}
	return pasts
}

// valuesNow evaluates formulas at the values that the file has so far, and the given ones of the terms.
func (b *builder) valuesNow(refs []expr.Ref, terms []float64) []float64 {
	f := b.file
	program := b.graph.Compile(refs, f.Inputs()+len(b.terms))
	for i, q := range f.States {
		program.In[i] = q.Value
	}
	program.In[f.TimeInput()] = f.StartTime
	for i, q := range f.Parameters {
		program.In[f.ParameterInput(i)] = q.Value
	}
	copy(program.In[f.Inputs():], terms)
	values := make([]float64, len(refs))
	program.Run(values)
	return values
}

// drawsFor is a stream that depends only on a name, so that editing the rest of a file leaves it alone.
func drawsFor(name span) *rand.Rand {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name.lower()))
	return rand.New(rand.NewPCG(hash.Sum64(), hash.Sum64())) //nolint:gosec // it is meant to repeat
}

func isDraw(term equations.Term) bool {
	return term.Kind == equations.Uniform || term.Kind == equations.Normal
}

func draw(random *rand.Rand, term equations.Term) float64 {
	if term.Kind == equations.Normal {
		return random.NormFloat64()
	}
	return random.Float64()
}
