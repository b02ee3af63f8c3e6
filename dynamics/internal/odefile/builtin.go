package odefile

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// builtIn is a function of the language. Those without an op are built from others in apply.
type builtIn struct {
	name  string
	arity int
	op    expr.Op
}

func builtIns() []builtIn {
	return []builtIn{
		{name: "exp", arity: 1, op: expr.Exp},
		{name: "ln", arity: 1, op: expr.Log},
		{name: "log", arity: 1, op: expr.Log},
		{name: "sqrt", arity: 1, op: expr.Sqrt},
		{name: "sin", arity: 1, op: expr.Sin},
		{name: "cos", arity: 1, op: expr.Cos},
		{name: "tan", arity: 1, op: expr.Tan},
		{name: "asin", arity: 1, op: expr.Asin},
		{name: "acos", arity: 1, op: expr.Acos},
		{name: "atan", arity: 1, op: expr.Atan},
		{name: "atan2", arity: 2, op: expr.Atan2},
		{name: "sinh", arity: 1, op: expr.Sinh},
		{name: "cosh", arity: 1, op: expr.Cosh},
		{name: "tanh", arity: 1, op: expr.Tanh},
		{name: "erf", arity: 1, op: expr.Erf},
		{name: "erfc", arity: 1, op: expr.Erfc},
		{name: "lgamma", arity: 1, op: expr.Lgamma},
		{name: "besselj", arity: 2, op: expr.BesselJ},
		{name: "bessely", arity: 2, op: expr.BesselY},
		{name: "besseli", arity: 2, op: expr.BesselI},
		{name: "flr", arity: 1, op: expr.Floor},
		{name: "mod", arity: 2, op: expr.Mod},
		{name: "log10", arity: 1, op: expr.Log10},
		{name: "abs", arity: 1},
		{name: "heav", arity: 1},
		{name: "sign", arity: 1},
		{name: "ceil", arity: 1},
		{name: "min", arity: 2},
		{name: "max", arity: 2},
	}
}

func findBuiltIn(name string) (builtIn, bool) {
	for _, f := range builtIns() {
		if f.name == name {
			return f, true
		}
	}
	return builtIn{}, false
}

func builtInNames() []string {
	var names []string
	for _, f := range builtIns() {
		names = append(names, f.name)
	}
	return names
}

func (f builtIn) apply(g *expr.Graph, args []expr.Ref) expr.Ref {
	a, b := args[0], expr.Zero
	if f.arity == 2 {
		b = args[1]
	}
	less := func(a, b expr.Ref) expr.Ref { return g.Binary(expr.Less, a, b) }
	switch f.name {
	case "abs":
		return g.If(less(a, expr.Zero), g.Unary(expr.Neg, a), a)
	case "heav": // Heaviside's step, which is 1 at 0
		return g.Binary(expr.LessEq, expr.Zero, a)
	case "sign":
		return g.Binary(expr.Sub, less(expr.Zero, a), less(a, expr.Zero))
	case "ceil":
		return g.Unary(expr.Neg, g.Unary(expr.Floor, g.Unary(expr.Neg, a)))
	case "min":
		return g.If(less(b, a), b, a)
	case "max":
		return g.If(less(a, b), b, a)
	}
	if f.arity == 1 {
		return g.Unary(f.op, a)
	}
	return g.Binary(f.op, a, b)
}

// applyOperator is a op b. Any value but 0 counts as true.
func applyOperator(g *expr.Graph, op string, a, b expr.Ref) expr.Ref {
	truth := func(r expr.Ref) expr.Ref { return g.If(r, expr.One, expr.Zero) }
	switch op {
	case "+":
		return g.Binary(expr.Add, a, b)
	case "-":
		return g.Binary(expr.Sub, a, b)
	case "*":
		return g.Binary(expr.Mul, a, b)
	case "/":
		return g.Binary(expr.Div, a, b)
	case "<":
		return g.Binary(expr.Less, a, b)
	case ">":
		return g.Binary(expr.Less, b, a)
	case "<=":
		return g.Binary(expr.LessEq, a, b)
	case ">=":
		return g.Binary(expr.LessEq, b, a)
	case "==", "not":
		return g.Binary(expr.Equal, a, b)
	case "!=":
		return g.Binary(expr.Sub, expr.One, g.Binary(expr.Equal, a, b))
	case "&":
		return g.If(a, truth(b), expr.Zero)
	case "|":
		return g.If(a, expr.One, truth(b))
	}
	return g.Binary(expr.Pow, a, b) // ^ or **
}
