package export

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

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
