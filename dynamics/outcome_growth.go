package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// What swings need before they are said to grow without limit. Growths and depths are natural logarithms.
const (
	// growthSwings give three factors, and so two changes of the factor.
	growthSwings = 4
	// leastSwingGrowth is far above the error of a peak's height.
	leastSwingGrowth = 1e-3
	// leastSwingDepth, a factor of 1e13 between a peak and a trough, shows swings that have long left the equilibrium.
	leastSwingDepth = 30
	// floorDepth is as deep as a trough can go before the solver's floor, near 1e-290, distorts it.
	floorDepth = 650
	// growthSlackening is the share of itself that the growth may lose while the peaks grow by a factor of e.
	// On the way to a cycle it loses all.
	growthSlackening = 0.1
	// selfLimitation is the share by which a per-capita rate may fall beyond the first probe, where a
	// saturating term has a thousandth left to go.
	selfLimitation = 0.02
)

// swing is one turn of an oscillation in positive states.
type swing struct {
	// top is the state at the peak, and depth the largest ln(highest/lowest) of any state during the turn.
	top   []float64
	depth float64
}

// swingGrowth returns the factor by which the peaks of state i grow, if the last swings grow steadily and deepen.
func swingGrowth(swings []swing, i int) (factor float64, steady bool) {
	if len(swings) < growthSwings || swings[len(swings)-1].depth < leastSwingDepth {
		return 0, false
	}
	swings = swings[len(swings)-growthSwings:]
	var growths []float64
	for k, s := range swings[1:] {
		growth := math.Log(s.top[i] / swings[k].top[i])
		if !(growth > leastSwingGrowth && s.depth > swings[k].depth) {
			return 0, false
		}
		growths = append(growths, growth)
	}
	first := growths[0]
	last := growths[len(growths)-1]
	slackening := (first - last) / first / (first + last)
	return math.Exp(last), slackening < growthSlackening
}

// limitsItself reports whether some state's per-capita rate falls when it alone is made far larger than at x.
// Such a term, however weak, would end the growth of the swings.
func limitsItself(s *system.System, x []float64, living []int) bool {
	const probes = 30 // up to 1e90 times the state, whose cube is still finite
	perCapita := func(at []float64, i int) float64 {
		rates, _ := s.Rule.Eval(0, at)
		return rates[i] / at[i]
	}
	for _, i := range living {
		far := slices.Clone(x)
		far[i] *= probeRatio
		near := perCapita(far, i)
		allowed := selfLimitation * (math.Abs(near) + math.Abs(perCapita(x, i)))
		for range probes {
			far[i] *= probeRatio
			if perCapita(far, i) < near-allowed {
				return true
			}
		}
	}
	return false
}

// growingOscillation is the outcome of swings in state i that grow by a factor.
func growingOscillation(x []float64, i int, factor float64) Outcome {
	return Outcome{
		Kind:             OutcomeGrowingOscillation,
		State:            x,
		Culprit:          i,
		Growth:           factor,
		LyapunovExponent: math.NaN(),
	}
}

// lastSwings returns a flow's last turns. States that change sign have no depth.
func (f *flowSearch) lastSwings() []swing {
	if len(f.peaks.recent) < growthSwings {
		return nil
	}
	var swings []swing
	for _, p := range f.peaks.last(growthSwings) {
		s := swing{top: make([]float64, len(p.at)), depth: f.depthOf(&p)}
		f.State(p.at, s.top)
		swings = append(swings, s)
	}
	return swings
}

func (f *flowSearch) depthOf(p *peak) float64 {
	depth := 0.0
	for i, low := range p.swept.low {
		switch {
		case f.Log[i]:
			depth = max(depth, p.swept.high[i]-low)
		case low > 0:
			depth = max(depth, math.Log(p.swept.high[i])-math.Log(low))
		}
	}
	return depth
}

// watchGrowth notes, at a peak, whether the swings grow without limit. It returns that outcome once
// the troughs are too deep to follow further.
func (f *flowSearch) watchGrowth() (Outcome, bool) {
	depth := f.depthOf(f.peaks.back(0))
	if depth < leastSwingDepth {
		f.growing = nil
		return Outcome{}, false
	}
	swings := f.lastSwings()
	if swings == nil {
		return Outcome{}, false
	}
	f.growing = nil
	top := swings[len(swings)-1].top
	factor, steady := swingGrowth(swings, f.peaks.section)
	if !steady || limitsItself(f.System, top, f.living) {
		return Outcome{}, false
	}
	o := growingOscillation(top, f.peaks.section, factor)
	f.growing = &o
	return o, depth*factor*factor > floorDepth
}

// mapSwings follows a map from start until a state underflows or the run ends, and returns the turns of state i.
func mapSwings(ctx context.Context, s *system.System, start []float64, living []int, i, steps int) []swing {
	it := newIterator(s, start)
	swept := extentOf(start)
	var swings []swing
	rising := false
	for range steps {
		before := slices.Clone(it.x)
		stop := it.step(0)
		underflowed := slices.ContainsFunc(living, func(j int) bool { return !(it.x[j] > 0) })
		if stop != StopFinished || ctx.Err() != nil {
			break
		}
		if rising && it.x[i] < before[i] {
			turn := swing{top: before}
			for _, j := range living {
				turn.depth = max(turn.depth, math.Log(swept.high[j])-math.Log(swept.low[j]))
			}
			swings = append(swings, turn)
			swept = extentOf(before)
		}
		if underflowed {
			break
		}
		rising = it.x[i] > before[i]
		swept.add(it.x)
	}
	return swings
}

// growingSwings recognises a map whose swings grew until floating point could not hold them.
func (m *mapSearch) growingSwings(start []float64) (Outcome, bool) {
	const leastRise = 2 // over the second half of the swings: more than missing the true peaks can cause
	// In a plane each peak decides the next, so one rise shows the way. Few fit where each is far higher.
	fewest := min(max(len(m.living), 2), growthSwings)
	for _, i := range m.living {
		swings := mapSwings(m.ctx, m.system, start, m.living, i, m.steps)
		if len(swings) < fewest {
			continue
		}
		swings = swings[min(len(swings)/2, max(len(swings)-growthSwings, 0)):]
		first := swings[0]
		last := swings[len(swings)-1]
		deepens := slices.IsSortedFunc(swings[1:], func(a, b swing) int { return cmp.Compare(a.depth, b.depth) })
		rises := last.top[i] > leastRise*first.top[i]
		// At the last peak the image may have underflowed, which would hide any limit.
		if deepens && rises && m.ignoresOwnSize(first.top, i) && m.ignoresOwnSize(last.top, i) {
			return growingOscillation(last.top, i, steadyFactor(swings, i)), true
		}
	}
	return Outcome{}, false
}

// steadyFactor is the mean factor from one peak of a map's state i to the next, or 0 if they keep to none.
func steadyFactor(swings []swing, i int) float64 {
	const scatter = 1.25 // what missing the true peaks, between steps, does to a factor
	if len(swings) < growthSwings {
		return 0
	}
	count := len(swings) - 1
	mean := math.Pow(swings[count].top[i]/swings[0].top[i], 1/float64(count))
	for k, s := range swings[1:] {
		if factor := s.top[i] / swings[k].top[i]; max(factor/mean, mean/factor) > scatter {
			return 0
		}
	}
	return mean
}

// ignoresOwnSize reports whether a map multiplies state i by no less when that state is far larger than at x.
func (m *mapSearch) ignoresOwnSize(x []float64, i int) bool {
	far := slices.Clone(x)
	far[i] *= probeRatio
	here := make([]float64, len(x))
	there := make([]float64, len(x))
	m.system.Map.Step(0, x, here)
	m.system.Map.Step(0, far, there)
	return there[i] >= (1-selfLimitation)*probeRatio*here[i] && !limitsItself(m.system, x, []int{i})
}
