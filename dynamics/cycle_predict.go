package dynamics

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Each of Newton's steps integrates the whole cycle. Continuation guesses along straight lines, so a trace
// takes the first step from a curve through the cycles that it knows, which saves about one step in three.
const (
	// These many cycles make a cubic. A higher degree gains little, as the cycles' phases drift unevenly.
	earlierCycles     = 2
	surroundingCycles = 4
	// mostBend is how far a prediction may lie from the straight guess, as a share of the step.
	// Continuation would refuse a cycle that lay further off.
	mostBend = 0.2
	// leastSpacing is the share of its distance from the guess by which a cycle must stand apart from the
	// others in a polynomial, which would otherwise magnify their errors beyond use.
	leastSpacing = 0.05
	// reusedDefect is the most defect with which the shots of Newton's last step stand for those of its result.
	// The multipliers then have the five digits of a branch's other figures.
	reusedDefect = 1e-5
)

// Weights implements arc.Problem.
func (t *cycleTrace) Weights(z []float64) []float64 { return t.shooting.Weights(z) }

// Linearize implements arc.Problem. A step from the prediction that is within Newton's tolerance needs
// no second integration to confirm it.
func (t *cycleTrace) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	if t.isTooCostly() || !t.shootFor(z, anchor) {
		return nil, nil, false
	}
	return t.shooting.Extrapolate(z, anchor)
}

func (t *cycleTrace) shootFor(z, anchor []float64) bool {
	if firstStep := slices.Equal(z, anchor); !firstStep {
		return t.shooting.ShotDistance(z) <= t.Tolerance || t.shooting.Shoot(z)
	}
	if t.predict != nil {
		if better := t.predict(z); better != nil {
			return t.shooting.Shoot(better)
		}
	}
	return t.shooting.Cover(z)
}

// multipliersOfSolved is multipliersAt for the cycle that Newton's method has just found.
func (t *cycleTrace) multipliersOfSolved(z []float64) (multipliers []complex128, noise float64) {
	if t.shooting.ShotDistance(z) <= t.Tolerance && t.shooting.Defect() < reusedDefect {
		return lastMultipliers(t.shooting)
	}
	return multipliersAt(t.shooting, z)
}

// extrapolate predicts the next cycle of a branch from a guess on the tangent at the last one. At a distance s
// along that tangent, the branch lies s²·q(s) off it, and q is a polynomial through the cycles before.
func (t *cycleTrace) extrapolate(guess []float64) []float64 {
	if len(t.visits) == 0 {
		return nil
	}
	last := t.visits[len(t.visits)-1]
	tangent := chord{from: last.z, to: guess, weights: t.Weights(guess)}
	var bends []knot
	nearest := 0.0
	for v := last.previous; v != nil && len(bends) < earlierCycles; v = v.previous {
		s := tangent.share(v.z)
		if !(s < nearest-leastSpacing) {
			break
		}
		nearest = s
		bend := linalg.Moved(v.z, -1, linalg.Between(last.z, guess, s))
		floats.Scale(1/(s*s), bend)
		bends = append(bends, knot{at: s, value: bend})
	}
	if len(bends) == 0 {
		return nil
	}
	return tangent.ifNear(linalg.Moved(guess, 1, lagrange(bends, 1)), guess)
}

// knownCycles are the solved cycles of one branch, between which others are sought.
type knownCycles struct {
	shooting *flow.Shooting
	points   [][]float64
	// between has the cycles found between each point and the next.
	between [][][]float64
}

func newKnownCycles(shooting *flow.Shooting, points [][]float64) *knownCycles {
	return &knownCycles{shooting: shooting, points: points, between: make([][][]float64, len(points))}
}

// segmentOf returns the index of the point after which z lies: where it makes the least detour.
func (k *knownCycles) segmentOf(z, weights []float64) int {
	best := 0
	least := math.Inf(1)
	fromEnd := linalg.Distance(k.points[0], z, weights)
	for i, end := range k.points[1:] {
		fromStart := fromEnd
		fromEnd = linalg.Distance(end, z, weights)
		detour := fromStart + fromEnd - linalg.Distance(k.points[i], end, weights)
		if detour < least {
			best = i
			least = detour
		}
	}
	return best
}

func (k *knownCycles) add(z []float64) {
	i := k.segmentOf(z, k.shooting.Weights(z))
	k.between[i] = append(k.between[i], z)
}

// interpolate predicts the cycle beside a guess on a chord of the branch, from the nearest that are known.
func (k *knownCycles) interpolate(guess []float64) []float64 {
	if len(k.points) < 2 {
		return nil
	}
	weights := k.shooting.Weights(guess)
	i := k.segmentOf(guess, weights)
	line := chord{from: k.points[i], to: k.points[i+1], weights: weights}
	here := line.share(guess)
	var candidates []knot
	for _, z := range slices.Concat(k.points[max(i-1, 0):min(i+3, len(k.points))], k.between[i]) {
		candidates = append(candidates, knot{at: line.share(z) - here, value: z})
	}
	slices.SortFunc(candidates, func(a, b knot) int { return cmp.Compare(math.Abs(a.at), math.Abs(b.at)) })
	var knots []knot
	for _, c := range candidates {
		crowds := func(other knot) bool { return math.Abs(c.at-other.at) <= leastSpacing*math.Abs(c.at) }
		if len(knots) < surroundingCycles && !slices.ContainsFunc(knots, crowds) {
			knots = append(knots, c)
		}
	}
	return line.ifNear(lagrange(knots, 0), guess)
}

// chord is a straight line from one set of unknowns to another, in weighted units.
type chord struct{ from, to, weights []float64 }

// share is how far along the chord z lies: 0 at its start and 1 at its end.
func (c chord) share(z []float64) float64 {
	var along, square float64
	for i, weight := range c.weights {
		direction := (c.to[i] - c.from[i]) / weight
		along += direction * (z[i] - c.from[i]) / weight
		square += direction * direction
	}
	return along / square
}

// ifNear returns a prediction, or nil if it lies too far from the guess on the chord to be believed.
func (c chord) ifNear(prediction, guess []float64) []float64 {
	if linalg.Distance(prediction, guess, c.weights) < mostBend*linalg.Distance(c.from, c.to, c.weights) {
		return prediction
	}
	return nil
}

// knot is a vector's value at one abscissa.
type knot struct {
	at    float64
	value []float64
}

// lagrange evaluates the polynomial through the knots: Σₖ valueₖ Πⱼ (x - atⱼ)/(atₖ - atⱼ), over j ≠ k.
func lagrange(knots []knot, x float64) []float64 {
	sum := make([]float64, len(knots[0].value))
	for k, this := range knots {
		weight := 1.0
		for j, other := range knots {
			if j != k {
				weight *= (x - other.at) / (this.at - other.at)
			}
		}
		floats.AddScaled(sum, weight, this.value)
	}
	return sum
}
