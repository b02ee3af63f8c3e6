package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// addPoint records a point unless another branch through it already has.
func (c *continuation) addPoint(p Bifurcation) {
	weight := c.Sweep.weight(p.Value)
	outside := p.Value < c.Sweep.Min-sweepEdgeSlack*weight || p.Value > c.Sweep.Max+sweepEdgeSlack*weight
	// With nothing on its other side, the edge of the domain is no bifurcation.
	if outside || c.nearDomainEdge(p.Value, sameValue*weight) {
		return
	}
	p.Value = c.Sweep.tidy(p.Value)
	p.Negative = c.isNegative(p.State, p.Value)
	i := slices.IndexFunc(c.Points, func(known Bifurcation) bool { return c.samePoint(known, p, sameValue*weight) })
	switch {
	case i < 0:
		c.Points = append(c.Points, p)
	case p.supersedes(c.Points[i]):
		c.Points[i] = p
	}
}

func (c *continuation) nearDomainEdge(value, tolerance float64) bool {
	domain := c.model.file.Parameters[c.Sweep.Parameter].Domain
	return domain != nil && min(value-domain.Min, domain.Max-value) < tolerance
}

// samePoint reports whether p is the known bifurcation, seen from another branch.
func (c *continuation) samePoint(known, p Bifurcation, tolerance float64) bool {
	compatible := known.Kind == p.Kind || known.Kind.steadyRank() > 0 && p.Kind.steadyRank() > 0
	widestBracket := max(known.Bracket.Max-known.Bracket.Min, p.Bracket.Max-p.Bracket.Min)
	near := math.Abs(known.Value-p.Value) < tolerance+widestBracket
	if !compatible || !near || known.Period != p.Period {
		return false
	}
	if p.Period > 0 {
		return true // the states may be different points of one orbit
	}
	return linalg.Distance(known.State, p.State, unitsAt(p.State, c.sizes)) < sameState
}

// unitsAt are the states' usual sizes, or their own at x where those are larger.
func unitsAt(x, sizes []float64) []float64 {
	units := make([]float64, len(x))
	for i, v := range x {
		units[i] = max(math.Abs(v), sizes[i])
	}
	return units
}

// steadyRank orders the steady-state bifurcations, which can pass for one another, by how much
// evidence each takes: seen from its turning branch, a pitchfork looks like a fold. Other kinds have 0.
func (k PointKind) steadyRank() int {
	switch k {
	case Fold:
		return 1
	case Undetermined:
		return 2
	case Transcritical:
		return 3
	case Pitchfork:
		return 4
	}
	return 0
}

// supersedes reports whether p is a better account of a steady-state bifurcation than the known one.
func (p Bifurcation) supersedes(known Bifurcation) bool {
	switch {
	case p.Kind.steadyRank() == 0:
		return false
	case p.Converged != known.Converged:
		return p.Converged
	}
	return p.Kind.steadyRank() > known.Kind.steadyRank()
}
