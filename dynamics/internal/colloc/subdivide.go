package colloc

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// radauError times z⁸ is the error of Radau's factor for the growth exp(z).
	radauError = 7e-7
	// dampingParts of an interval damp a decay that they cannot follow by 1e-4 or more.
	dampingParts = 3
	// An orbit that repels by more than exp(mostUnbalancedGrowth) on its stiff intervals may be a canard. Its
	// stability is then the balance of that growth and the decay, which is followed in parts of exp(canardExponent).
	mostUnbalancedGrowth = 10
	canardExponent       = 2
	// mostParts takes a tenth of a second.
	mostParts = 40_000
)

// subdivision says into how many parts each interval is cut for the variational equations.
type subdivision struct {
	// damping only damps a decay that leaves next to nothing of a perturbation within one interval.
	// following follows it.
	damping, following []int
	// skipsDecay says that there is such a decay.
	skipsDecay bool
	// growth is the logarithm of the most that a perturbation can grow on the stiff intervals.
	growth float64
}

func (b block) subdivide(o *Orbit) (subdivision, bool) {
	exponent := min(canardExponent, math.Pow(max(o.tolerance, radauError*radauError)/radauError, 1.0/(2*degree)))
	count := func(reach float64) int { return max(1, int(math.Ceil(min(reach, mostParts)))) }
	var s subdivision
	v := make([]float64, b.n)
	for j := range o.Intervals() {
		b.valueAt(o, j, 0.5, v)
		if b.ctx.Err() != nil || !b.linearize(v) {
			return s, false
		}
		h := o.duration(j)
		jacobian := linalg.Submatrix(b.jacobian, b.n+b.free, b.states)
		reach := h * spectralSize(jacobian, len(b.states))
		damping := count(reach / exponent)
		following := damping
		if damping > dampingParts {
			rates := ratesOver(h, linalg.Eigenvalues(jacobian, len(b.states)), math.Log(o.tolerance)/2)
			s.growth += rates.growth
			damping = max(dampingParts, count(rates.lasting/exponent))
			following = damping
			if rates.spent {
				s.skipsDecay = true
				following = max(damping, count(reach/canardExponent))
			}
		}
		s.damping = append(s.damping, damping)
		s.following = append(s.following, following)
	}
	return s, true
}

// finer returns parts that damp a factor more, and whether they follow every decay.
func (s subdivision) finer(factor int) (parts []int, follows bool) {
	for j, count := range s.damping {
		parts = append(parts, min(factor*count, s.following[j]))
	}
	return parts, slices.Equal(parts, s.following)
}

// intervalRates are exponents of growth and decay over one interval.
type intervalRates struct {
	// spent says that a perturbation decays to next to nothing, and lasting is the largest modulus of the others.
	spent   bool
	lasting float64
	growth  float64
}

// ratesOver sorts the eigenvalues by whether they decay by more than exp(spentLog) in the time h.
func ratesOver(h float64, eigenvalues []complex128, spentLog float64) intervalRates {
	var r intervalRates
	for _, value := range eigenvalues {
		r.growth = max(r.growth, h*real(value))
		if h*real(value) < spentLog && math.Abs(imag(value)) < -real(value) {
			r.spent = true
		} else {
			r.lasting = max(r.lasting, h*cmplx.Abs(value))
		}
	}
	return r
}

// spectralSize estimates the largest modulus of an eigenvalue as √Σ|aᵢⱼ·aⱼᵢ|, which no change of units alters.
func spectralSize(a []float64, n int) float64 {
	sum := 0.0
	for i := range n {
		for j := range n {
			sum += math.Abs(a[i*n+j] * a[j*n+i])
		}
	}
	return math.Sqrt(sum)
}
