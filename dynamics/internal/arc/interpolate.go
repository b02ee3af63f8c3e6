package arc

import (
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// The first bracket reaches nearly half a segment each way, unevenly so that symmetry cannot
	// put a sample on the branch point.
	reachBefore = 0.43
	reachAfter  = 0.47
	// The samples lie these shares of the bracket to each side of the secant's zero. The inner two
	// are the next bracket, so it shrinks to 0.3 of its length each round.
	innerSample = 0.15
	outerSample = 0.3
	// narrowestBracket keeps Newton's method well-conditioned; the cubic's error, of the order of
	// its fourth power, is already near rounding.
	narrowestBracket = 6e-4
	// maxNarrowings is twice what the longest segment needs to reach narrowestBracket.
	maxNarrowings = 12
	// interpolationError is the least change that improves on a converged crossing.
	interpolationError = 1e-11
)

// sample is a point of the curve with its margin.
type sample struct {
	z      []float64
	margin float64
}

// Interpolate improves a crossing at which another curve crosses this one. Newton's method is
// ill-conditioned there and may change curves, so this closes in from a safe way to either side,
// and reads the point off a cubic.
func (p *Path) Interpolate(c Crossing, margin func(z []float64) float64) Crossing {
	a, b := p.At(c.Place-reachBefore), p.At(c.Place+reachAfter)
	if a == nil || b == nil {
		return c
	}
	weights := p.solver.Problem.Weights(c.Z)
	var samples []sample
	var before, after sample
	for range maxNarrowings {
		samples = p.sampleRoundZero(a, b, margin)
		if samples == nil {
			return c
		}
		before, after = samples[1], samples[2]
		a, b = before.z, after.z
		if distance(b, a, weights) < narrowestBracket {
			break
		}
	}
	z := inverseInterpolation(samples)
	bracketed := before.margin*after.margin < 0
	improves := !c.Converged || linalg.Distance(z, c.Z, weights) > interpolationError
	if !bracketed || !improves {
		return c
	}
	return Crossing{Place: c.Place, Z: z, Bracket: [2]float64{parameter(z), parameter(z)}, Converged: true}
}

// sampleRoundZero returns four samples in order, two on each side of where the secant through
// a and b puts the margin's zero. It returns nil on failure.
func (p *Path) sampleRoundZero(a, b []float64, margin func(z []float64) float64) []sample {
	atA := margin(a)
	share := atA / (atA - margin(b))
	withinOneChord := share > -1 && share < 2
	if !withinOneChord {
		return nil
	}
	chord := difference(b, a)
	var samples []sample
	for _, offset := range []float64{-outerSample, -innerSample, innerSample, outerSample} {
		z := p.solver.Correct(linalg.Between(a, b, share+offset), chord)
		if z == nil {
			return nil
		}
		samples = append(samples, sample{z, margin(z)})
	}
	return samples
}

// inverseInterpolation returns the point at which the margin m is zero, by Lagrange's formula
// with m as the abscissa: z = Σₖ zₖ Πⱼ mⱼ/(mⱼ - mₖ), over j ≠ k.
func inverseInterpolation(samples []sample) []float64 {
	z := make([]float64, len(samples[0].z))
	for k, s := range samples {
		weight := 1.0
		for j, other := range samples {
			if j != k {
				weight *= other.margin / (other.margin - s.margin)
			}
		}
		z = linalg.Moved(z, weight, s.z)
	}
	return z
}
