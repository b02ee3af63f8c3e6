package dynamics

import "context"

// LoopCurves follows the curves of loops from d's points, and from the loops on lines along x at some values of y.
func (m *Model) LoopCurves(
	ctx context.Context, v Values, x, y Sweep, d *CurveDiagram, lines ...float64,
) ([]Curve, []string, error) {
	var seeds []loopSeed
	for _, value := range lines {
		here := v.with(y.Parameter, value)
		equilibria, err := m.Bifurcations(ctx, here, x)
		if err != nil {
			return nil, nil, err
		}
		cycles, err := m.FollowCycles(ctx, here, equilibria)
		if err != nil {
			return nil, nil, err
		}
		for _, p := range cycles.Points {
			seeds = append(seeds, loopSeed{point: p, at: [2]float64{p.Value, value}})
		}
	}
	curves, caveats := m.loopCurves(ctx, v, x, y, seeds, d)
	return curves, caveats, nil
}
