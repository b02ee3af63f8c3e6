package study

import (
	"reflect"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/paper"
)

// These functions estimate the bytes that each kind of answer holds.

// entryOverhead covers an entry, its channels and its places in the table and the cache.
const entryOverhead = 800

func (r request) size() int { return entryOverhead + len(r.subject) + len(r.values) }

// flat is the size of a slice, without what its elements point to.
func flat[T any](items []T) int { return cap(items) * int(reflect.TypeFor[T]().Size()) }

// deep is the size of a slice, with what each element points to.
func deep[T any](items []T, pointedTo func(T) int) int {
	size := flat(items)
	for _, item := range items {
		size += pointedTo(item)
	}
	return size
}

func pointsSize(points [][]float64) int { return deep(points, flat[float64]) }

func trajectorySize(t *dynamics.Trajectory) int { return flat(t.Times) + pointsSize(t.Series) }

func equilibriaSize(found *dynamics.Equilibria) int {
	points := deep(found.Points, func(e dynamics.Equilibrium) int { return flat(e.State) + flat(e.Eigenvalues) })
	return points + deep(found.Sets, func(set dynamics.EquilibriumSet) int { return pointsSize(set.Points) })
}

func fieldSize(f *Field) int {
	return deep(f.Arrows, flat[Arrow]) + flat(f.Nullclines[0]) + flat(f.Nullclines[1]) + flat(f.Graph)
}

func portraitSize(p *Portrait) int { return deep(p.Runs, pointsSize) }

func outcomeSize(o dynamics.Outcome) int { return flat(o.State) + flat(o.Extinct) + len(o.Reason) }

func cycleListSize(cycles []dynamics.Cycle) int {
	return deep(cycles, func(c dynamics.Cycle) int {
		return flat(c.Multipliers) + flat(c.Min) + flat(c.Max) + flat(c.LogMin) + flat(c.Peaks) + pointsSize(c.Points)
	})
}

func cyclesSize(c *dynamics.Cycles) int { return cycleListSize(c.Cycles) }

func diagramSize(d *dynamics.Diagram) int {
	return flat(d.Points) + deep(d.Branches, func(b dynamics.Branch) int {
		return deep(b.Points, func(p dynamics.BranchPoint) int { return flat(p.State) })
	})
}

func cycleDiagramSize(d *dynamics.CycleDiagram) int {
	// A branch also hides the unknowns that each cycle was solved for, which take about as much again.
	branches := deep(d.Branches, func(b dynamics.CycleBranch) int { return 2 * cycleListSize(b.Cycles) })
	return branches + deep(d.Branches, meshesSize) + deep(d.Points, loopSize)
}

// meshesSize is what a branch hides if its cycles were collocated: every eighth, with a direction, on a mesh of
// some forty intervals for each peak.
func meshesSize(b dynamics.CycleBranch) int {
	const bytesPerPeak = 400
	size := 0
	for _, cycle := range b.Cycles {
		for _, peaks := range cycle.Peaks {
			size += bytesPerPeak * peaks
		}
	}
	return size
}

func loopSize(p dynamics.Bifurcation) int {
	if p.Loop == nil {
		return 0
	}
	return pointsSize(p.Loop.Points)
}

func orbitsSize(columns []dynamics.OrbitColumn) int {
	return deep(columns, func(c dynamics.OrbitColumn) int { return outcomeSize(c.Outcome) + flat(c.Points) })
}

func surveySize(s *dynamics.Survey) int {
	return deep(s.Cells, func(row []dynamics.Outcome) int { return deep(row, outcomeSize) })
}

func curvesSize(d *dynamics.CurveDiagram) int {
	return flat(d.Points) + deep(d.Curves, func(c dynamics.Curve) int { return flat(c.Points) + flat(c.Criticalities) })
}

func manifoldsSize(arms []dynamics.Manifold) int {
	return deep(arms, func(m dynamics.Manifold) int { return pointsSize(m.Points) })
}

func claimsSize(results []paper.Result) int {
	return deep(results, func(r paper.Result) int {
		return len(r.Note) + flat(r.Focus) + flat(r.Scene.Values.Parameters) + flat(r.Scene.Values.Start)
	})
}
