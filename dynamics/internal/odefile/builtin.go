package odefile

import "github.com/nullcline/nullcline/dynamics/internal/expr"

// builtIn is a function of the language. Those with op 0 are built from others in apply.
type builtIn struct {
	name  string
	arity int
	op    expr.Op
}

func builtIns() []builtIn {
	return []builtIn{
		{"exp", 1, expr.Exp}, {"ln", 1, expr.Log}, {"log", 1, expr.Log}, {"sqrt", 1, expr.Sqrt},
		{"sin", 1, expr.Sin}, {"cos", 1, expr.Cos}, {"tan", 1, expr.Tan},
		{"asin", 1, expr.Asin}, {"acos", 1, expr.Acos}, {"atan", 1, expr.Atan}, {"atan2", 2, expr.Atan2},
		{"sinh", 1, expr.Sinh}, {"cosh", 1, expr.Cosh}, {"tanh", 1, expr.Tanh},
		{"erf", 1, expr.Erf}, {"erfc", 1, expr.Erfc}, {"lgamma", 1, expr.Lgamma},
		{"besselj", 2, expr.BesselJ}, {"bessely", 2, expr.BesselY}, {"besseli", 2, expr.BesselI},
		{"flr", 1, expr.Floor}, {"mod", 2, expr.Mod},
		{"log10", 1, 0}, {"abs", 1, 0}, {"heav", 1, 0}, {"sign", 1, 0}, {"ceil", 1, 0}, {"min", 2, 0}, {"max", 2, 0},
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
	a, b := args[0], args[len(args)-1]
	less := func(a, b expr.Ref) expr.Ref { return g.Binary(expr.Less, a, b) }
	switch f.name {
	case "log10":
		return g.Binary(expr.Div, g.Unary(expr.Log, a), g.Unary(expr.Log, g.Const(10)))
	case "abs":
		return g.If(less(a, expr.Zero), g.Unary(expr.Neg, a), a)
	case "heav":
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

func operator(g *expr.Graph, op string, args []expr.Ref) expr.Ref {
	a, b := args[0], args[len(args)-1]
	if len(args) == 1 {
		a = expr.Zero
	}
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
	return g.Binary(expr.Pow, a, b)
}

// unsupportedFunction names the feature behind one of XPPAUT's functions that we lack.
func unsupportedFunction(name string) string {
	switch name {
	case "delay", "del_shft":
		return "delays"
	case "ran", "normal", "poisson":
		return "noise terms (" + name + ")"
	case "sum", "shift", "ishift":
		return "arrays (" + name + ")"
	}
	return ""
}
