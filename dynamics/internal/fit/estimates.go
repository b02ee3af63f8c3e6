package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// A singular value of the Jacobian, with columns of length 1, is zero below these: some hundred times the error
	// of a map's slopes, of a flow's, and of differences.
	mapRank        = 1e-13
	flowRank       = 1e-7
	differenceRank = 1e-5
	// idleShare of the residuals' scatter is the least effect that a change of an unknown by its own size must have.
	// Less makes its standard error a thousand times its value.
	idleShare = 1e-3
	// tradedShare is the least part of a null vector that is not rounding.
	tradedShare = 1e-3
	// Estimates that correlate beyond tightCorrelation, with errors above looseShare of them, are hardly told apart.
	tightCorrelation = 0.995
	looseShare       = 0.25
	// chaoticGain is the slope from which the sixth digit of a value moves the run visibly.
	chaoticGain = 1e5
	// rivalGap is the difference in AIC within which two fits are commonly held to be about as good.
	rivalGap = 2
	// A rival differs by rivalErrors standard errors and by rivalShare of a value. mostDiffering are named.
	rivalErrors   = 3
	rivalShare    = 0.1
	mostDiffering = 3
)

// column is the slope of each residual by an unknown's coordinate, in a stage with one node.
func (d *descent) column(unknown int) []float64 {
	c := d.rows
	if unknown >= c.states {
		unknown += c.states
	}
	column := make([]float64, 0, len(c.rows)/c.width())
	for row := range slices.Chunk(c.rows, c.width()) {
		column = append(column, row[unknown])
	}
	return column
}

// result describes the minimum of a linear stage with one node.
func (d *descent) result() *Result {
	count := len(d.Unknowns)
	r := &Result{
		Converged:  d.settled(settledGain),
		Values:     d.path().values,
		RSS:        d.rss(d.cost),
		Negligible: d.rss(searching().negligible(d.Data)),
		Errors:     slices.Repeat([]float64{math.NaN()}, count),
		AtBound:    make([]bool, count),
		Binding:    d.binding(),
	}
	if d.variation > 0 {
		r.Unexplained = d.cost / d.variation
	}
	scatter := math.Sqrt((d.cost + d.negligible()) / float64(len(d.Data.Observations)))
	var active []int
	for j, a := range d.axes {
		effect := floats.Norm(d.column(j), 2)
		switch {
		case d.held[j]:
		case effect > 0 && (d.z[j] <= a.low || d.z[j] >= a.high):
			r.AtBound[j] = true
		case effect*max(1, math.Abs(d.z[j]), d.typical[j]/a.unit) < idleShare*scatter:
			r.Idle = append(r.Idle, j)
		default:
			active = append(active, j)
			r.Chaotic = r.Chaotic || effect*math.Abs(d.z[j]) > chaoticGain
		}
	}
	if len(active) > 0 {
		d.addErrors(r, active)
	}
	return r
}

// addErrors takes (JᵀJ)⁻¹ = V·Σ⁻²·Vᵀ over the singular values that are not zero. The other vectors span the null
// space, and an unknown with a part in that has no standard error.
func (d *descent) addErrors(r *Result, active []int) {
	observations, count := len(d.Data.Observations), len(active)
	jacobian := mat.NewDense(max(observations, count), count, nil)
	lengths := make([]float64, count)
	for k, j := range active {
		column := d.column(j)
		lengths[k] = floats.Norm(column, 2)
		for i, slope := range column {
			jacobian.Set(i, k, slope/lengths[k])
		}
	}
	var svd mat.SVD
	if !svd.Factorize(jacobian, mat.SVDThinV) {
		return
	}
	var v mat.Dense
	svd.VTo(&v)
	singular := svd.Values(nil)
	rank := svd.Rank(d.rankTolerance(r.Chaotic))
	null := func(a, b int) float64 { return floats.Dot(v.RawRowView(a)[rank:], v.RawRowView(b)[rank:]) }
	covariance := func(a, b int) float64 {
		sum := 0.0
		for k, value := range singular[:rank] {
			sum += v.At(a, k) * v.At(b, k) / (value * value)
		}
		return sum
	}
	const least = tradedShare * tradedShare
	r.Traded = groups(active, func(a, b int) bool {
		return min(null(a, a), null(b, b), math.Abs(null(a, b))) > least
	})
	for k, j := range active {
		if null(k, k) > least || observations <= count {
			continue
		}
		variance := d.cost / float64(observations-rank)
		r.Errors[j] = math.Sqrt(variance*covariance(k, k)) / lengths[k] * d.axes[j].unit
	}
	loose := func(k int) bool { return r.Errors[active[k]] > looseShare*math.Abs(r.Values[active[k]]) }
	r.Correlated = groups(active, func(a, b int) bool {
		correlation := covariance(a, b) / math.Sqrt(covariance(a, a)*covariance(b, b))
		return loose(a) && loose(b) && math.Abs(correlation) > tightCorrelation
	})
}

// rankTolerance is least in chaos, where all columns lean towards the direction that grows fastest.
func (d *descent) rankTolerance(chaotic bool) float64 {
	switch {
	case chaotic:
		return mapRank
	case d.Simulate != nil:
		return differenceRank
	case d.system.Discrete:
		return mapRank
	}
	return flowRank
}

// groups returns the connected sets of two or more members, given which of their places are linked.
func groups(members []int, linked func(a, b int) bool) [][]int {
	var all [][]int
	taken := make([]bool, len(members))
	for first := range members {
		if taken[first] {
			continue
		}
		taken[first] = true
		places := []int{first}
		var group []int
		for next := 0; next < len(places); next++ {
			group = append(group, members[places[next]])
			for other := range members {
				if !taken[other] && linked(places[next], other) {
					taken[other] = true
					places = append(places, other)
				}
			}
		}
		if len(group) > 1 {
			slices.Sort(group)
			all = append(all, group)
		}
	}
	return all
}

// rival is the best of the candidates that fit about as well as the result, and lie well outside its errors.
func (s *search) rival(r *Result, t *tally) *Rival {
	most := r.RSS*math.Exp(rivalGap/float64(len(s.Data.Observations))) + r.Negligible
	var best *Rival
	for _, c := range t.candidates {
		rss := s.rss(c.cost)
		if rss > most || best != nil && rss >= best.RSS {
			continue
		}
		distance := func(j int) float64 {
			return math.Abs(c.values[j]-r.Values[j]) / max(rivalErrors*r.Errors[j], rivalShare*math.Abs(r.Values[j]))
		}
		var differing []int
		for j := range c.values {
			if distance(j) > 1 {
				differing = append(differing, j)
			}
		}
		slices.SortStableFunc(differing, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
		if len(differing) > 0 {
			best = &Rival{Values: c.values, RSS: rss, Differing: differing[:min(len(differing), mostDiffering)]}
		}
	}
	return best
}
