package tui

import (
	"slices"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// pinnedDiagrams holds a diagram's results at each pin, as they arrive.
type pinnedDiagrams struct {
	worker  worker
	request surveyRequest
	results []compose.PinResults
}

func (d *pinnedDiagrams) answers(r surveyRequest) bool {
	now, asked := r.scene, d.request.scene
	sameDiagram := now.Model == asked.Model && now.Peaks == asked.Peaks && r.surveyShape == d.request.surveyShape
	return sameDiagram && now.SamePins(asked) && distinctPins(r) == distinctPins(d.request)
}

// distinctPins tells which pins need results of their own.
func distinctPins(r surveyRequest) (distinct [scene.MostPins]bool) {
	for i, pin := range compose.DiagramPins(r.scene, r.varied...) {
		distinct[i] = pin.Distinct
	}
	return distinct
}

// ask starts the work for a request, unless it has been started.
func (d *pinnedDiagrams) ask(s *session, r surveyRequest) {
	if d.answers(r) {
		return
	}
	d.worker.stop()
	d.request = r
	d.results = nil
	pins, st := compose.DiagramPins(r.scene, r.varied...), s.background
	if len(pins) == 0 {
		return
	}
	s.start(&d.worker, func(j job) error {
		for _, pin := range pins {
			found, err := pin.Ask(j, st, r.detail)
			if err != nil {
				return err
			}
			j.post(func() { d.results = append(d.results, found) })
		}
		return nil
	})
}

// setAside drops unfinished work. Complete results are kept for when their view returns.
func (d *pinnedDiagrams) setAside() {
	if d.interrupt() {
		d.request = surveyRequest{}
	}
}

func (d *pinnedDiagrams) interrupt() bool {
	wasBusy := d.worker.busy
	d.worker.stop()
	return wasBusy
}

// pinsFor returns a request's pins, with the results that are known.
func (d *pinnedDiagrams) pinsFor(r surveyRequest) []compose.DiagramPin {
	pins := compose.DiagramPins(r.scene, r.varied...)
	if d.answers(r) {
		for i, found := range d.results {
			pins[i].PinResults = found
		}
	}
	return pins
}

// note is the mark on the pane of a diagram that lacks a pin's results.
func (d *pinnedDiagrams) note(r surveyRequest) string {
	hasCaveats := func(found compose.PinResults) bool {
		return len(found.Caveats) > 0 ||
			found.Diagram != nil && len(found.Diagram.Caveats) > 0 ||
			found.Cycles != nil && len(found.Cycles.Caveats) > 0
	}
	switch {
	case len(r.scene.Pins) == 0:
		return ""
	case d.worker.busy || !d.answers(r):
		return "computing pins"
	case len(d.results) < len(r.scene.Pins):
		return "pins stopped"
	case slices.ContainsFunc(d.results, hasCaveats):
		return "a pin is incomplete"
	}
	return ""
}
