package dynamics

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// extent is the box round some points.
type extent struct{ low, high []float64 }

func extentOf(x []float64) extent {
	n := len(x)
	both := make([]float64, 2*n)
	copy(both, x)
	copy(both[n:], x)
	return extent{both[:n:n], both[n:]}
}

func (e extent) add(x []float64) {
	for i, low := range e.low {
		if v := x[i]; v < low {
			e.low[i] = v
		} else if v > e.high[i] {
			e.high[i] = v
		}
	}
}

func (e extent) include(other extent) {
	e.add(other.low)
	e.add(other.high)
}

// diameter is the box's longest side, in the given units.
func (e extent) diameter(units []float64) float64 { return linalg.Distance(e.low, e.high, units) }

// distance is how far the sides of two boxes lie apart at most.
func (e extent) distance(other extent, units []float64) float64 {
	return max(linalg.Distance(e.low, other.low, units), linalg.Distance(e.high, other.high, units))
}

// magnitude is the largest size of coordinate i in the box.
func (e extent) magnitude(i int) float64 { return max(math.Abs(e.low[i]), math.Abs(e.high[i])) }

// What a run needs before it is called chaotic or quasi-periodic. Growths are natural logarithms,
// and drifts and returns are shares of the attractor's diameter.
const (
	// fewestSamples, in each half of the run, are needed to outline a box.
	fewestSamples = 8
	// smallestAttractor is the relative diameter below which the motion may be the solver's error.
	smallestAttractor = 1e-4
	// returningPoints is how many of the last points are compared with the first half, as one may be an outlier.
	returningPoints = 4

	// chaoticGrowth, a factor of 55, is beyond what shear gives once the perturbation has lined up.
	chaoticGrowth = 4
	// chaoticUnevenness is how far the two growths may differ. A transient's die away; an attractor's only fluctuate.
	chaoticUnevenness = 3
	// chaoticDrift and chaoticReturn are loose, since a few peaks sample a strange attractor coarsely.
	chaoticDrift  = 0.5
	chaoticReturn = 0.3

	// torusSamples, in each half, fill a closed curve to about 1 %.
	torusSamples = 100
	// Shear makes a perturbation grow in proportion to time: by ln 2 in the second half, and by
	// more in the first. These bounds leave room for that, and for the shape of the curve.
	torusLateGrowth  = 2
	torusTotalGrowth = 5
	// torusDrift is tight, because a slow spiral differs from a torus only by its drift.
	torusDrift = 0.005
	// torusReturn is a few times the gap between torusSamples points on a curve.
	torusReturn = 0.05
	// lockedReturn/lag is a return fifty times nearer than points that fill a curve usually come.
	lockedReturn = 0.02
)

// aperiodicKind classifies a run that neither settled nor closed. growth is that of a perturbation over two
// successive stretches, and points are a map's steps or a flow's peaks, to be measured in units.
// noise is the relative drift that the run's own error may cause.
func aperiodicKind(growth [2]float64, points [][]float64, units []float64, noise float64) OutcomeKind {
	half := len(points) / 2
	if half < fewestSamples {
		return OutcomeUndecided
	}
	r := recurrenceOf(points, units)
	switch {
	case !(r.diameter > smallestAttractor):
		return OutcomeUndecided
	case hasTrend(points, units):
		return OutcomeUndecided
	case isChaotic(growth, r):
		return OutcomeChaotic
	case half >= torusSamples && isNeutral(growth, r) && fillsCurve(points[half:], units, r.diameter):
		if spirals(points, units, noise) {
			return OutcomeUndecided
		}
		return OutcomeQuasiPeriodic
	}
	return OutcomeUndecided
}

// isStationary reports whether the points pass the tests that chaos and tori share, which need no exponent.
func isStationary(points [][]float64, units []float64) bool {
	r := recurrenceOf(points, units)
	return r.diameter > smallestAttractor && r.drift < chaoticDrift && !hasTrend(points, units)
}

// recurrence compares the second half of a run with the first.
type recurrence struct {
	// diameter is that of the first half's box, and drift how far that box moved, as a share of it.
	diameter, drift float64
	// nearestReturn is how close the last points come to one of the first half.
	nearestReturn float64
}

func recurrenceOf(points [][]float64, units []float64) recurrence {
	half := len(points) / 2
	early := extentOf(points[0])
	late := extentOf(points[half])
	nearest := math.Inf(1)
	for k := range half {
		early.add(points[k])
		late.add(points[half+k])
		for _, recent := range points[len(points)-returningPoints:] {
			nearest = min(nearest, linalg.Distance(points[k], recent, units))
		}
	}
	diameter := early.diameter(units)
	return recurrence{diameter: diameter, drift: early.distance(late, units) / diameter, nearestReturn: nearest}
}

// isChaotic asks for a positive Lyapunov exponent on a set that the run keeps returning to.
func isChaotic(growth [2]float64, r recurrence) bool {
	least := min(growth[0], growth[1])
	grows := least > chaoticGrowth
	steadyRate := least > max(growth[0], growth[1])/chaoticUnevenness
	stationary := r.drift < chaoticDrift
	recurrent := r.nearestReturn < chaoticReturn*r.diameter
	return grows && steadyRate && stationary && recurrent
}

// isNeutral asks for a zero Lyapunov exponent on a set that the run keeps returning to.
func isNeutral(growth [2]float64, r recurrence) bool {
	bounded := math.Abs(growth[1]) < torusLateGrowth && math.Abs(growth[0]+growth[1]) < torusTotalGrowth
	stationary := r.drift < torusDrift
	recurrent := r.nearestReturn < torusReturn*r.diameter
	return bounded && stationary && recurrent
}

// fillsCurve tells points that fill a curve from points that creep towards a cycle. On a curve,
// the nearest return within some lag is about 1/lag of the way round (Dirichlet's approximation theorem).
func fillsCurve(points [][]float64, units []float64, diameter float64) bool {
	last := len(points) - 1
	for lag := 1; lag <= min(longestLag, last); lag++ {
		if linalg.Distance(points[last], points[last-lag], units) < lockedReturn*diameter/float64(lag) {
			return false
		}
	}
	return true
}

// hasTrend reports whether some coordinate, however little it moves beside the others, has left its earlier range.
func hasTrend(points [][]float64, units []float64) bool {
	third := len(points) / 3
	early := extentOf(points[0])
	late := extentOf(points[len(points)-1])
	for k := range third {
		early.add(points[k])
		late.add(points[len(points)-1-k])
	}
	for i, unit := range units {
		apart := max(early.low[i]-late.high[i], late.low[i]-early.high[i])
		if apart/unit > smallestAttractor {
			return true
		}
	}
	return false
}

// spirals reports whether the spread of some coordinate changes steadily from each quarter of the points to the next.
func spirals(points [][]float64, units []float64, noise float64) bool {
	const (
		quarters = 4
		// Changes in a ratio between these bounds are steady. Smaller ones are dying away, as on the way to a torus.
		leastRatio = 0.6
		mostRatio  = 2
		// leastChange is above the rounding that a map's long orbit gathers.
		leastChange = 1e-9
	)
	length := len(points) / quarters
	weights := birkhoffWeights(length)
	for i, unit := range units {
		var spreads [quarters]float64
		for k := range spreads {
			spreads[k] = spread(points[k*length:(k+1)*length], i, weights)
		}
		steady := spreads[0]/unit > smallestAttractor
		for k := 2; k < quarters; k++ {
			change := spreads[k] - spreads[k-1]
			ratio := change / (spreads[k-1] - spreads[k-2])
			steady = steady && ratio > leastRatio && ratio < mostRatio
			steady = steady && math.Abs(change) > max(noise, leastChange)*spreads[k]
		}
		// Near a resonance the points of a torus bunch, and the bunches creep round. That changes the spread
		// steadily too, but not the width.
		spreadChange := math.Abs(spreads[quarters-1]/spreads[0] - 1)
		widthChange := math.Abs(width(points[length*quarters/2:], i)/width(points[:length*quarters/2], i) - 1)
		if steady && widthChange > spreadChange/quarters {
			return true
		}
	}
	return false
}

// width is the range of coordinate i over some points.
func width(points [][]float64, i int) float64 {
	box := extentOf(points[0])
	for _, p := range points {
		box.add(p)
	}
	return box.high[i] - box.low[i]
}

// birkhoffWeights are exp(-1/(s(1-s))). On a torus, the error of an average with these weights
// falls faster than any power of the count (Das and Yorke).
func birkhoffWeights(count int) []float64 {
	weights := make([]float64, count)
	for k := range weights {
		s := float64(k+1) / float64(count+1)
		weights[k] = math.Exp(-1 / (s * (1 - s)))
	}
	return weights
}

// spread is the weighted standard deviation of coordinate i.
func spread(points [][]float64, i int, weights []float64) float64 {
	values := make([]float64, len(points))
	for k, p := range points {
		values[k] = p[i]
	}
	return stat.PopStdDev(values, weights)
}

// decidedAs gives an undecided outcome its kind, if one was found.
func (o Outcome) decidedAs(kind OutcomeKind) Outcome {
	if kind != OutcomeUndecided {
		o.Kind = kind
		o.Reason = ""
	}
	return o
}
