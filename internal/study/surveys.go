package study

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// A survey takes thousands of runs. Its coarse picture is cheap and comes at once; each finer one
// waits its turn.

// mostPreciseColumns is how many columns of a flow can be given tenfold work in about a second.
// A map's steps are so cheap that all its columns get it.
const mostPreciseColumns = 50

// Orbits computes the orbit diagram of the scene's state X in its parameter Vary.
func (st *Study) Orbits(
	ctx context.Context, s scene.Scene, columns int, watch Watcher[[]dynamics.OrbitColumn],
) ([]dynamics.OrbitColumn, error) {
	r := about(s, s.Vary)
	r.sweeps[0] = s.Sweep(s.Vary)
	r.state = s.X
	r.grid.Columns = columns
	compute := func(t task[[]dynamics.OrbitColumn]) ([]dynamics.OrbitColumn, error) {
		return s.Model.Orbits(t, s.Values, r.sweeps[0], dynamics.OrbitOptions{
			Columns: columns,
			State:   s.X,
			Precise: s.Model.Discrete || columns <= mostPreciseColumns,
			Progress: func(known []dynamics.OrbitColumn) {
				t.publish(known, float64(len(known))/float64(columns))
				t.wait()
			},
		})
	}
	return st.orbits.askInStages(ctx, st.turns, r, watch, compute)
}

func surveyOptions(t task[*dynamics.Survey], r request) dynamics.SurveyOptions {
	return dynamics.SurveyOptions{
		Columns: r.grid.Columns,
		Rows:    r.grid.Rows,
		Precise: r.precise,
		Progress: func(coarse *dynamics.Survey) {
			t.publish(coarse, 1/float64(coarse.Spacing*coarse.Spacing))
			t.wait()
		},
	}
}

// RegimeMap is the long-run behaviour over two parameters, with the bifurcation curves between.
type RegimeMap struct {
	Survey *dynamics.Survey
	dynamics.CurveDiagram
}

// Regimes maps the scene's parameters Vary and Versus. precise spends tenfold work on undecided cells.
func (st *Study) Regimes(
	ctx context.Context, s scene.Scene, grid Grid, precise bool, watch Watcher[RegimeMap],
) (RegimeMap, error) {
	r := overPlane(s)
	r.grid = grid
	r.precise = precise
	var result RegimeMap
	// The curves are traced once the first picture is out, and lie over the later ones.
	addCurves := func(coarse *dynamics.Survey, done float64) {
		if watch != nil {
			watch(RegimeMap{coarse, result.CurveDiagram}, done)
			result.CurveDiagram, _ = st.Curves(ctx, s) // a failure recurs below
		}
	}
	compute := func(t task[*dynamics.Survey]) (*dynamics.Survey, error) {
		return s.Model.Regimes(t, s.Values, r.sweeps[0], r.sweeps[1], surveyOptions(t, r))
	}
	var err error
	result.Survey, err = st.regimes.askInStages(ctx, st.turns, r, addCurves, compute)
	if err != nil {
		return result, err
	}
	result.CurveDiagram, err = st.Curves(ctx, s)
	return result, err
}

// Curves continues the bifurcations over the scene's parameters Vary and Versus.
func (st *Study) Curves(ctx context.Context, s scene.Scene) (dynamics.CurveDiagram, error) {
	r := overPlane(s)
	d, err := st.curves.ask(ctx, st.turns, r, func(ctx context.Context) (*dynamics.CurveDiagram, error) {
		return s.Model.FollowCurves(ctx, s.Values, r.sweeps[0], r.sweeps[1])
	})
	if err != nil {
		return dynamics.CurveDiagram{}, err
	}
	return *d, nil
}

// AllCurves is Curves with those of the periodic orbits, which take far longer.
func (st *Study) AllCurves(ctx context.Context, s scene.Scene) (dynamics.CurveDiagram, error) {
	known, err := st.Curves(ctx, s)
	if err != nil || known.Unsearched {
		return known, err
	}
	r := overPlane(s)
	more, err := st.cycleCurves.ask(ctx, st.turns, r, func(ctx context.Context) (*dynamics.CurveDiagram, error) {
		return s.Model.FollowCycleCurves(ctx, s.Values, r.sweeps[0], r.sweeps[1], &known)
	})
	if err != nil {
		return known, err
	}
	return joined(known, more), nil
}

// joined keeps the Negative curves last.
func joined(all dynamics.CurveDiagram, more *dynamics.CurveDiagram) dynamics.CurveDiagram {
	curves := slices.Concat(all.Curves, more.Curves)
	inReach := slices.DeleteFunc(slices.Clone(curves), func(c dynamics.Curve) bool { return c.Negative })
	negative := slices.DeleteFunc(curves, func(c dynamics.Curve) bool { return !c.Negative })
	all.Curves = slices.Concat(inReach, negative)
	for _, caveat := range more.Caveats {
		if !slices.Contains(all.Caveats, caveat) {
			all.Caveats = append(slices.Clip(all.Caveats), caveat)
		}
	}
	return all
}

// Basins is a plane of starts shaded by fate, with the separatrices between the fates.
type Basins struct {
	Survey    *dynamics.Survey
	Manifolds []dynamics.Manifold
}

// Basins surveys where each start in a plane leads.
func (st *Study) Basins(
	ctx context.Context, s scene.Scene, plane Plane, grid Grid, watch Watcher[Basins],
) (Basins, error) {
	manifolds, err := st.Manifolds(ctx, s, plane)
	if err != nil {
		return Basins{}, err
	}
	r := within(s, plane)
	r.grid = grid
	addManifolds := func(coarse *dynamics.Survey, done float64) {
		if watch != nil {
			watch(Basins{coarse, manifolds}, done)
		}
	}
	compute := func(t task[*dynamics.Survey]) (*dynamics.Survey, error) {
		if scales := scalesOf(s, plane); scales[0].log || scales[1].log {
			return logBasins(t, s, scales, grid)
		}
		return s.Model.Basins(t, s.Values, plane[0], plane[1], surveyOptions(t, r))
	}
	survey, err := st.basins.askInStages(ctx, st.turns, r, addManifolds, compute)
	return Basins{survey, manifolds}, err
}

// Manifolds traces the separatrices of a two-state flow's saddles across a plane.
func (st *Study) Manifolds(ctx context.Context, s scene.Scene, plane Plane) ([]dynamics.Manifold, error) {
	run, err := st.Run(ctx, s)
	if err != nil {
		return nil, err
	}
	r := about(s)
	r.plane = plane
	return st.manifolds.ask(ctx, st.turns, r, func(ctx context.Context) ([]dynamics.Manifold, error) {
		return s.Model.Manifolds(ctx, s.Values, run.Equilibria.Points, plane[0], plane[1])
	})
}
