package system

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Conservation laws make equilibria and cycles come in families, one for each choice of totals, and
// give each a trivial eigenvalue for each law. The systems below single out the start's totals. They
// keep all the states, in order, and share P with their source. Without laws they are their source.

// AtTotals returns a system whose equilibria are those of s with the totals of start: each
// dependent state's equation gives way to its law. Its solutions in time are not those of s.
// For eigenvalues, pass its Jacobian, or that of s, through [Laws.Reduce].
func (s *System) AtTotals(laws Laws, start []float64) *System {
	if len(laws) == 0 {
		return s
	}
	rates := slices.Clone(s.rates)
	for _, law := range laws {
		rate := s.shortfall(law, start)
		if s.Discrete {
			rate = s.graph.Binary(expr.Add, rate, s.graph.Input(law.Dependent))
		}
		rates[law.Dependent] = rate
	}
	return s.withRates(rates)
}

// DrawnToTotals returns a system that moves as s does at the totals of start, and is drawn to them
// from elsewhere: rate·(total - w·x) is added to each dependent state's formula (Baumgarte's
// stabilisation). Each trivial eigenvalue becomes -rate, or 1 - rate for a map; the others stay.
func (s *System) DrawnToTotals(laws Laws, start []float64, rate float64) *System {
	if len(laws) == 0 {
		return s
	}
	g := s.graph
	rates := slices.Clone(s.rates)
	for _, law := range laws {
		pull := g.Binary(expr.Mul, g.Const(rate), s.shortfall(law, start))
		rates[law.Dependent] = g.Binary(expr.Add, rates[law.Dependent], pull)
	}
	return s.withRates(rates)
}

// shortfall is the formula w·start - w·x.
func (s *System) shortfall(law Law, start []float64) expr.Ref {
	g := s.graph
	sum := g.Const(linalg.Dot(law.Weights, start))
	for i, w := range law.Weights {
		sum = g.Binary(expr.Sub, sum, g.Binary(expr.Mul, g.Const(w), g.Input(i)))
	}
	return sum
}

func (s *System) withRates(rates []expr.Ref) *System {
	other := *s
	other.Factor = make([]bool, s.N)
	other.logRatio = nil
	other.growth = nil
	other.multilinear = nil
	other.useFormulas(rates)
	return &other
}

// Independent lists those of the n states that no law gives.
func (laws Laws) Independent(n int) []int {
	dependent := make([]bool, n)
	for _, law := range laws {
		dependent[law.Dependent] = true
	}
	return Present(dependent)
}

// Reduce turns an n×n Jacobian, or a monodromy matrix, into that of the independent states at fixed
// totals, with n - len(laws) rows: Jᵢⱼ - Σ Jᵢₚ·wⱼ, over the laws w with dependent state p.
// It has all the eigenvalues but the trivial ones.
func (laws Laws) Reduce(jacobian []float64, n int) []float64 {
	independent := laws.Independent(n)
	reduced := make([]float64, 0, len(independent)*len(independent))
	for _, i := range independent {
		for _, j := range independent {
			entry := jacobian[i*n+j]
			for _, law := range laws {
				entry -= jacobian[i*n+law.Dependent] * law.Weights[j]
			}
			reduced = append(reduced, entry)
		}
	}
	return reduced
}
