package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// besidePole is the share of a step from a singular node at which the first Lyapunov coefficient is read too,
// so that a zero is not hidden by a pole in the same step.
const besidePole = 1e-2

// lyapunovReading is the first Lyapunov coefficient at a node. Its noise is what cancellation leaves of its terms,
// or what the node's own error changes, so that a coefficient that vanishes all along the curve has no sign.
func (t *curveTrace) lyapunovReading(n curveNode) reading {
	values := t.eigenvalues(n.z)
	pair := nearestPair(values, t.system.Discrete, t.frequency)
	if n.singular || pair.frequencySquared <= 0 {
		return reading{value: math.NaN()}
	}
	root := complex(real(values[pair.first]), math.Abs(imag(values[pair.first])))
	b := tracedBranch{fixedPoints: t.fixedPoints, delays: t.delays}
	coefficient, size := b.cubicCoefficient(n.z, root)
	nudge := t.Weights(n.z)
	for j := range nudge {
		nudge[j] *= math.Cos(float64(j + 1)) // in no direction that a model is likely to prefer
	}
	beside, _ := b.cubicCoefficient(linalg.Moved(n.z, locatedValueError, nudge), root)
	return reading{value: coefficient, noise: max(cancelledCoefficient*size, math.Abs(beside-coefficient))}
}

func (r reading) criticality() Criticality {
	switch {
	case !linalg.Finite([]float64{r.value, r.noise}):
		return UnknownCriticality
	case r.sign() < 0:
		return Supercritical
	case r.sign() > 0:
		return Subcritical
	}
	return Degenerate
}

// judgeCriticality gives each node its criticality, and returns the zeros of the coefficient, which become nodes.
func (t *curveTrace) judgeCriticality() []testZero {
	t.flankPoles()
	readings := t.readAll(t.lyapunovReading, t.nodes)
	var found []testZero
	first := 0
	for i := range len(t.nodes) + 1 {
		if i == len(t.nodes) || t.nodes[i].singular {
			found = append(found, t.zeros(t.lyapunovReading, t.nodes[first:i], readings[first:i])...)
			first = i + 1
		}
	}
	for i := range t.nodes {
		t.nodes[i].criticality = readings[t.judgeOf(i, readings)].criticality()
	}
	for i := range found {
		found[i].criticality = Degenerate
		found[i].pinned = true
		t.insert(found[i].curveNode)
	}
	return found
}

// judgeOf returns the node whose reading holds for node i. Where the normal form breaks down, as at the curve's end,
// that is the nearest one with a sign, if it is next to it or too near to be told apart.
func (t *curveTrace) judgeOf(i int, readings []reading) int {
	for gap := range t.nodes {
		for _, j := range []int{i - gap, i + gap} {
			if j < 0 || j >= len(t.nodes) {
				continue
			}
			isNear := gap <= 1 || t.chord(t.nodes[i], t.nodes[j]).length() < leastOverlap
			if isNear && readings[j].sign() != 0 {
				return j
			}
		}
	}
	if readings[i].criticality() == UnknownCriticality {
		return max(i-1, 1-i)
	}
	return i
}

// flankPoles adds a node close to each side of the singular ones.
func (t *curveTrace) flankPoles() {
	first, last := t.nodes[0].place, t.nodes[len(t.nodes)-1].place
	for _, n := range slices.Clone(t.nodes) {
		for _, place := range []float64{n.place - besidePole, n.place + besidePole} {
			if !n.singular || place <= first || place >= last {
				continue
			}
			if flank := t.nodeAt(place); flank.z != nil {
				t.insert(flank)
			}
		}
	}
}
