package expr

import "math"

// Interval holds every value that a formula takes where it is defined. Its ends may be infinite.
// They are rounded as the formula's own values are, and rounding keeps order, so no margin is needed.
type Interval struct{ Min, Max float64 }

// Exactly is the interval that holds only v.
func Exactly(v float64) Interval { return Interval{v, v} }

// AnyValue is the whole line.
func AnyValue() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// AtLeast is the half line from v upwards.
func AtLeast(v float64) Interval { return Interval{v, math.Inf(1)} }

func (a Interval) isZero() bool  { return a.Min == 0 && a.Max == 0 }
func (a Interval) isPoint() bool { return a.Min == a.Max }

func (a Interval) holds(v float64) bool { return a.Min <= v && v <= a.Max }

func (a Interval) hull(b Interval) Interval { return Interval{min(a.Min, b.Min), max(a.Max, b.Max)} }

func (a Interval) negated() Interval { return Interval{-a.Max, -a.Min} }

func (a Interval) plus(b Interval) Interval { return Interval{a.Min + b.Min, a.Max + b.Max} }

func (a Interval) magnitude() Interval { return Interval{max(a.Min, -a.Max, 0), max(-a.Min, a.Max)} }

// corners bounds a function that is monotonic in each operand.
func corners(a, b Interval, f func(x, y float64) float64) Interval {
	p, q := f(a.Min, b.Min), f(a.Min, b.Max)
	r, s := f(a.Max, b.Min), f(a.Max, b.Max)
	return Interval{min(p, q, r, s), max(p, q, r, s)}
}

func (a Interval) times(b Interval) Interval {
	return corners(a, b, func(x, y float64) float64 {
		if x == 0 || y == 0 {
			return 0 // an infinite end is never reached
		}
		return x * y
	})
}

func (a Interval) over(b Interval) Interval {
	switch {
	case a.isZero():
		return a
	case b.Min < 0 && b.Max > 0:
		return AnyValue()
	case b.Min < 0:
		return a.negated().over(b.negated())
	}
	return corners(a, b.magnitude(), func(x, y float64) float64 {
		if x == 0 || math.IsInf(y, 0) {
			return 0
		}
		return x / y
	})
}

func (a Interval) power(b Interval) Interval {
	isEven := b.isPoint() && math.Mod(b.Min, 2) == 0
	switch {
	case a.Min >= 0 || isEven:
		return corners(a.magnitude(), b, power)
	case b.isPoint() && b.Min == 1:
		return a
	}
	return AnyValue()
}

// truthOf bounds a comparison that is known to hold, known to fail, or neither.
func truthOf(always, never bool) Interval { return Interval{truth(always), truth(!never)} }

// intervalOf bounds op(a, b), for any operation but Select.
func intervalOf(op Op, a, b Interval) Interval {
	switch op {
	case Add:
		return a.plus(b)
	case Sub:
		return a.plus(b.negated())
	case Mul:
		return a.times(b)
	case Div:
		return a.over(b)
	case Pow:
		return a.power(b)
	case Less:
		return truthOf(a.Max < b.Min, a.Min >= b.Max)
	case LessEq:
		return truthOf(a.Max <= b.Min, a.Min > b.Max)
	case Equal:
		return truthOf(a.isPoint() && a == b, a.Max < b.Min || b.Max < a.Min)
	case Mod:
		if b.Min > 0 {
			return Interval{0, b.Max}
		}
	}
	if a.isPoint() && b.isPoint() {
		return Exactly(apply(op, a.Min, b.Min, 0))
	}
	return intervalOfFunction(op, a)
}

func intervalOfFunction(op Op, a Interval) Interval {
	ends := func(from, to float64) Interval { return Interval{apply(op, from, 0, 0), apply(op, to, 0, 0)} }
	switch op {
	case Log1p:
		return ends(max(a.Min, -1), a.Max)
	case Exp, Expm1, Atan, Sinh, Tanh, Erf, Floor:
		return ends(a.Min, a.Max)
	case Neg, Erfc:
		return ends(a.Max, a.Min)
	case Log, Log10, Sqrt:
		return ends(max(a.Min, 0), a.Max)
	case Cosh:
		return ends(a.magnitude().Min, a.magnitude().Max)
	case Sin, Cos:
		return Interval{-1, 1}
	}
	return AnyValue()
}
