package arc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Path is a traced curve. A place on it is a number: i at Points[i], fractions in between.
type Path struct {
	Points [][]float64
	// Corner marks the points on either side of a corner.
	Corner []bool
	Ends   [2]End

	solver *Solver
}

func (p *Path) add(z []float64) { p.Points, p.Corner = append(p.Points, z), append(p.Corner, false) }

// At returns the curve's point at a place, or nil.
func (p *Path) At(place float64) []float64 {
	i := min(max(int(place), 0), len(p.Points)-2)
	if i < 0 {
		return nil
	}
	a, b := p.Points[i], p.Points[i+1]
	switch share := place - float64(i); share {
	case 0:
		return a
	case 1:
		return b
	default:
		return p.solver.Correct(linalg.Between(a, b, share), difference(b, a))
	}
}

// Contains reports whether the solution z lies on the path.
func (p *Path) Contains(z []float64) bool {
	weights := p.solver.Problem.Weights(z)
	for i, a := range p.Points {
		apart := linalg.Distance(a, z, weights)
		if apart < 1e-7 || apart < 0.5 && i+1 < len(p.Points) && p.onSegment(a, p.Points[i+1], z) {
			return true
		}
	}
	return false
}

func (p *Path) onSegment(a, b, z []float64) bool {
	weights := p.solver.Problem.Weights(z)
	if linalg.Distance(a, z, weights) > 2*linalg.Distance(a, b, weights) {
		return false
	}
	chord := difference(b, a)
	share := inner(difference(z, a), chord, weights) / inner(chord, chord, weights)
	foot := linalg.Between(a, b, share)
	if !(share > -0.05 && share < 1.05) || length(difference(z, foot), weights) > 0.2*length(chord, weights) {
		return false
	}
	found := p.solver.Correct(foot, chord)
	if found == nil {
		return false
	}
	// The planes through found and z differ a little, as their weights do; compare across the chord.
	gap := difference(found, z)
	gap = linalg.Moved(gap, -inner(gap, chord, weights)/inner(chord, chord, weights), chord)
	return length(gap, weights) < 1e-6+1e-3*length(chord, weights)
}

// Spectrum measures how far each eigenvalue at a point lies outside the stable region,
// in ascending order. A margin within Noise of zero has no sign.
type Spectrum struct {
	Margins []float64
	Noise   float64
}

func (s Spectrum) sign(k int) float64 {
	if k >= len(s.Margins) || math.Abs(s.Margins[k]) <= s.Noise {
		return 0
	}
	return math.Copysign(1, s.Margins[k])
}

// Crossing is a place where an eigenvalue crosses the boundary of stability.
type Crossing struct {
	Place float64
	Z     []float64
	// Bracket holds the last unknown at the ends of the final bracket.
	Bracket   [2]float64
	Converged bool
}

// Crossings locates each change of sign of a margin along the path. spectra belong to Points.
// Where a margin dips towards zero between points, it looks for a pair of crossings there.
func (p *Path) Crossings(spectra []Spectrum, spectrumAt func(z []float64) Spectrum, tolerance float64) []Crossing {
	var crossings []Crossing
	count := 0
	for _, s := range spectra {
		count = max(count, len(s.Margins))
	}
	for k := range count {
		margin := func(place float64) float64 {
			if z := p.At(place); z != nil {
				if s := spectrumAt(z); k < len(s.Margins) {
					return s.Margins[k]
				}
			}
			return math.NaN()
		}
		locate := func(a, b float64) {
			// Both halves of a complex pair cross together.
			if !slices.ContainsFunc(crossings, func(c Crossing) bool {
				return c.Place > a && c.Place < b && math.Abs(margin(c.Place)) < 1e-6*math.Abs(margin(a)-margin(b))
			}) {
				crossings = append(crossings, p.locate(margin, a, b, tolerance))
			}
		}
		signed := -1 // the last point with a sign, since the last corner
		for i, s := range spectra {
			if len(s.Margins) == 0 || i > 0 && p.Corner[i] && p.Corner[i-1] {
				signed = -1
			}
			if s.sign(k) == 0 {
				continue
			}
			if signed >= 0 && i-signed <= 4 && spectra[signed].sign(k) != s.sign(k) {
				locate(float64(signed), float64(i))
			} else if p.dips(spectra, i, k) {
				if inside, found := linalg.BelowZero(func(place float64) float64 { return s.sign(k)*margin(place) + s.Noise }, float64(i-1), float64(i+1)); found {
					locate(float64(i-1), inside)
					locate(inside, float64(i+1))
				}
			}
			signed = i
		}
	}
	slices.SortFunc(crossings, func(a, b Crossing) int { return int(math.Copysign(1, a.Place-b.Place)) })
	return crossings
}

func (p *Path) dips(spectra []Spectrum, i, k int) bool {
	if i == 0 || i+1 == len(spectra) || p.Corner[i] || spectra[i-1].sign(k) != spectra[i].sign(k) || spectra[i+1].sign(k) != spectra[i].sign(k) {
		return false
	}
	before, here, after := math.Abs(spectra[i-1].Margins[k]), math.Abs(spectra[i].Margins[k]), math.Abs(spectra[i+1].Margins[k])
	return here <= before && here < after && here < 0.6*max(before, after)
}

func (p *Path) locate(margin func(float64) float64, a, b, tolerance float64) Crossing {
	place, width := (a+b)/2, b-a
	if atA, atB := margin(a), margin(b); atA*atB <= 0 {
		place, width = linalg.Root(margin, a, b, atA, atB, tolerance)
	}
	c := Crossing{Place: place, Z: p.At(place), Converged: width <= 1e3*tolerance}
	if c.Z == nil {
		c.Z, c.Converged = p.Points[int(math.Round(place))], false
	}
	last := len(c.Z) - 1
	i := min(int(place), len(p.Points)-2)
	spread := width * math.Abs(p.Points[i+1][last]-p.Points[i][last])
	c.Bracket = [2]float64{c.Z[last] - spread, c.Z[last] + spread}
	return c
}

// Turns reports whether the last unknown reverses at a place: whether the curve folds there.
func (p *Path) Turns(c Crossing) bool {
	last := len(c.Z) - 1
	for _, reach := range []float64{0.03, 0.3} {
		before, after := p.At(c.Place-reach), p.At(c.Place+reach)
		if before != nil && after != nil {
			if product := (before[last] - c.Z[last]) * (after[last] - c.Z[last]); product != 0 {
				return product > 0
			}
		}
	}
	return false
}

// Interpolate improves a crossing at which another curve crosses this one. Newton's method is
// ill-conditioned there and may change curves, so this closes in from a safe way to either side,
// and reads the point off a cubic.
func (p *Path) Interpolate(c Crossing, margin func(z []float64) float64) Crossing {
	const closest = 6e-4
	a, b := p.At(c.Place-0.43), p.At(c.Place+0.47)
	if a == nil || b == nil {
		return c
	}
	weights := p.solver.Problem.Weights(c.Z)
	var points [4][]float64
	var margins [4]float64
	for range 12 {
		chord := difference(b, a)
		share := margin(a) / (margin(a) - margin(b))
		if !(share > -1 && share < 2) {
			return c
		}
		for k, offset := range [4]float64{-0.3, -0.15, 0.15, 0.3} {
			if points[k] = p.solver.Correct(linalg.Between(a, b, share+offset), chord); points[k] == nil {
				return c
			}
			margins[k] = margin(points[k])
		}
		if a, b = points[1], points[2]; length(difference(b, a), weights) < closest {
			break
		}
	}
	z := make([]float64, len(c.Z))
	for k, point := range points { // Lagrange's formula, with the margin as the abscissa
		weight := 1.0
		for j, m := range margins {
			if j != k {
				weight *= m / (m - margins[k])
			}
		}
		z = linalg.Moved(z, weight, point)
	}
	if margins[1]*margins[2] < 0 && (linalg.Distance(z, c.Z, weights) > 1e-11 || !c.Converged) {
		last := z[len(z)-1]
		c.Z, c.Converged, c.Bracket = z, true, [2]float64{last, last}
	}
	return c
}
