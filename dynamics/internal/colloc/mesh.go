package colloc

import (
	"math"
	"slices"
	"sort"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// errorPerDefect is the greatest integral of Legendre's polynomial from the start of an interval. The defect
	// P' - h·f(P) has that shape, so this turns its value at an end into the polynomial's error.
	errorPerDefect = 0.04
	// aimedShare of the tolerance is a new mesh's error, so that it serves for some steps along a branch.
	aimedShare = 0.15
	// One new mesh changes an interval's duration by these factors at most, as the estimate holds no further.
	mostRefinement = 6
	mostCoarsening = 8
	// Beyond safeCoarsening, an interval grows by only that part of what the estimate allows.
	safeCoarsening = 2
	// grading is the most by which durations may grow, per unit of time: neighbours differ by a factor of about 2.
	grading = 0.7
	// fewestIntervals resolve a circle. mostIntervals bound the memory and the time of one solution.
	fewestIntervals = 10
	mostIntervals   = 6000
	// A mesh is wasteful if a new one needs less than wastefulShare of its intervals.
	wastefulShare = 0.75
	// leastSwing of its weight is what a state's error is measured against, however steady it is.
	// So is steadyShare of the greatest swing.
	leastSwing  = 1e-3
	steadyShare = 1e-2
	// endInset is the share of an interval from its end at which the defect is read: on its own side of a jump.
	endInset = 1e-6
)

// meshPlan says what an orbit's mesh should be.
type meshPlan struct {
	// spacing is the duration wanted at each mesh point. It changes linearly between them.
	spacing []float64
	// counts is how many new intervals come before each mesh point, and times when that is. Both include the period.
	counts, times      []float64
	corners            []corner
	accurate, wasteful bool
}

// planMesh estimates the error of each interval, and spreads it evenly.
func (p *Problem) planMesh(o *Orbit, tolerance float64) (meshPlan, bool) {
	p.use(o)
	intervals := o.Intervals()
	plan := meshPlan{times: o.times(), corners: p.corners(o)}
	errors := p.endErrors(o, tolerance)
	if errors == nil {
		return plan, false
	}
	plan.accurate = holdsAll(o, plan.corners)
	for _, ends := range errors {
		plan.accurate = plan.accurate && max(ends[0], ends[1]) <= tolerance
	}
	aim := aimedShare * tolerance
	for _, c := range plan.corners {
		c.excuse(&errors[c.interval], aim)
	}
	plan.spacing = slices.Repeat([]float64{plan.times[intervals] / fewestIntervals}, intervals)
	for j, ends := range errors {
		for side, point := range [2]int{j, o.next(j)} {
			factor := math.Pow(aim/ends[side], 1.0/(degree+1))
			factor = min(factor, max(safeCoarsening, factor/safeCoarsening))
			factor = min(max(factor, 1.0/mostRefinement), mostCoarsening)
			plan.spacing[point] = min(plan.spacing[point], factor*o.duration(j))
		}
	}
	plan.grade()
	plan.count()
	plan.wasteful = plan.counts[intervals]+float64(len(plan.corners)) < wastefulShare*float64(intervals)
	return plan, true
}

// endErrors estimates the error of each interval from its defect d at either end. A stiff direction makes a large
// defect of a small error, so the estimate is √(eᵀ(I + AAᵀ)⁻¹e), with e = γd, A = γhJ and γ = errorPerDefect.
func (p *Problem) endErrors(o *Orbit, tolerance float64) [][2]float64 {
	n := p.n
	weights := p.Metric(o).weights
	swings := p.swingShares(o)
	errors := make([][2]float64, o.Intervals())
	v, defect, units, filtered := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	a, matrix := make([]float64, n*n), make([]float64, n*n)
	var lu linalg.LU
	for j := range errors {
		if p.ctx.Err() != nil {
			return nil
		}
		h := o.duration(j)
		for side, share := range [2]float64{endInset, 1 - endInset} {
			errors[j][side] = math.Inf(1)
			p.valueAt(o, j, share, v)
			if !p.linearize(v) {
				continue
			}
			p.slopeAt(o, j, share, defect)
			for i, weight := range weights.node((j+side)%len(errors), 0) {
				if p.coordinates.Log[i] {
					weight = p.logUnit(i, weight, h, tolerance)
				}
				units[i] = weight * swings[i]
				defect[i] = errorPerDefect * (defect[i] - h*p.rate[i]) / units[i]
			}
			p.stiffnessFilter(errorPerDefect*h, units, a, matrix)
			if !lu.Factor(matrix, n, 0) {
				continue
			}
			copy(filtered, defect)
			lu.Solve(filtered)
			if square := math.Abs(linalg.Dot(defect, filtered)); !math.IsNaN(square) {
				errors[j][side] = math.Sqrt(square)
			}
		}
	}
	return errors
}

// logUnit is what the error of logarithm i counts against, on an interval of duration h. That is its weight where
// no rate depends on it, as in most troughs. Otherwise it is 1, or as near that as rounding allows.
func (p *Problem) logUnit(i int, weight, h, tolerance float64) float64 {
	const rounding = 1e-13 // of a weight, in a defect
	influence := 0.0
	for row := range slices.Chunk(p.jacobian, p.n+p.free) {
		influence = max(influence, h*math.Abs(row[i]))
	}
	return max(weight/(1+(weight-1)*min(1, influence)), weight*min(1, rounding/tolerance))
}

// stiffnessFilter fills matrix with I + AAᵀ, where A is time·J in the given units.
func (p *Problem) stiffnessFilter(time float64, units, a, matrix []float64) {
	// roundingGuard keeps the identity from being lost beside a huge product.
	const roundingGuard = 1e-14
	n := p.n
	for i := range n {
		row := a[i*n:][:n]
		for k := range row {
			row[k] = time * p.jacobian[i*(n+p.free)+k] * units[k] / units[i]
		}
		p.clearAbsent(row)
		for k := range i + 1 {
			matrix[i*n+k] = linalg.Dot(row, a[k*n:][:n])
			matrix[k*n+i] = matrix[i*n+k]
		}
		matrix[i*n+i] += 1 + roundingGuard*matrix[i*n+i]
	}
}

// swingShares is the share of its weight against which each coordinate's error counts.
func (p *Problem) swingShares(o *Orbit) []float64 {
	lowest, highest := o.bounds()
	shares := linalg.Moved(highest, -1, lowest)
	for i := range shares {
		if !p.coordinates.Log[i] {
			shares[i] /= max(1, highest[i], -lowest[i])
		}
		shares[i] = min(1, shares[i])
	}
	least := max(leastSwing, steadyShare*slices.Max(shares))
	for i := range shares {
		shares[i] = max(shares[i], least)
	}
	return shares
}

// grade limits how fast the spacing grows, in both directions round the orbit.
func (m *meshPlan) grade() {
	intervals := len(m.spacing)
	limit := func(point, neighbour, between int) {
		reach := m.spacing[neighbour] + grading*(m.times[between+1]-m.times[between])
		m.spacing[point] = min(m.spacing[point], reach)
	}
	for k := range 2 * intervals {
		j := k % intervals
		limit((j+1)%intervals, j, j)
		j = intervals - 1 - j
		limit(j, (j+1)%intervals, j)
	}
}

// count integrates dt/spacing.
func (m *meshPlan) count() {
	m.counts = make([]float64, len(m.times))
	for j := range m.spacing {
		m.counts[j+1] = m.counts[j] + m.countWithin(j, 1)
	}
}

// growth is the relative change of the spacing across interval j. It is never quite zero, so that one formula serves.
func (m *meshPlan) growth(j int) float64 {
	const slight = 1e-30
	return m.spacing[(j+1)%len(m.spacing)]/m.spacing[j] - 1 + slight
}

// countWithin is the number of new intervals in the first share of interval j.
func (m *meshPlan) countWithin(j int, share float64) float64 {
	return (m.times[j+1] - m.times[j]) / m.spacing[j] * math.Log1p(m.growth(j)*share) / m.growth(j)
}

// timeAt is the time by which count new intervals have passed. It goes on into a second lap.
func (m *meshPlan) timeAt(count float64) float64 {
	last := len(m.spacing)
	if count > m.counts[last] {
		return m.times[last] + m.timeAt(count-m.counts[last])
	}
	j := intervalOf(m.counts, count)
	slope := m.growth(j) * m.spacing[j] / (m.times[j+1] - m.times[j])
	return m.times[j] + m.spacing[j]*math.Expm1(slope*(count-m.counts[j]))/slope
}

// intervalOf finds where a value lies among ascending edges.
func intervalOf(edges []float64, value float64) int {
	return min(max(sort.SearchFloat64s(edges, value)-1, 0), len(edges)-2)
}

// layOut returns the times of the new mesh points, once round from the first corner, and those that lie on jumps.
func (m *meshPlan) layOut() (times []float64, jumps []jump) {
	corners := m.corners
	if len(corners) == 0 {
		corners = []corner{{}}
	}
	countAt := func(c corner) float64 { return m.counts[c.interval] + m.countWithin(c.interval, c.share) }
	closing := countAt(corners[0]) + m.counts[len(m.spacing)]
	for k, c := range corners {
		from, to := countAt(c), closing
		if k+1 < len(corners) {
			to = countAt(corners[k+1])
		}
		if c.jumps {
			jumps = append(jumps, jump{point: len(times), margin: c.margin})
		}
		parts := math.Ceil(to - from)
		for part := range int(parts) {
			times = append(times, m.timeAt(from+(to-from)*float64(part)/parts))
		}
	}
	return append(times, times[0]+m.times[len(m.spacing)]), jumps
}

// remesh interpolates an orbit and some of its directions onto the planned mesh. It returns nil if that is too large.
func (p *Problem) remesh(o *Orbit, plan meshPlan, directions [][]float64) (*Orbit, [][]float64) {
	if !(plan.counts[o.Intervals()] < mostIntervals) {
		return nil, nil
	}
	times, jumps := plan.layOut()
	moved := p.onMesh(o, plan.times, times)
	moved.jumps = jumps
	var carried [][]float64
	for _, direction := range directions {
		carried = append(carried, p.interpolate(o.with(direction), plan.times, times).Z)
	}
	return moved, carried
}

// onMesh is interpolate for an orbit, which takes the new durations.
func (p *Problem) onMesh(o *Orbit, from, to []float64) *Orbit {
	moved := p.interpolate(o, from, to)
	for j := range moved.Intervals() {
		moved.Z[moved.durationIndex(j)] = math.Log(to[j+1] - to[j])
	}
	return moved
}

// interpolate reads o, whose mesh points lie at the times from, at the nodes of the mesh to.
// Each new interval takes the entry for the duration of the old one at its last stage.
func (p *Problem) interpolate(o *Orbit, from, to []float64) *Orbit {
	result := p.newOrbit(len(to)-1, o.Parameters())
	period := from[len(from)-1]
	for j := range result.Intervals() {
		for l, node := range p.gauss.nodes {
			t := to[j] + node*(to[j+1]-to[j])
			if t > period {
				t -= period
			}
			old := intervalOf(from, t)
			p.valueAt(o, old, (t-from[old])/(from[old+1]-from[old]), result.node(j, l))
			result.Z[result.durationIndex(j)] = o.Z[o.durationIndex(old)]
		}
	}
	return result
}
