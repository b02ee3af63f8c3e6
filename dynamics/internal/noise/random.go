// Package noise steps systems that hold random terms.
//
// Products are converted to float64 before they are added, which keeps the compiler from fusing the two.
// A seed so gives the same bits on every processor.
package noise

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// golden is 2⁶⁴ over the golden ratio, the increment of SplitMix64.
const golden = 0x9e3779b97f4a7c15

// stream is the state of the SplitMix64 generator. Any draw can be made without those before it.
type stream uint64

// mix is the generator's output function, a bijection in which each bit changes about half of the others.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// branch is the k-th of the independent streams that s leads to.
func (s stream) branch(k int) stream {
	return stream(mix(mix(uint64(s)+golden) + golden*uint64(k))) //nolint:gosec // wrapping is wanted
}

// uniform draws from [0, 1).
func (s *stream) uniform() float64 {
	const fractionBits = 53
	*s += golden
	return float64(float64(mix(uint64(*s))>>(64-fractionBits)) / (1 << fractionBits))
}

// normal draws with mean 0 and variance 1, by Marsaglia's polar method.
func (s *stream) normal() float64 {
	for {
		u := float64(2*s.uniform()) - 1
		v := float64(2*s.uniform()) - 1
		if r := float64(u*u) + float64(v*v); r > 0 && r < 1 {
			return u * math.Sqrt(-2*expr.Apply(expr.Log, r, 0)/r)
		}
	}
}

// SeedOfRun gives the seeds of an ensemble. That of run 0 is seed itself, and neighbouring seeds share no run.
func SeedOfRun(seed uint64, run int) uint64 {
	if run == 0 {
		return seed
	}
	return uint64(stream(seed).branch(-run))
}
