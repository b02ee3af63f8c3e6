package expr

import (
	"math"
	"slices"
)

// besideZero is how far from zero a rate is read for jumps and limits. It is far below any threshold
// in a model, and its tenth power is still a normal number.
const besideZero = 1e-30

// singularity says how a formula fails to have a value all over a region. Worse ones are greater.
type singularity int

const (
	regular     singularity = iota
	logarithmic             // as ln x at 0, which a factor of x overcomes
	pole                    // as 1/x at 0, whose logarithm is logarithmic
	unknown
)

// bound is what is known of a formula over a region.
type bound struct {
	Interval
	singularity singularity
	// partial says that the formula may be NaN somewhere, which a comparison would turn into false.
	partial bool
}

func singular(s singularity) bound { return bound{Interval: AnyValue(), singularity: s, partial: true} }

func (b bound) nonNegative() bool { return b.singularity == regular && b.Min >= 0 }

// Signs proves formulas non-negative by interval arithmetic. A false answer means only "not proved".
type Signs struct {
	// Inputs bound the graph's inputs; change them at will.
	Inputs []Interval

	graph *Graph
	// bounds are by Ref. below and above hold those with one input just either side of zero.
	bounds, below, above []bound
}

// Signs returns a prover for g's formulas, which belongs to one goroutine.
func (g *Graph) Signs(inputs []Interval) *Signs {
	table := func() []bound { return make([]bound, g.Len()) }
	return &Signs{Inputs: inputs, graph: g, bounds: table(), below: table(), above: table()}
}

// NonNegative reports whether f ≥ 0 wherever it is defined.
func (s *Signs) NonNegative(f Ref) bool {
	s.fill(s.bounds, s.graph.needed([]Ref{f}))
	return s.bounds[f].nonNegative()
}

func (s *Signs) fill(table []bound, order []Ref) {
	for _, r := range order {
		table[r] = s.boundOf(r, table)
	}
}

// NonNegativeAtZero reports whether a rate is ≥ 0 where the given input is zero, and keeps a solution
// from passing through: Nagumo's condition, with a check of the jumps and roots that would void it.
func (s *Signs) NonNegativeAtZero(rate Ref, input int) bool {
	order := s.graph.needed([]Ref{rate})
	before := s.Inputs[input]
	s.Inputs[input] = Exactly(-besideZero)
	s.fill(s.below, order)
	s.Inputs[input] = Interval{0, besideZero}
	s.fill(s.above, order)
	s.Inputs[input] = Exactly(0)
	for _, r := range order {
		s.bounds[r] = s.acrossZero(r, s.limitAtZero(r))
	}
	s.Inputs[input] = before
	return s.bounds[rate].nonNegative()
}

// limitAtZero bounds r at zero. A pole in a denominator that stays positive, as in x/(1 + y/x), does no harm.
func (s *Signs) limitAtZero(r Ref) bound {
	n := &s.graph.nodes[r]
	if n.op == Div && s.bounds[n.args[1]].singularity != regular {
		numerator, denominator := s.bounds[n.args[0]], s.above[n.args[1]]
		if numerator.singularity == regular && denominator.Min > 0 {
			limit := numerator.over(AtLeast(denominator.Min))
			return bound{Interval: limit, partial: true}
		}
	}
	return s.boundOf(r, s.bounds)
}

// acrossZero widens r's bound at zero by what happens just below. Solutions of x' = -(x≠0) and of
// x' = -√|x| pass through zero, although the rate vanishes there.
func (s *Signs) acrossZero(r Ref, b bound) bound {
	n := &s.graph.nodes[r]
	base, exponent := n.args[0], n.args[1]
	switch n.op {
	case Less, LessEq, Equal, Floor:
		b.Interval = b.hull(s.below[r].Interval)
	case Sqrt, Pow:
		isRoot := n.op == Sqrt || s.bounds[exponent].Min < 1
		if isRoot && s.bounds[base].isZero() && s.below[base].Max > 0 {
			return singular(unknown)
		}
	case Select:
		if s.bounds[base].isZero() && !s.below[base].isZero() {
			return either(b, s.bounds[n.args[1]])
		}
	}
	return b
}

// boundOf bounds r, given the bounds of its operands.
func (s *Signs) boundOf(r Ref, known []bound) bound {
	n := &s.graph.nodes[r]
	switch n.op {
	case opInput:
		return bound{Interval: s.Inputs[n.bits]}
	case opConst:
		return checked(Exactly(math.Float64frombits(n.bits)))
	case Select:
		return s.boundOfChoice(n, known)
	case opPick:
		row := known[n.args[0]]
		return bound{Interval: s.graph.columnOf(*n).over(row.Interval), partial: row.partial}
	}
	a := known[n.args[0]]
	var b bound
	if n.op.arity() == 2 {
		b = known[n.args[1]]
	}
	if result, ok := singularResult(n.op, a, b); ok {
		return result
	}
	result := intervalOf(n.op, a.Interval, b.Interval)
	switch {
	case n.op == Mul && n.args[0] == n.args[1]:
		result = a.magnitude().times(a.magnitude())
	case n.op == Div && a.Min >= 0 && b.Min >= 0:
		result.Max = min(result.Max, s.saturation(n.args[0], n.args[1], known))
	}
	return withDomain(n.op, checked(result), a, b)
}

// withDomain notes whether op(a, b) may be undefined in places.
func withDomain(op Op, result, a, b bound) bound {
	result.partial = result.partial || a.partial || b.partial
	switch op {
	case Less, LessEq, Equal:
		if result.partial {
			result.Min = 0
		}
		result.partial = false
	case Div, Mod:
		result.partial = result.partial || b.holds(0)
	case Sqrt:
		result.partial = result.partial || a.Min < 0
	case Log1p:
		result.partial = result.partial || a.Min <= -1
	case Log, Log10:
		result.partial = result.partial || a.Min <= 0
	case Pow:
		result.partial = result.partial || a.Min < 0 || a.Min == 0 && b.Min < 0
	case Asin, Acos, BesselJ, BesselY, BesselI, Polygamma, Lgamma:
		result.partial = true
	}
	return result
}

// checked gives up on an interval that holds no finite number.
func checked(v Interval) bound {
	if v.Min < math.Inf(1) && v.Max > math.Inf(-1) {
		return bound{Interval: v}
	}
	return singular(unknown)
}

// singularResult bounds op(a, b) if it or an operand is singular.
func singularResult(op Op, a, b bound) (bound, bool) {
	worst := max(a.singularity, b.singularity)
	dividesByZero := op == Div && b.isZero() || op == Pow && a.isZero() && b.Min < 0
	isLog := op == Log || op == Log10 || op == Log1p
	logOfZero := a.isZero()
	if op == Log1p {
		logOfZero = a.Interval == Exactly(-1)
	}
	switch {
	case dividesByZero:
		return singular(max(worst, pole)), true
	case isLog && (logOfZero || worst == pole):
		return singular(logarithmic), true
	case worst == regular:
		return bound{}, false
	case op == Mul && worst == logarithmic && (a.isZero() || b.isZero()):
		return bound{}, true
	case slices.Contains([]Op{Add, Sub, Mul, Neg}, op), op == Div && b.singularity == regular:
		return singular(worst), true
	}
	return singular(unknown), true
}

// saturation is the c of a quotient c·u/(u + k) with u, k ≥ 0, which it cannot exceed. For other forms it is +∞.
func (s *Signs) saturation(numerator, denominator Ref, known []bound) float64 {
	top, sum := &s.graph.nodes[numerator], &s.graph.nodes[denominator]
	if sum.op != Add || known[sum.args[0]].Min < 0 || known[sum.args[1]].Min < 0 {
		return math.Inf(1)
	}
	isTerm := func(r Ref) bool { return r == sum.args[0] || r == sum.args[1] }
	switch {
	case isTerm(numerator):
		return 1
	case top.op == Mul && isTerm(top.args[0]):
		return max(known[top.args[1]].Max, 0)
	case top.op == Mul && isTerm(top.args[1]):
		return max(known[top.args[0]].Max, 0)
	}
	return math.Inf(1)
}

func either(a, b bound) bound {
	worst := max(a.singularity, b.singularity)
	return bound{Interval: a.hull(b.Interval), singularity: worst, partial: a.partial || b.partial}
}

// boundOfChoice bounds a Select. What its comparison says of each branch makes min, max and abs exact.
func (s *Signs) boundOfChoice(n *node, known []bound) bound {
	condition := known[n.args[0]]
	ifTrue, ifFalse := known[n.args[1]], known[n.args[2]]
	switch {
	case condition.isZero() && !condition.partial:
		return ifFalse
	case !condition.holds(0):
		return ifTrue
	}
	test := &s.graph.nodes[n.args[0]]
	if condition.singularity == regular && (test.op == Less || test.op == LessEq) {
		left, right := test.args[0], test.args[1]
		ifTrue.Interval = s.givenOrder(n.args[1], left, right, known)
		ifFalse.Interval = s.givenOrder(n.args[2], right, left, known)
	}
	return either(ifTrue, ifFalse)
}

// givenOrder bounds r where low ≤ high, or where one of them is NaN.
func (s *Signs) givenOrder(r, low, high Ref, known []bound) Interval {
	v := known[r].Interval
	n := &s.graph.nodes[r]
	switch {
	case r == low && !known[high].partial:
		v.Max = max(v.Min, min(v.Max, known[high].Max))
	case r == high && !known[low].partial:
		v.Min = min(v.Max, max(v.Min, known[low].Min))
	case n.op == Neg:
		return s.givenOrder(n.args[0], low, high, known).negated()
	case n.op == Sub && n.args[0] == high && n.args[1] == low:
		v.Min = min(v.Max, max(v.Min, 0))
	}
	return v
}
