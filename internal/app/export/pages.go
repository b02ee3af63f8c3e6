package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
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
	// closeUp, if any, is a further column that shows no new data.
	closeUp []chart.Chart
}

// compose returns the page of the scene's view.
func (j Job) compose(ctx context.Context) (page, error) {
	switch j.Scene.View {
	case scene.Explore:
		return j.explorePage(ctx)
	case scene.Bifurcation:
		return j.bifurcationPage(ctx)
	case scene.Regimes:
		return j.regimesPage(ctx)
	case scene.Paper:
		return j.paperPage(ctx)
	case scene.Fit:
		return j.fitPage(ctx)
	}
	return page{}, fmt.Errorf("the %s view has no figure", j.Scene.View)
}

var errTooFewParameters = errors.New("the model has too few parameters for this view")

// captioned gives a page the scene's title, and notes of the values that it does not vary.
func captioned(p page, s scene.Scene, varied ...int) page {
	const digits = 6
	p.title = strings.TrimSuffix(s.Title()+": "+s.Model.Title, ": ")
	var fixed []string
	for i, v := range s.Model.Parameters {
		if !slices.Contains(varied, i) {
			fixed = append(fixed, v.Name+" = "+number.Short(s.Values.Parameters[i], digits))
		}
	}
	if fixed != nil {
		p.notes = append(p.notes, "Parameters: "+strings.Join(fixed, ", ")+".")
	}
	p.notes = append(p.notes, "Start: "+describe.Assignments(s.Model.States, s.Values.Start, digits)+".")
	if s.Model.Noisy {
		p.notes = append(p.notes, describe.Sentence(describe.NoiseFree(s.Model)))
	}
	return p
}

// mostSeries is as many as stack legibly on a page.
const mostSeries = 5

func (j Job) explorePage(ctx context.Context) (page, error) {
	s := j.Scene
	outcome, err := j.Study.Outcome(ctx, s)
	if err != nil {
		return page{}, err
	}
	run, overlay, err := j.framedRun(ctx, outcome)
	if err != nil {
		return page{}, err
	}
	series, noise, err := j.seriesColumn(ctx, run, overlay)
	if err != nil {
		return page{}, err
	}
	phase := run.Phase(overlay)
	compose.NumberPinnedRuns(&phase, s)
	fate := describe.Outcome(s.Model, s.Values, outcome, run.Equilibria.Points)
	note := fate + " " + describe.Sentence(describe.Ending(run.Trajectory.Ending))
	notes := slices.Concat(noise, misfitNotes(run), []string{note})
	return captioned(page{columns: [][]chart.Chart{series, {phase}}, notes: notes}, s), nil
}

// seriesColumn returns a run's time series or heat maps, and the notes that say which noise they show.
func (j Job) seriesColumn(ctx context.Context, run *compose.Run, o compose.Overlay) ([]chart.Chart, []string, error) {
	s := j.Scene
	var notes []string
	switch {
	case s.Runs > 0:
		runs, err := j.Study.Ensemble(ctx, s, 0, nil)
		if err != nil {
			return nil, nil, err
		}
		run = run.WithEnsemble(runs, nil)
		const text = "The median and the middle 90 %% of %d runs, from seed %d. The phase plane has the first. %s"
		notes = append(notes, fmt.Sprintf(text, runs.Runs, s.Values.Seed, describe.Ensemble(s.Model, runs)))
	case s.Model.Noisy:
		notes = append(notes, fmt.Sprintf("One run, from seed %d.", s.Values.Seed))
	}
	if maps := run.HeatMaps(); maps != nil {
		return maps, notes, nil
	}
	return j.seriesCharts(run, o), notes, nil
}

func (j Job) seriesCharts(run *compose.Run, o compose.Overlay) []chart.Chart {
	s := j.Scene
	series := compose.Featured(s, run.Series(o), mostSeries)
	for i := range series {
		series[i].Curves[len(series[i].Curves)-1].Name = "" // the axis names it
		compose.NumberPinnedRuns(&series[i], s)
	}
	return series
}

// framedRun returns the run, framed round its cycles, and what is drawn over it.
func (j Job) framedRun(ctx context.Context, outcome dynamics.Outcome) (*compose.Run, compose.Overlay, error) {
	s := j.Scene
	var overlay compose.Overlay
	if compose.ShowsCycles(outcome) {
		found, err := j.Study.Cycles(ctx, s, nil)
		if err != nil {
			return nil, overlay, err
		}
		overlay.Cycles = slices.Concat(found.Cycles, j.loops(ctx))
	}
	run, err := compose.NewRun(ctx, j.Study, s, nil)
	if err == nil && run.Cuts(overlay.Cycles) {
		run, err = compose.NewRun(ctx, j.Study, s, run.Around(overlay.Cycles))
	}
	if err != nil {
		return nil, overlay, err
	}
	overlay.Selected = run.Central
	if s.Basins && s.Y >= 0 {
		overlay.Basins, err = j.Study.Basins(ctx, s, run.Window(), study.Fine.BasinGrid(), nil)
	}
	return run, overlay, err
}

// loops returns those that the selected parameter stands on. A parameter that cannot be swept has none.
func (j Job) loops(ctx context.Context) []dynamics.Cycle {
	s := j.Scene
	if s.Vary < 0 || s.Y < 0 || s.Model.Discrete {
		return nil
	}
	followed, err := j.Study.CycleBranches(ctx, s, s.Vary)
	if err != nil {
		return nil
	}
	return compose.LoopsAt(followed.Points, s.Sweep(s.Vary), s.Values.Parameters[s.Vary])
}

func (j Job) bifurcationPage(ctx context.Context) (page, error) {
	s := j.Scene
	if s.Vary < 0 {
		return page{}, errTooFewParameters
	}
	diagram, err := j.Study.Branches(ctx, s, s.Vary)
	if err != nil {
		return page{}, err
	}
	pins, err := j.diagramPins(ctx, s.Vary)
	if err != nil {
		return page{}, err
	}
	var p page
	if compose.ShowsOrbits(s) {
		p, err = j.orbitsPage(ctx, diagram, pins)
	} else {
		p, err = j.branchesPage(ctx, diagram, pins)
	}
	p.notes = append(p.notes, pinNotes(pins)...)
	p.leading = true
	return captioned(p, s, s.Vary), err
}

// diagramPins returns the scene's pins with their results, for a diagram that varies some parameters.
func (j Job) diagramPins(ctx context.Context, varied ...int) ([]compose.DiagramPin, error) {
	pins := compose.DiagramPins(j.Scene, varied...)
	for i, pin := range pins {
		found, err := pin.Ask(ctx, j.Study, study.Fine)
		if err != nil {
			return nil, fmt.Errorf("at the pin %s: %w", pin.Name, err)
		}
		pins[i].PinResults = found
	}
	return pins, nil
}

func pinNotes(pins []compose.DiagramPin) []string {
	var notes []string
	for _, pin := range pins {
		if pin.Diagram == nil {
			continue
		}
		cycles := cmp.Or(pin.Cycles, &dynamics.CycleDiagram{})
		points := slices.Concat(pin.Diagram.Points, cycles.Points)
		if own := pointNotes(pin.Scene.Model, points, slices.Concat(pin.Diagram.Caveats, cycles.Caveats)); own != nil {
			notes = append(notes, "At "+pin.Name+": "+strings.Join(own, " "))
		}
	}
	return notes
}

func (j Job) orbitsPage(ctx context.Context, diagram *dynamics.Diagram, pins []compose.DiagramPin) (page, error) {
	columns, err := j.Study.Orbits(ctx, j.Scene, study.Fine.OrbitColumns(), nil)
	if err != nil {
		return page{}, err
	}
	return page{
		columns: [][]chart.Chart{compose.Orbits(j.Scene, diagram.Sweep, columns, diagram, pins...)},
		notes:   pointNotes(j.Scene.Model, diagram.Points, diagram.Caveats),
	}, nil
}

func (j Job) branchesPage(ctx context.Context, diagram *dynamics.Diagram, pins []compose.DiagramPin) (page, error) {
	s := j.Scene
	cycles, err := j.Study.CycleBranches(ctx, s, s.Vary)
	if err != nil {
		return page{}, err
	}
	focus := j.Focus
	if focus == nil {
		focus = compose.CentralState(ctx, j.Study, s)
	}
	points := slices.Concat(diagram.Points, cycles.Points)
	return page{
		columns: [][]chart.Chart{{compose.Branches(s, diagram, cycles, focus, pins...)}},
		notes:   pointNotes(s.Model, points, slices.Concat(diagram.Caveats, cycles.Caveats)),
	}, nil
}

func pointNotes(m *dynamics.Model, points []dynamics.Bifurcation, caveats []string) []string {
	var listed, notes []string
	for _, point := range describe.RealFirst(points) {
		listed = append(listed, describe.FullPointName(point, m.Discrete)+" at "+number.Short(point.Value, 7))
	}
	if listed != nil {
		notes = append(notes, describe.Sentence(strings.Join(listed, "; ")))
	}
	for _, caveat := range caveats {
		notes = append(notes, describe.Sentence(caveat))
	}
	return notes
}

func planeNotes(points []dynamics.PlanePoint) []string {
	const digits = 7
	var listed []string
	for _, p := range points {
		x, y := number.Short(p.Values[0], digits), number.Short(p.Values[1], digits)
		listed = append(listed, fmt.Sprintf("%s at (%s, %s)", describe.PlanePointName(p), x, y))
	}
	if listed == nil {
		return nil
	}
	return []string{describe.Sentence(strings.Join(listed, "; "))}
}

func (j Job) regimesPage(ctx context.Context) (page, error) {
	s := j.Scene
	if s.Versus < 0 {
		return page{}, errTooFewParameters
	}
	found, err := j.Study.Regimes(ctx, s, study.Fine.RegimeGrid(), j.Precise, nil)
	if err != nil {
		return page{}, err
	}
	found.CurveDiagram, err = j.Study.AllCurves(ctx, s)
	if err != nil {
		return page{}, err
	}
	pins, err := j.diagramPins(ctx, s.Vary, s.Versus)
	if err != nil {
		return page{}, err
	}
	regimes := compose.Regimes(s, s.Sweep(s.Vary), s.Sweep(s.Versus), found.Survey, found.CurveDiagram, pins...)
	closeUp, needed := compose.CloseUp(&regimes)
	p := page{columns: [][]chart.Chart{{regimes}}, notes: planeNotes(found.Points)}
	p.notes = append(p.notes, pointNotes(s.Model, nil, found.Caveats)...)
	if needed {
		p.closeUp = []chart.Chart{closeUp}
	}
	return captioned(p, s, s.Vary, s.Versus), nil
}

// paperPage tabulates the claims of the scene's model file, of the paper that the model comes from, or of them all.
func (j Job) paperPage(ctx context.Context) (page, error) {
	if own := paper.Own(j.Scene); len(own.Claims) > 0 {
		return j.ownClaimsPage(ctx, own)
	}
	papers, err := paper.All()
	if err != nil {
		return page{}, err
	}
	p := page{title: "What the papers print", table: [][]string{{"id", "what", "printed", "computed", "verdict"}}}
	if i := slices.IndexFunc(papers, func(p paper.Paper) bool { return p.Covers(j.Scene.Target) }); i >= 0 {
		p.title = papers[i].Title
		papers = papers[i : i+1]
	}
	results, err := j.Study.Claims(ctx, catalog.Sealed(""), papers)
	for _, r := range paper.WorstFirst(results) {
		p.table = append(p.table, []string{r.ID, r.What(), r.Printed, r.Computed.String(), string(r.Verdict)})
	}
	p.notes = []string{paper.Summary(results)}
	return p, err
}
