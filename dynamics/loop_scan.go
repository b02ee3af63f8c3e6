package dynamics

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/loop"
)

const (
	// scanSteps is the budget for the loops that no branch of cycles has led to. An ordinary diagram takes a fiftieth.
	scanSteps = 150_000
	// mostSaddleTracks bounds the search, whose work grows as their square.
	mostSaddleTracks = 12
)

// scanForLoops adds the loops of a flow of two states that no branch of cycles has led to.
func (c *CycleDiagram) scanForLoops(ctx context.Context, d *Diagram) {
	if len(c.model.States) != 2 {
		return
	}
	f := c.model.loopFlow(ctx, c.values, nil, scanSteps, c.sweep)
	tracks := saddleTracks(d, f)
	var known []float64
	for _, p := range c.Points {
		if p.Loop != nil {
			known = append(known, p.Value)
		}
	}
	weight := func(value float64) float64 { return loopWeight(c.sweep, value) }
	for _, found := range f.Scan(tracks[:min(len(tracks), mostSaddleTracks)], known, weight) {
		if !c.sweep.excludes(found.Value) {
			c.addLoop(found, Undecided)
		}
	}
}

// saddleTracks returns the stretches of d's branches that are saddles, where a run can come near.
// It returns none if all the equilibria are saddles, since a loop in a plane surrounds one that is not.
func saddleTracks(d *Diagram, f *loop.Flow) []loop.Track {
	var tracks []loop.Track
	others := false
	for _, b := range d.Branches {
		var track loop.Track
		cut := func() {
			if len(track.Values) > 1 && track.Values[0] > track.Values[1] {
				slices.Reverse(track.Values)
				slices.Reverse(track.States)
			}
			if len(track.Values) > 1 {
				tracks = append(tracks, track)
			}
			track = loop.Track{}
		}
		for _, p := range b.Points {
			if p.Negative || !f.IsSaddle(p.State, p.Value) {
				others = others || !p.Negative
				cut()
				continue
			}
			if k := len(track.Values); k > 1 && (p.Value-track.Values[k-1])*(track.Values[k-1]-track.Values[k-2]) <= 0 {
				cut()
			}
			track.Values = append(track.Values, p.Value)
			track.States = append(track.States, p.State)
		}
		cut()
	}
	if !others {
		return nil
	}
	return tracks
}
