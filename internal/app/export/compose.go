package export

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/paper"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// page is a figure: columns of stacked charts, or a table, between a title and notes.
type page struct {
	title   string
	columns [][]chart.Chart
	table   [][]string
	notes   []string
	// leading gives the first chart of a column the room of three.
	leading bool
}

func (j Job) compose(ctx context.Context) (page, error) {
	s := j.Scene
	var p page
	var err error
	var varied []int
	switch {
	case s.View == scene.Paper:
		return paperPage(ctx, s)
	case s.View == scene.Explore:
		p, err = j.explorePage(ctx)
	case s.Vary < 0 || s.View == scene.Regimes && s.Versus < 0:
		err = errors.New("the model has too few parameters for this view")
	case s.View == scene.Regimes:
		p, err = regimesPage(ctx, s, j.Precise)
		varied = []int{s.Vary, s.Versus}
	default:
		p, err = j.bifurcationPage(ctx)
		varied = []int{s.Vary}
	}
	var fixed []string
	for i, v := range s.Model.Parameters {
		if !slices.Contains(varied, i) {
			fixed = append(fixed, v.Name+" = "+number.Short(s.Values.Parameters[i], 6))
		}
	}
	if p.title = strings.TrimSuffix(s.Title()+": "+s.Model.Title, ": "); fixed != nil {
		p.notes = append(p.notes, "Parameters: "+strings.Join(fixed, ", ")+".")
	}
	p.notes = append(p.notes, "Start: "+describe.Assignments(s.Model.States, s.Values.Start, 6)+".")
	return p, err
}

func (j Job) explorePage(ctx context.Context) (page, error) {
	s := j.Scene
	run, err := compose.NewRun(ctx, s, nil)
	if err != nil {
		return page{}, err
	}
	outcome, err := s.Model.Outcome(ctx, s.Values, run.Trajectory)
	if err != nil {
		return page{}, err
	}
	overlay := compose.Overlay{Selected: run.Central, Ghosts: j.Ghosts}
	if compose.ShowsCycles(outcome) {
		cycles, err := s.Model.Cycles(ctx, s.Values, nil)
		if err != nil {
			return page{}, err
		}
		if overlay.Cycles = cycles.Cycles; run.Cuts(cycles.Cycles) {
			if run, err = compose.NewRun(ctx, s, run.Around(cycles.Cycles)); err != nil {
				return page{}, err
			}
		}
	}
	if s.Basins && s.Y >= 0 {
		if overlay.Basins, err = run.Basins(ctx, 100, 100, nil); err != nil {
			return page{}, err
		}
	}
	series := compose.Featured(s, run.Series(overlay), 5)
	for i := range series {
		series[i].Curves[len(series[i].Curves)-1].Name = "" // the axis names it
	}
	notes := []string{describe.Outcome(s.Model, s.Values, outcome, run.Equilibria.Points) + " " + describe.Sentence(describe.Ending(run.Trajectory.Ending))}
	return page{columns: [][]chart.Chart{series, {run.Phase(overlay)}}, notes: notes}, nil
}

func (j Job) bifurcationPage(ctx context.Context) (page, error) {
	s := j.Scene
	m, sweep := s.Model, s.Sweep(s.Vary)
	diagram, err := m.Bifurcations(ctx, s.Values, sweep)
	if err != nil {
		return page{}, err
	}
	p := page{leading: true}
	points, caveats := diagram.Points, diagram.Caveats
	if m.Discrete || s.Peaks {
		columns, err := m.Orbits(ctx, s.Values, sweep, dynamics.OrbitOptions{Columns: 600, State: s.X})
		if err != nil {
			return p, err
		}
		p.columns = [][]chart.Chart{compose.Orbits(s, sweep, columns, diagram)}
	} else {
		cycles, err := m.FollowCycles(ctx, s.Values, diagram)
		if err != nil {
			return p, err
		}
		focus := j.Focus
		if focus == nil {
			focus = compose.CentralState(ctx, s)
		}
		p.columns = [][]chart.Chart{{compose.Branches(s, diagram, cycles, focus)}}
		points, caveats = slices.Concat(points, cycles.Points), slices.Concat(caveats, cycles.Caveats)
	}
	var listed []string
	for _, point := range points {
		listed = append(listed, fmt.Sprintf("%s at %s", describe.PointName(point, m.Discrete), number.Short(point.Value, 7)))
	}
	for _, note := range append([]string{strings.Join(listed, "; ")}, caveats...) {
		if note != "" {
			p.notes = append(p.notes, describe.Sentence(note))
		}
	}
	return p, nil
}

func regimesPage(ctx context.Context, s scene.Scene, precise bool) (page, error) {
	x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
	survey, err := s.Model.Regimes(ctx, s.Values, x, y, dynamics.SurveyOptions{Columns: 120, Rows: 80, Precise: precise})
	if err != nil {
		return page{}, err
	}
	curves, err := s.Model.Curves(ctx, s.Values, x, y)
	return page{columns: [][]chart.Chart{{compose.Regimes(s, x, y, survey, curves)}}}, err
}

// paperPage tabulates the claims of the paper that the scene's model comes from, or of them all.
func paperPage(ctx context.Context, s scene.Scene) (page, error) {
	papers, err := paper.All()
	if err != nil {
		return page{}, err
	}
	p := page{title: "What the papers print", table: [][]string{{"id", "what", "printed", "computed", "verdict"}}}
	if i := slices.IndexFunc(papers, func(p paper.Paper) bool { return p.Covers(s.Target) }); i >= 0 {
		papers, p.title = papers[i:i+1], papers[i].Title
	}
	results, err := paper.Check(ctx, catalog.Sealed(""), papers)
	for _, r := range paper.WorstFirst(results) {
		p.table = append(p.table, []string{r.ID, r.What(), r.Printed, r.Computed.String(), string(r.Verdict)})
	}
	p.notes = []string{paper.Summary(results)}
	return p, err
}
