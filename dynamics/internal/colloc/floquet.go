package colloc

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// Collocation's own linearisation gives no sound multipliers: it turns a decay or growth that is too fast for an
// interval into a factor near 1. So the variational equations are solved again along the orbit.

const (
	// largestLog keeps a multiplier, and its square, within floating point.
	largestLog = 345
	// errorPerTolerance bounds a multiplier's error, per unit of ∫|trace| dt where that gives it.
	errorPerTolerance = 0.1
	// errorPerDrift turns the angle by which the flow's own direction is carried wrongly into such a bound.
	errorPerDrift = 10
	// A decay that was not followed leaves less than exp(tinyLog). Below exp(vanishedLog), its error does not matter.
	tinyLog     = -5
	vanishedLog = -36
	// An orbit that is solved to reportedTolerance or better may have its multipliers printed.
	reportedTolerance = 2e-9
)

// Multiplier is a Floquet multiplier of any size.
type Multiplier struct {
	// Log is the logarithm of its modulus, and Unit has modulus one.
	Log  float64
	Unit complex128
	// Invades says that it is the growth of populations that are absent from the orbit.
	Invades bool
}

// Value is the multiplier as a number. Its modulus stops at about 1e150.
func (m Multiplier) Value() complex128 {
	size := math.Exp(min(m.Log, largestLog))
	return complex(real(m.Unit)*size+0, imag(m.Unit)*size+0) // adding 0 turns -0 into 0
}

// Floquet is an orbit's multipliers, largest first, without the trivial ones of the flow and of conservation laws.
type Floquet struct {
	// Multipliers are nil if they could not be computed.
	Multipliers []Multiplier
	// Error estimates that of their logarithms, near the unit circle.
	Error float64
}

// Values are the multipliers as numbers.
func (f Floquet) Values() []complex128 {
	var values []complex128
	for _, m := range f.Multipliers {
		values = append(values, m.Value())
	}
	return values
}

// Floquet computes the multipliers of a solved orbit.
func (p *Problem) Floquet(o *Orbit) Floquet {
	p.use(o)
	var f Floquet
	for _, b := range p.blocks() {
		multipliers, doubt := b.multipliers(o)
		if len(multipliers) != b.across() || math.IsNaN(doubt) {
			return Floquet{}
		}
		f.Multipliers = append(f.Multipliers, multipliers...)
		f.Error = max(f.Error, doubt)
	}
	slices.SortStableFunc(f.Multipliers, func(a, b Multiplier) int { return cmp.Compare(b.Log, a.Log) })
	return f
}

// block is a set of states that has multipliers of its own: those present, or those absent.
type block struct {
	*Problem
	states  []int
	invades bool
	// ownLaws each take one trivial multiplier from the block.
	ownLaws system.Laws
}

// blocks are those that have a multiplier.
func (p *Problem) blocks() []block {
	present, absent := block{Problem: p}, block{Problem: p, invades: true}
	for i, gone := range p.absent {
		if gone {
			absent.states = append(absent.states, i)
		} else {
			present.states = append(present.states, i)
		}
	}
	for _, law := range p.laws {
		if linalg.MaxAbs(present.part(law.Weights)) > 0 {
			present.ownLaws = append(present.ownLaws, law)
		} else {
			absent.ownLaws = append(absent.ownLaws, law)
		}
	}
	return slices.DeleteFunc([]block{present, absent}, func(b block) bool { return b.across() <= 0 })
}

// across counts the block's multipliers.
func (b block) across() int {
	count := len(b.states) - len(b.ownLaws)
	if !b.invades {
		count--
	}
	return count
}

// part returns the block's entries of a vector.
func (b block) part(v []float64) []float64 {
	entries := make([]float64, len(b.states))
	for k, i := range b.states {
		entries[k] = v[i]
	}
	return entries
}

// multipliers returns the block's, and their error. Liouville's formula gives their product, ln ∏μ = ∫ trace J dt.
// That is all it takes for one multiplier. Of several it gives the least, whose decay may have been too fast to follow.
func (b block) multipliers(o *Orbit) (multipliers []Multiplier, doubt float64) {
	product, variation := b.liouville(o)
	if math.IsNaN(product) {
		return nil, 0
	}
	if b.across() == 1 {
		only := Multiplier{Log: product, Unit: 1, Invades: b.invades}
		return []Multiplier{only}, errorPerTolerance * o.tolerance * (1 + variation)
	}
	cuts, ok := b.subdivide(o)
	if !ok {
		return nil, 0
	}
	multipliers, doubt = b.variations(o, cuts.damping)
	if !cuts.skipsDecay || multipliers == nil {
		return multipliers, doubt
	}
	// Less damping can only make a multiplier too large. On a branch, it is enough that all are tiny.
	vanished := float64(vanishedLog)
	if o.tolerance > reportedTolerance {
		vanished = tinyLog
	}
	for factor := 2; cuts.growth > mostUnbalancedGrowth && multipliers[len(multipliers)-1].Log > vanished; factor *= 4 {
		parts, follows := cuts.finer(factor)
		coarser := multipliers
		multipliers, doubt = b.variations(o, parts)
		if multipliers == nil || follows {
			return multipliers, doubt
		}
		if agree(multipliers, coarser) {
			break
		}
	}
	mendLeast(multipliers, product)
	return multipliers, doubt
}

// variations returns the multipliers, least first, from the variational equations on so many parts of each interval.
// They are nil if the parts are too many.
func (b block) variations(o *Orbit, parts []int) (multipliers []Multiplier, doubt float64) {
	total := 0
	for _, count := range parts {
		total += count
	}
	if total > min(mostParts, b.FloquetWork) {
		return nil, 0
	}
	factors, drift := b.transport(o, parts)
	multipliers = productEigenvalues(factors, b.across())
	for k := range multipliers {
		multipliers[k].Invades = b.invades
	}
	slices.SortStableFunc(multipliers, func(a, b Multiplier) int { return cmp.Compare(a.Log, b.Log) })
	return multipliers, errorPerTolerance*o.tolerance + errorPerDrift*drift
}

// agree reports whether two results for the same multipliers differ only in the least, which must be tiny in both.
func agree(multipliers, others []Multiplier) bool {
	const slack = 1e-2 // of a logarithm: far less than any change in the damping makes
	if len(others) != len(multipliers) || max(multipliers[0].Log, others[0].Log) > tinyLog {
		return false
	}
	for k := 1; k < len(multipliers); k++ {
		tiny := max(multipliers[k].Log, others[k].Log) < vanishedLog
		if !tiny && math.Abs(multipliers[k].Log-others[k].Log) > slack {
			return false
		}
	}
	return true
}

// mendLeast gives the least multiplier the size that makes the logarithm of their product right, if it is tiny.
func mendLeast(multipliers []Multiplier, product float64) {
	least := &multipliers[0]
	if least.Log > tinyLog || imag(least.Unit) != 0 {
		return
	}
	least.Log = product
	turn := complex(1, 0)
	for _, other := range multipliers[1:] {
		least.Log -= other.Log
		turn *= other.Unit
	}
	least.Log = min(least.Log, tinyLog)
	least.Unit = complex(math.Copysign(1, real(turn)), 0)
}

// liouville returns ∫ trace J dt with the jumps' share, and ∫ |trace J| dt. The first is NaN on failure.
func (b block) liouville(o *Orbit) (integral, variation float64) {
	for j := range o.Intervals() {
		if b.ctx.Err() != nil {
			return math.NaN(), 0
		}
		h := o.duration(j)
		for stage := 1; stage <= degree; stage++ {
			if !b.linearize(o.node(j, stage)) {
				return math.NaN(), 0
			}
			trace := 0.0
			for _, i := range b.states {
				trace += b.jacobian[i*(b.n+b.free)+i]
			}
			integral += h * b.gauss.quadrature[stage] * trace
			variation += h * b.gauss.quadrature[stage] * math.Abs(trace)
		}
	}
	for _, held := range o.jumps {
		if !b.invades && b.spend() {
			c := b.crossingAt(o, held)
			integral += math.Log(linalg.Dot(c.gradient, c.after) / linalg.Dot(c.gradient, c.before))
		}
	}
	return integral, variation
}
