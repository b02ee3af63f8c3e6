package delay

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// A polynomial follows exp(λθ) over a lag once its degree passes |λ|·lag/2. nodesPerPhase and spareNodes
	// add enough to that for six digits or more, from which Newton's method goes on.
	nodesPerPhase = 0.7
	spareNodes    = 9
	// leastSpareNodes leave three digits, which still put Newton's method beside each root.
	leastSpareNodes = 4
	// mostUnknowns bounds the collocation, whose eigenvalues then take about a tenth of a second.
	mostUnknowns = 260
	// leastNodes still give the slowest roots, where there are too many delayed states for more.
	leastNodes = 3
	// Below negligiblePhase, the product of the lag and the rates, rounding would spoil the collocation,
	// and the roots are those without the lag but for a small correction.
	negligiblePhase = 1e-6
	// refinedShare of the distance between roots is as far as a true eigenvalue of the collocation can be off.
	refinedShare = 0.02
	// Roots further left than fastestShare times the rates are left out: they only say that the lag is short.
	fastestShare = 20
)

// Spectrum is the rightmost characteristic roots, or for a map the largest.
type Spectrum struct {
	// Roots begin with the least stable. Of a pair, the upper one comes first.
	Roots []complex128
	// Complete says that no unstable root can have been missed.
	Complete bool
	// Rate is the size of the fastest coupling, to whose rounding the roots are right.
	Rate float64
	// Work counts the multiplications, roughly.
	Work int64
}

// Rightmost finds count roots or, to complete a pair, one more. There may be fewer.
// They are nil if the eigenvalues could not be computed.
//
// They are the eigenvalues of the generator of the solutions, collocated at Chebyshev points (Breda, Maset and
// Vermiglio, SIAM J. Sci. Comput. 27, 2005), and refined on det Δ. The points suffice for a disc that provably
// holds all roots with Re λ ≥ edge.
func (l *Linear) Rightmost(count int, edge float64) Spectrum {
	s := Spectrum{Complete: true}
	for _, block := range l.blocks() {
		if !block.addRoots(&s, count, edge) {
			return Spectrum{Work: s.Work}
		}
	}
	s.Roots = l.leastStable(s.Roots, count)
	return s
}

// leastStable sorts roots, and keeps count of them without parting a pair.
func (l *Linear) leastStable(roots []complex128, count int) []complex128 {
	growth := func(root complex128) float64 {
		if l.Discrete {
			return cmplx.Abs(root)
		}
		return real(root)
	}
	slices.SortFunc(roots, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(growth(b), growth(a)), cmp.Compare(imag(b), imag(a)))
	})
	return Leading(roots, count)
}

// Leading returns the first count roots, and any more that complete their pairs.
func Leading(roots []complex128, count int) []complex128 {
	unpaired := 0
	for k, root := range roots {
		if k >= count && unpaired == 0 {
			return roots[:k]
		}
		unpaired += cmp.Compare(imag(root), 0)
	}
	return roots
}

// addRoots adds those of an irreducible block, and reports whether it could.
func (l *Linear) addRoots(s *Spectrum, count int, edge float64) bool {
	rate := l.rate()
	s.Rate = max(s.Rate, rate)
	if len(l.Delayed) == 0 {
		roots := linalg.CarefulEigenvalues(l.Present, l.N)
		s.Roots = append(s.Roots, roots...)
		s.Work += eigenvalueWork(l.N)
		return roots != nil
	}
	if l.Discrete {
		roots := l.mapRoots(s)
		s.Roots = append(s.Roots, roots...)
		return roots != nil
	}
	lag := l.longestLag()
	guesses, resolved := l.guesses(s, rate, edge)
	found := 0
	for _, guess := range l.leastStable(guesses, len(guesses)) {
		if imag(guess) < 0 || cmplx.Abs(guess) > 2*resolved {
			continue
		}
		if found >= count || found >= l.N && real(guess) < -fastestShare*rate {
			break
		}
		root, converged := l.refine(guess, refinedShare/lag, rate)
		s.Work += eigenvalueWork(l.N)
		if !converged && cmplx.Abs(guess) > resolved { // otherwise it is nearly multiple, and right as it is
			continue
		}
		s.Roots = append(s.Roots, root)
		found++
		if imag(guess) > 0 {
			s.Roots = append(s.Roots, cmplx.Conj(root))
			found++
		}
	}
	return found > 0
}

func eigenvalueWork(n int) int64 { return 10 * int64(n) * int64(n) * int64(n) }

// rate is the fastest of the couplings of a state with itself, or back through another.
func (l *Linear) rate() float64 {
	sizes := make([]float64, len(l.Present))
	for k, slope := range l.Present {
		sizes[k] = math.Abs(slope)
	}
	for _, c := range l.Delayed {
		sizes[c.Row*l.N+c.Column] += math.Abs(c.Slope)
	}
	rate := 0.0
	for i := range l.N {
		for j := range i + 1 {
			rate = max(rate, math.Sqrt(sizes[i*l.N+j])*math.Sqrt(sizes[j*l.N+i]))
		}
	}
	if rate == 0 && l.N > 1 && !l.Discrete { // a ring of three states or more
		return l.radius(0)
	}
	return rate
}

// guesses are eigenvalues of the collocation. Those of a modulus up to resolved are certainly roots.
func (l *Linear) guesses(s *Spectrum, rate, edge float64) (guesses []complex128, resolved float64) {
	lag := l.longestLag()
	radius := l.radius(0)
	if max(rate, radius)*lag < negligiblePhase {
		s.Work += eigenvalueWork(l.N)
		return linalg.CarefulEigenvalues(l.undelayed(), l.N), math.Inf(1)
	}
	reach := l.reach()
	delayed := 0
	for _, longest := range reach {
		if longest > 0 {
			delayed++
		}
	}
	most := float64((mostUnknowns - l.N) / delayed)
	if most < leastNodes {
		return nil, 0
	}
	nodesFor := func(radius float64) float64 { return math.Ceil(nodesPerPhase*radius*lag) + spareNodes }
	nodes := nodesFor(radius)
	s.Complete = s.Complete && nodes-spareNodes+leastSpareNodes <= most
	if edge < 0 {
		if wider := nodesFor(l.radius(edge) - edge); wider > nodes {
			nodes = min(wider, 2*nodes) // the stability does not hang on these
		}
	}
	nodes = min(nodes, most)
	generator, unknowns := l.generator(reach, int(nodes))
	s.Work += eigenvalueWork(unknowns)
	return linalg.Eigenvalues(generator, unknowns), max(nodes/2, (nodes-spareNodes)/nodesPerPhase) / lag
}

// reach is each state's longest lag.
func (l *Linear) reach() []float64 {
	reach := make([]float64, l.N)
	for _, c := range l.Delayed {
		reach[c.Column] = max(reach[c.Column], c.Lag)
	}
	return reach
}

// generator is the matrix of d/dt on the present states, followed by each delayed state's values at
// Chebyshev points of its past.
func (l *Linear) generator(reach []float64, nodes int) (a []float64, unknowns int) {
	first := make([]int, l.N)
	unknowns = l.N
	for i, longest := range reach {
		first[i] = unknowns
		if longest > 0 {
			unknowns += nodes
		}
	}
	index := func(state, node int) int {
		if node == 0 {
			return state
		}
		return first[state] + node - 1
	}
	a = make([]float64, unknowns*unknowns)
	grid := newChebyshev(nodes)
	for i, longest := range reach {
		copy(a[i*unknowns:], l.Present[i*l.N:(i+1)*l.N])
		for row := 1; row <= nodes && longest > 0; row++ {
			for node, slope := range grid.slopes(row) {
				a[index(i, row)*unknowns+index(i, node)] = -slope / longest
			}
		}
	}
	for _, c := range l.Delayed {
		for node, weight := range grid.values(c.Lag / reach[c.Column]) {
			a[c.Row*unknowns+index(c.Column, node)] += c.Slope * weight
		}
	}
	return a, unknowns
}

// mapRoots are the eigenvalues of the map whose state includes the earlier values.
func (l *Linear) mapRoots(s *Spectrum) []complex128 {
	first := make([]int, l.N)
	unknowns := l.N
	reach := l.reach()
	for i, longest := range reach {
		if float64(unknowns)+longest > mostUnknowns {
			return nil
		}
		first[i] = unknowns
		unknowns += int(longest)
	}
	a := make([]float64, unknowns*unknowns)
	for i, longest := range reach {
		copy(a[i*unknowns:], l.Present[i*l.N:(i+1)*l.N])
		source := i
		for row := first[i]; row < first[i]+int(longest); row++ {
			a[row*unknowns+source] = 1
			source = row
		}
	}
	for _, c := range l.Delayed {
		a[c.Row*unknowns+first[c.Column]+int(c.Lag)-1] += c.Slope
	}
	s.Work += eigenvalueWork(unknowns)
	return linalg.Eigenvalues(a, unknowns)
}
