package system

// A face is tested at one point below the states' usual sizes and one above. The factors are not
// round, and differ from state to state, so that no rate vanishes there by chance.
const (
	faceProbeBelow   = 0.7310585
	faceProbeAbove   = 3.3166248
	faceProbeStagger = 0.1732
)

// Invariant reports whether states that are zero together stay zero, whatever the others are.
func (s *System) Invariant(zero []bool, scale []float64) bool {
	x := make([]float64, s.N)
	for _, factor := range []float64{faceProbeBelow, faceProbeAbove} {
		for i := range x {
			if !zero[i] {
				x[i] = scale[i] * factor * (1 + faceProbeStagger*float64(i))
			}
		}
		values, _ := s.Rule.Eval(0, x)
		for i, v := range values {
			if zero[i] && !s.Factor[i] && v != 0 {
				return false
			}
		}
	}
	return true
}

// Absent marks the states that are zero at x and stay so: its face of the state space.
func (s *System) Absent(x, scale []float64) []bool {
	zero := make([]bool, s.N)
	for i := range zero {
		zero[i] = x[i] == 0 && (s.emptied == nil || !s.emptied[i])
	}
	if !s.Invariant(zero, scale) {
		for i := range zero {
			zero[i] = zero[i] && s.Factor[i]
		}
	}
	return zero
}

// Present lists the indices that absent does not mark.
func Present(absent []bool) []int {
	var present []int
	for i, gone := range absent {
		if !gone {
			present = append(present, i)
		}
	}
	return present
}
