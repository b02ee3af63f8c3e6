package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/loop"
)

const (
	// scanSteps is the budget for the loops that no branch of cycles has led to. An ordinary diagram takes a fiftieth.
	scanSteps = 150_000
	// A cycle is sought besideLoop of the sweep from its loop, and then closer, as its branch may be short.
	besideLoop       = 1e-3
	besideLoopFactor = 10
	besideLoopTries  = 4
	// A guess cuts a loop's corners by wideStay of the swing, a gap that Newton's method closes.
	// narrowStay gives a cycle closer to the loop, for a sweep that ends beside it.
	wideStay   = 1e-2
	narrowStay = 3e-4
	// shortenedSegments keep each shot of a guess short, beside the time that it takes to leave a saddle.
	shortenedSegments = 64
	// mostSaddleTracks bounds the search, whose work grows as their square.
	mostSaddleTracks = 12
)

// scanForLoops adds the loops that no branch of cycles has led to: those through d's folds, and those that the
// manifolds of its saddles make.
func (c *CycleDiagram) scanForLoops(ctx context.Context, d *Diagram) {
	var states [][]float64
	for _, b := range d.Branches {
		states = append(states, b.Points[len(b.Points)/2].State)
	}
	if len(c.model.States) < 2 || len(states) == 0 {
		return
	}
	f := c.model.loopFlow(ctx, c.values, states, scanSteps, c.sweep)
	weight := func(value float64) float64 { return loopWeight(c.sweep, value) }
	for _, p := range d.Points {
		known := func(q Bifurcation) bool {
			return q.Kind == SNIC && math.Abs(q.Value-p.Value) < sameLoopValue*weight(p.Value)
		}
		if p.Kind != Fold || p.Negative || f.Spent() || slices.ContainsFunc(c.Points, known) {
			continue
		}
		if found := f.ThroughFold(p.State, p.Value, weight(p.Value)); found != nil {
			c.followFromLoop(ctx, f, found)
		}
	}
	tracks := saddleTracks(d, f)
	var known []float64
	for _, p := range c.Points {
		if p.Loop != nil {
			known = append(known, p.Value)
		}
	}
	for _, found := range f.Scan(tracks[:min(len(tracks), mostSaddleTracks)], known, weight) {
		if !c.sweep.excludes(found.Value) {
			c.followFromLoop(ctx, f, found)
		}
	}
	if (f.Spent() && ctx.Err() == nil) || len(tracks) > mostSaddleTracks {
		c.note("the work budget ran out before every saddle was searched for loops")
	}
}

// followFromLoop adds a loop, and the branch of cycles that ends on it.
func (c *CycleDiagram) followFromLoop(ctx context.Context, f *loop.Flow, found *loop.Loop) {
	if !c.addLoop(found, Undecided) {
		return
	}
	shortened := func(radius float64) bool { return c.followShortened(ctx, f, found, radius) }
	followed := c.affordable(1) && (shortened(wideStay) || c.followByRun(ctx, f, found) || shortened(narrowStay))
	if !followed {
		c.caveat("the cycles that end on the loop at %s = %.6g may not have been followed", found.Value)
	}
}

// followByRun starts from the cycle that a run reaches beside a loop, and reports whether there is one.
func (c *CycleDiagram) followByRun(ctx context.Context, f *loop.Flow, found *loop.Loop) bool {
	room := found.Value - c.sweep.Min
	side := -1.0
	if found.Above {
		room = c.sweep.Max - found.Value
		side = 1
	}
	offset := min(besideLoop*(c.sweep.Max-c.sweep.Min), room/2)
	for range besideLoopTries {
		value := found.Value + side*offset
		if x, period, ok := f.CycleBeside(found, value); ok {
			c.followThrough(ctx, value, x, period)
			return true
		}
		offset /= besideLoopFactor
	}
	return false
}

// followShortened starts from the cycle that has the period of a loop without its stays, and reports whether it could.
// That serves however unstable the cycle is, but not where a link lies on a face.
func (c *CycleDiagram) followShortened(ctx context.Context, f *loop.Flow, found *loop.Loop, radius float64) bool {
	nodes, period := f.Shortened(found, radius, shortenedSegments)
	if nodes == nil {
		return false
	}
	v := c.values.with(c.sweep.Parameter, found.Value)
	shooting := flow.NewShooting(c.model.system(v), nodes[0], len(nodes), c.model.sizes(v), cycleTraceTolerance)
	shooting.StopWith(ctx)
	var z []float64
	for _, x := range nodes {
		z = append(z, shooting.From(x)...)
	}
	chart := cycleChart{origin: nodes[0], value: found.Value}
	p := c.newProblem(ctx, chart)
	guess := p.FromShooting(shooting, append(z, math.Log(period)))
	if guess == nil {
		return false
	}
	start, ok := p.Solve(guess, walkTolerance, guess.Lengthening())
	c.work += p.Work
	return ok && !c.sweep.excludes(start.Parameters()[0]) && c.walkThrough(ctx, chart, start, c.scaledWork(walkWork))
}

// saddleTracks returns the stretches of d's branches that are saddles of one type, where a run can come near.
// It returns none if the equilibria of a plane are all saddles, since a loop there surrounds one that is not.
func saddleTracks(d *Diagram, f *loop.Flow) []loop.Track {
	var tracks []loop.Track
	possible := false
	for _, b := range d.Branches {
		unstable := make([]int, len(b.Points))
		for k, p := range b.Points {
			if !p.Negative {
				unstable[k] = f.Unstable(p.State, p.Value)
				possible = possible || unstable[k] == 0 || len(p.State) > 2
			}
		}
		for from := 0; from < len(b.Points); {
			to := from + 1
			for to < len(b.Points) && unstable[to] == unstable[from] && (to == from+1 || b.goesOnAt(to-1)) {
				to++
			}
			if unstable[from] > 0 {
				tracks = append(tracks, b.track(from, to))
			}
			from = to
		}
	}
	if !possible {
		return nil
	}
	return slices.DeleteFunc(tracks, func(track loop.Track) bool { return len(track.Values) < 2 })
}

// goesOnAt reports whether the parameter keeps its direction at point k.
func (b Branch) goesOnAt(k int) bool {
	inner := 0 < k && k < len(b.Points)-1
	return inner && (b.Points[k+1].Value-b.Points[k].Value)*(b.Points[k].Value-b.Points[k-1].Value) > 0
}

// track returns the points from one index up to another, and their neighbours: loops often lie close to a fold.
func (b Branch) track(from, to int) loop.Track {
	if b.goesOnAt(from) {
		from--
	}
	if b.goesOnAt(to - 1) {
		to++
	}
	points := slices.SortedStableFunc(slices.Values(b.Points[from:to]), func(p, q BranchPoint) int {
		return cmp.Compare(p.Value, q.Value)
	})
	var track loop.Track
	for _, p := range slices.CompactFunc(points, func(p, q BranchPoint) bool { return p.Value == q.Value }) {
		track.Values = append(track.Values, p.Value)
		track.States = append(track.States, p.State)
	}
	return track
}
