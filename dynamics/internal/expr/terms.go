package expr

import (
	"maps"
	"math"
	"slices"
)

// maxTerms bounds the terms that multiplying out one product may give. Rate laws have a handful;
// a longer product is kept whole.
const maxTerms = 400

// Coefficient is a computed number with a bound on its rounding error.
type Coefficient struct{ Value, Error float64 }

// Rounded is v with the error of one rounding.
func Rounded(v float64) Coefficient { return Coefficient{v, unitRoundoff * math.Abs(v)} }

// Plus is c + d. A sum within its error of zero is zero.
func (c Coefficient) Plus(d Coefficient) Coefficient {
	// slack allows for constants that were folded from several operations, yet count as rounded once.
	const slack = 4
	sum := Rounded(c.Value + d.Value)
	sum.Error += c.Error + d.Error
	if math.Abs(sum.Value) <= slack*sum.Error && !math.IsInf(sum.Value, 0) {
		return Coefficient{}
	}
	return sum
}

// Times is c·d.
func (c Coefficient) Times(d Coefficient) Coefficient {
	product := Rounded(c.Value * d.Value)
	product.Error += c.Error*math.Abs(d.Value) + d.Error*math.Abs(c.Value)
	return product
}

// Over is c/d.
func (c Coefficient) Over(d Coefficient) Coefficient {
	quotient := Rounded(c.Value / d.Value)
	quotient.Error += (c.Error + d.Error*math.Abs(quotient.Value)) / math.Abs(d.Value)
	return quotient
}

// Negated is -c.
func (c Coefficient) Negated() Coefficient { return Coefficient{-c.Value, c.Error} }

// polynomial holds a coefficient for each product of factors. A product is spelt with one rune for
// each factor, in order, so the constant term is "".
type polynomial map[string]Coefficient

// Terms multiplies out the formulas, and returns each one's coefficients of the terms that occur in any.
// What is no sum or product, such as exp(x) or 1/(1+x), counts as a factor of its own. So a combination
// of the rows that vanishes shows an identity, though not every identity shows.
func (g *Graph) Terms(outputs []Ref) [][]Coefficient {
	e := expansion{graph: g, of: make([]polynomial, g.Len()), runes: map[factor]rune{}}
	for _, r := range g.needed(outputs) {
		e.of[r] = e.expand(r)
	}
	all := polynomial{}
	for _, r := range outputs {
		maps.Copy(all, e.of[r])
	}
	terms := all.terms()
	rows := make([][]Coefficient, len(outputs))
	for i, r := range outputs {
		for _, term := range terms {
			rows[i] = append(rows[i], e.of[r][term])
		}
	}
	return rows
}

// factor is a node itself (opInput), its reciprocal (Div), its exponential (Exp), or whether it is not zero (Select).
type factor struct {
	role Op
	node Ref
}

type expansion struct {
	graph *Graph
	of    []polynomial
	runes map[factor]rune
}

func (e *expansion) expand(r Ref) polynomial {
	n := e.graph.nodes[r]
	a, b, c := e.of[n.args[0]], e.of[n.args[1]], e.of[n.args[2]]
	var p polynomial
	switch n.op {
	case opConst:
		value, _ := e.graph.Value(r)
		p = polynomial{}
		p.add("", Rounded(value))
	case Add:
		p = a.plus(b)
	case Sub:
		p = a.plus(b.negated())
	case Neg:
		p = a.negated()
	case Mul:
		p = a.times(b)
	case Div:
		p = a.times(e.reciprocal(n.args[1]))
	case Exp:
		p = e.single(factor{Exp, n.args[0]})
	case Expm1:
		p = e.single(factor{Exp, n.args[0]})
		p.add("", Rounded(-1))
	case Select: // c + [a ≠ 0]·(b - c)
		if switched := e.single(factor{Select, n.args[0]}).times(b.plus(c.negated())); switched != nil {
			p = switched.plus(c)
		}
	}
	if p == nil {
		return e.single(factor{opInput, r})
	}
	return p
}

func (e *expansion) reciprocal(r Ref) polynomial {
	if value, constant := e.graph.Value(r); constant {
		return polynomial{"": Rounded(1).Over(Rounded(value))}
	}
	return e.single(factor{Div, r})
}

// single is the polynomial that consists of f.
func (e *expansion) single(f factor) polynomial {
	const firstRune = 0x10000 // above the surrogates, which a string cannot hold
	if _, known := e.runes[f]; !known {
		e.runes[f] = firstRune + rune(len(e.runes)) //nolint:gosec // a model has far fewer nodes
	}
	return polynomial{string(e.runes[f]): {Value: 1}}
}

// terms are in order, so that sums round the same way each time.
func (p polynomial) terms() []string { return slices.Sorted(maps.Keys(p)) }

func (p polynomial) add(term string, c Coefficient) {
	p[term] = p[term].Plus(c)
	if p[term].Value == 0 {
		delete(p, term)
	}
}

func (p polynomial) plus(q polynomial) polynomial {
	sum := maps.Clone(p)
	for term, c := range q {
		sum.add(term, c)
	}
	return sum
}

func (p polynomial) negated() polynomial {
	negated := make(polynomial, len(p))
	for term, c := range p {
		negated[term] = c.Negated()
	}
	return negated
}

// times returns nil if the product has too many terms, or a term too many factors.
func (p polynomial) times(q polynomial) polynomial {
	if len(p)*len(q) > maxTerms {
		return nil
	}
	product := polynomial{}
	for _, left := range p.terms() {
		for right, c := range q {
			factors := []rune(left + right)
			if len(factors) > maxTerms {
				return nil
			}
			slices.Sort(factors)
			product.add(string(factors), p[left].Times(c))
		}
	}
	return product
}
