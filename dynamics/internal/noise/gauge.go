package noise

import (
	"cmp"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// longestStep bounds dt·|λ|. Noise that is held for so long gives a state that returns at the rate λ
	// 8 % too little variance: the share is tanh(z/2)/(z/2).
	longestStep = 1
	// One measurement in toleratedShare may exceed it, as a spike does, or a root near zero.
	toleratedShare = 10
	// stepsPerMeasurement keeps their cost to a twentieth of the run's.
	stepsPerMeasurement = 16
	// firstIterations of the power method find the fastest direction. Later measurements go on from the last.
	firstIterations = 8
	// probeShare of a state's size is far above rounding, and too short a way to cross a jump.
	probeShare = 1e-7
	// A floored state below emptyShare of its peak is left out, as a root has no slope at zero.
	emptyShare = 1e-5
)

// gauge tells whether dt is short beside the fastest time scale, 1/|λ| for the Jacobian's largest eigenvalue.
type gauge struct {
	direction, base           []float64
	steps, measured, exceeded int
}

func newGauge(n int) *gauge {
	return &gauge{direction: make([]float64, n), base: make([]float64, n)}
}

// due counts a step, and reports whether to measure it.
func (g *gauge) due() bool {
	g.steps++
	return g.steps%stepsPerMeasurement == 1
}

func (g *gauge) tooLong() bool { return g.exceeded*toleratedShare > g.measured }

// measureStep estimates |λ| by the power method on differences of the rates. It takes the geometric mean of two
// growths, which alternate for a complex pair. Itô's noise counts as part of the rates, since it is not solved for.
func (r *Run) measureStep(step int) {
	g := r.gauge
	r.source.Draw(step)
	r.source.Quieten(!r.source.ito)
	if !r.rate(r.t0, r.x0, g.base) {
		return
	}
	iterations := 2
	if size := linalg.MaxAbs(g.direction); size == 0 || !linalg.Finite(g.direction) {
		iterations = firstIterations
		random := stream(0)
		for i := range g.direction {
			g.direction[i] = (random.uniform() - uniformMean) * r.sizeOf(i)
		}
	}
	var growth, previous float64
	for range iterations {
		previous = growth
		growth = r.applyJacobian()
	}
	g.measured++
	if math.Sqrt(growth*previous)*r.source.Step > longestStep {
		g.exceeded++
	}
}

func (r *Run) sizeOf(i int) float64 { return cmp.Or(r.peak[i], 1) }

// length is the largest entry of a direction, in units of the states' sizes. It first clears those of empty states.
func (r *Run) length(direction []float64) float64 {
	length := 0.0
	for i, v := range direction {
		if r.floored[i] && r.x0[i] <= emptyShare*r.peak[i] {
			direction[i] = 0
		} else {
			length = max(length, math.Abs(v)/r.sizeOf(i))
		}
	}
	return length
}

// applyJacobian multiplies the gauge's direction by the Jacobian, and returns by how much it grows.
func (r *Run) applyJacobian() float64 {
	g := r.gauge
	length := r.length(g.direction)
	if length == 0 {
		return 0
	}
	for i, x := range r.x0 {
		r.probe[i] = x + float64(probeShare*(g.direction[i]/length))
	}
	r.rate(r.t0, r.probe, r.scratch)
	for i, rate := range r.scratch {
		g.direction[i] = (rate - g.base[i]) / probeShare
	}
	return r.length(g.direction)
}
