package colloc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// logWeightParts makes a third of a logarithm's depth below its peak one unit, so that no branch creeps in a trough.
const logWeightParts = 3

// Orbit is a closed curve on a mesh. It is not changed once it has been returned, and serves any Problem
// that was made from the same arguments.
type Orbit struct {
	// Z holds, for each interval, the coordinates at its start, the logarithm of its duration, and the coordinates
	// at its stages. The free parameters come last. A direction is a change of Z, and belongs to this mesh.
	Z []float64

	n, free int
	// jumps lists the mesh points that are held on a jump of the rule.
	jumps []jump
	// tolerance is the one that the mesh was last found to meet.
	tolerance float64
}

func (p *Problem) newOrbit(intervals int, parameters []float64) *Orbit {
	o := &Orbit{n: p.n, free: p.free}
	o.Z = make([]float64, intervals*o.stride()+p.free)
	copy(o.Parameters(), parameters)
	return o
}

// stride is the number of unknowns of an interval.
func (o *Orbit) stride() int { return (degree+1)*o.n + 1 }

// Intervals counts those of the mesh.
func (o *Orbit) Intervals() int { return (len(o.Z) - o.free) / o.stride() }

// Parameters are the free ones: the end of Z itself.
func (o *Orbit) Parameters() []float64 { return o.Z[len(o.Z)-o.free:] }

// Tolerance is the one that the orbit was solved to.
func (o *Orbit) Tolerance() float64 { return o.tolerance }

// Jumps counts the orbit's crossings of jumps in the rule.
func (o *Orbit) Jumps() int { return len(o.jumps) }

// with returns the orbit that has the unknowns z on the same mesh.
func (o *Orbit) with(z []float64) *Orbit {
	other := *o
	other.Z = z
	return &other
}

// WithParameters returns the orbit for a Problem that differs only in its free parameters, which have the values.
func (o *Orbit) WithParameters(values ...float64) *Orbit {
	other := o.with(slices.Concat(o.Z[:len(o.Z)-o.free], values))
	other.free = len(values)
	return other
}

// Moved returns o + step·direction.
func (o *Orbit) Moved(step float64, direction []float64) *Orbit {
	return o.with(linalg.Moved(o.Z, step, direction))
}

// node returns the coordinates at the start of interval j if l is 0, and otherwise at its stage l.
func (o *Orbit) node(j, l int) []float64 {
	at := j*o.stride() + l*o.n + min(l, 1)
	return o.Z[at : at+o.n]
}

// durationIndex is the place in Z of the logarithm of interval j's duration.
func (o *Orbit) durationIndex(j int) int { return j*o.stride() + o.n }

func (o *Orbit) duration(j int) float64 { return math.Exp(o.Z[o.durationIndex(j)]) }

func (o *Orbit) next(j int) int { return (j + 1) % o.Intervals() }

func (o *Orbit) previous(j int) int { return (j + o.Intervals() - 1) % o.Intervals() }

// times are those of the mesh points, from 0 to the period.
func (o *Orbit) times() []float64 {
	times := make([]float64, o.Intervals()+1)
	for j := range o.Intervals() {
		times[j+1] = times[j] + o.duration(j)
	}
	return times
}

// Period is the sum of the durations.
func (o *Orbit) Period() float64 { return o.times()[o.Intervals()] }

// combine fills out with Σ weightₗ·(nodeₗ - start) over the stages of interval j.
func (o *Orbit) combine(j int, weights *basis, out []float64) {
	block := o.Z[j*o.stride():]
	for i, start := range block[:o.n] {
		sum := 0.0
		for l := 1; l <= degree; l++ {
			sum += weights[l] * (block[l*o.n+1+i] - start)
		}
		out[i] = sum
	}
}

// valueAt fills v with the coordinates at a share of interval j.
func (p *Problem) valueAt(o *Orbit, j int, share float64, v []float64) {
	weights := p.gauss.valuesAt(share)
	o.combine(j, &weights, v)
	for i, start := range o.node(j, 0) {
		v[i] += start
	}
}

// slopeAt fills slope with the derivative of valueAt by the share.
func (p *Problem) slopeAt(o *Orbit, j int, share float64, slope []float64) {
	weights := p.gauss.slopesAt(share)
	o.combine(j, &weights, slope)
}

// bounds are the extremes of the coordinates over the mesh points.
func (o *Orbit) bounds() (lowest, highest []float64) {
	lowest = slices.Clone(o.node(0, 0))
	highest = slices.Clone(lowest)
	for j := range o.Intervals() {
		for i, v := range o.node(j, 0) {
			if v < lowest[i] {
				lowest[i] = v
			} else if v > highest[i] {
				highest[i] = v
			}
		}
	}
	return lowest, highest
}

// Twice returns the orbit that goes round o twice, and a direction of o as one of that orbit.
func (o *Orbit) Twice(direction []float64) (*Orbit, []float64) {
	repeat := func(z []float64) []float64 { return slices.Concat(z[:len(z)-o.free], z) }
	doubled := o.with(repeat(o.Z))
	doubled.jumps = slices.Clone(o.jumps)
	for _, held := range o.jumps {
		doubled.jumps = append(doubled.jumps, jump{point: held.point + o.Intervals(), margin: held.margin})
	}
	return doubled, repeat(direction)
}

// Metric measures the directions of one mesh: by the root mean square change of its mesh points and of the
// logarithms of its durations, and by the change of the parameters, each in units of its weight.
type Metric struct {
	// weights is laid out as Z is. A stage has the weights of the start of its interval.
	weights *Orbit
}

// Metric returns the one that holds near o.
func (p *Problem) Metric(o *Orbit) Metric {
	w := o.with(make([]float64, len(o.Z)))
	lowest, highest := o.bounds()
	for j := range o.Intervals() {
		start := w.node(j, 0)
		for i, v := range o.node(j, 0) {
			if p.coordinates.Log[i] {
				start[i] = 1 + (highest[i]-v)/logWeightParts
			} else {
				start[i] = max(1, highest[i], -lowest[i])
			}
		}
		w.Z[w.durationIndex(j)] = 1
		for l := 1; l <= degree; l++ {
			copy(w.node(j, l), start)
		}
	}
	for k, value := range o.Parameters() {
		w.Parameters()[k] = p.Weight(k, value)
	}
	return Metric{weights: w}
}

// Inner is the inner product of two directions.
func (m Metric) Inner(a, b []float64) float64 {
	w := m.weights
	sum := 0.0
	for j := range w.Intervals() {
		for at := j * w.stride(); at <= w.durationIndex(j); at++ {
			sum += a[at] * b[at] / (w.Z[at] * w.Z[at])
		}
	}
	sum /= float64(w.Intervals())
	for at := len(w.Z) - w.free; at < len(w.Z); at++ {
		sum += (a[at] / w.Z[at]) * (b[at] / w.Z[at])
	}
	return sum
}

// Length is that of a direction.
func (m Metric) Length(a []float64) float64 { return math.Sqrt(m.Inner(a, a)) }

// Unit returns a direction with length one.
func (m Metric) Unit(a []float64) []float64 { return scaled(a, 1/m.Length(a)) }

// largest is the greatest weighted change of any one unknown. It is NaN if any is.
func (m Metric) largest(a []float64) float64 {
	most := 0.0
	for at, weight := range m.weights.Z {
		most = max(most, math.Abs(a[at])/weight)
	}
	return most
}

func scaled(a []float64, factor float64) []float64 {
	return linalg.Moved(make([]float64, len(a)), factor, a)
}

// Axis is the direction of o's mesh in which only free parameter k changes.
func (p *Problem) Axis(o *Orbit, k int) []float64 {
	axis := o.with(make([]float64, len(o.Z)))
	axis.Parameters()[k] = p.Weight(k, o.Parameters()[k])
	return axis.Z
}

// Lengthening is the normal whose inner product with a direction is the change of the period's logarithm.
func (o *Orbit) Lengthening() []float64 {
	normal := make([]float64, len(o.Z))
	mean := o.Period() / float64(o.Intervals())
	for j := range o.Intervals() {
		normal[o.durationIndex(j)] = o.duration(j) / mean
	}
	return normal
}

// Swelling is the direction from the mean of the mesh points to the orbit. Its length is the orbit's amplitude.
func (o *Orbit) Swelling() []float64 {
	mean := make([]float64, o.n)
	for j := range o.Intervals() {
		for i, v := range o.node(j, 0) {
			mean[i] += v / float64(o.Intervals())
		}
	}
	swelling := o.with(make([]float64, len(o.Z)))
	for j := range o.Intervals() {
		for l := range degree + 1 {
			for i, v := range o.node(j, l) {
				swelling.node(j, l)[i] = v - mean[i]
			}
		}
	}
	return swelling.Z
}

// Raising is the direction in which coordinate i grows by one, all the way round.
func (o *Orbit) Raising(i int) []float64 {
	raising := o.with(make([]float64, len(o.Z)))
	for j := range o.Intervals() {
		for l := range degree + 1 {
			raising.node(j, l)[i] = 1
		}
	}
	return raising.Z
}
