package kernel

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// The slots of chainSteps.
const (
	chainStates     = 3
	chainParameters = 6
	stepsLeft       = chainStates + chainParameters
	chainSlots      = stepsLeft + 1
)

// chainSteps takes guarded steps of twelve stages along a food chain, whose states are transform of its slots.
func chainSteps(transform func(g *expr.Graph, u expr.Ref) expr.Ref) Source {
	const stages = 12
	g := expr.NewGraph()
	add := func(a, b expr.Ref) expr.Ref { return g.Binary(expr.Add, a, b) }
	sub := func(a, b expr.Ref) expr.Ref { return g.Binary(expr.Sub, a, b) }
	mul := func(a, b expr.Ref) expr.Ref { return g.Binary(expr.Mul, a, b) }
	parameter := func(i int) expr.Ref { return g.Input(chainStates + i) }
	var slopes [][chainStates]expr.Ref
	advance := func() (u [chainStates]expr.Ref) {
		for i := range u {
			for j, slope := range slopes {
				u[i] = add(u[i], mul(g.Const(1e-4/float64(len(slopes)+j)), slope[i]))
			}
			u[i] = add(u[i], g.Input(i))
		}
		return u
	}
	var rates []expr.Ref
	for range stages {
		u := advance()
		x, y, z := transform(g, u[0]), transform(g, u[1]), transform(g, u[2])
		grazing := g.Binary(expr.Div, mul(parameter(0), x), add(expr.One, mul(parameter(1), x)))
		hunting := g.Binary(expr.Div, mul(parameter(2), y), add(expr.One, mul(parameter(3), y)))
		slope := [chainStates]expr.Ref{
			sub(mul(x, sub(expr.One, x)), mul(grazing, y)),
			sub(mul(y, sub(grazing, parameter(4))), mul(hunting, z)),
			mul(z, sub(hunting, parameter(5))),
		}
		slopes = append(slopes, slope)
		rates = append(rates, slope[:]...)
	}
	left := sub(g.Input(stepsLeft), expr.One)
	block := Block{Assign: []Assignment{{stepsLeft, left}}, Exit: g.Any(g.Suspect(rates), g.Not(left))}
	for i, u := range advance() {
		block.Assign = append(block.Assign, Assignment{i, u})
	}
	return Source{Graph: g, Slots: chainSlots, Routines: []Routine{{Blocks: []Block{block}, Repeat: true}}}
}

func chains() map[string]Source {
	unary := func(op expr.Op) Source {
		return chainSteps(func(g *expr.Graph, u expr.Ref) expr.Ref { return g.Unary(op, u) })
	}
	return map[string]Source{
		"plain": chainSteps(func(_ *expr.Graph, u expr.Ref) expr.Ref { return u }),
		"exp":   unary(expr.Exp),
		"log":   unary(expr.Log),
		"sin":   unary(expr.Sin),
		"pow": chainSteps(func(g *expr.Graph, u expr.Ref) expr.Ref {
			return g.Binary(expr.Pow, u, g.Const(1.3))
		}),
	}
}

func BenchmarkHundredSteps(b *testing.B) {
	for name, source := range chains() {
		run := func(b *testing.B, program *Program) {
			in := program.Instance()
			for b.Loop() {
				copy(in.Memory, []float64{1.8, 1.2, 1.5, 5, 3, 0.1, 2, 0.4, 0.01, 100})
				in.Call(0)
			}
			if in.Memory[stepsLeft] != 0 {
				b.Fatal("the guard stopped the steps")
			}
		}
		b.Run(name+"/compiled", func(b *testing.B) { run(b, mustCompile(b, source)) })
		b.Run(name+"/interpreted", func(b *testing.B) { run(b, mustInterpret(b, source)) })
	}
}

func BenchmarkCompile(b *testing.B) {
	for name, source := range chains() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustCompile(b, source)
			}
		})
	}
}

func BenchmarkInstance(b *testing.B) {
	program := mustCompile(b, Source{Graph: expr.NewGraph(), Slots: 200, Routines: []Routine{{}}})
	b.Run("new", func(b *testing.B) {
		for b.Loop() {
			program.Instance().Call(0)
		}
	})
	b.Run("reused", func(b *testing.B) {
		for b.Loop() {
			program.Instance().Release()
		}
	})
	b.Run("call", func(b *testing.B) {
		in := program.Instance()
		for b.Loop() {
			in.Call(0)
		}
	})
}
