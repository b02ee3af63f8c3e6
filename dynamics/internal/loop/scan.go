package loop

import (
	"cmp"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// trackSamples of a branch of saddles are looked at. Two loops between the same two can hide each other.
	trackSamples = 12
	// Between values at which a manifold does and does not pass a saddle, edgeHalvings look for it on the other side.
	edgeHalvings = 3
	// Between values at which it passes on opposite sides, the search goes on until it comes within closePass.
	// It gives up at mostHalvings, or at doubtHalvings if that is still beyond the radius of a visit.
	closePass     = 0.02
	doubtHalvings = 9
	mostHalvings  = 18
	// knownHalvings narrows a search enough to tell that it leads to a known loop.
	knownHalvings = 3
	// mostCorners is more saddles than a ring in a plane is likely to have.
	mostCorners = 6
)

// Track is a branch of saddles, at increasing values of the parameter. Its ends need not be saddles.
type Track struct {
	Values []float64
	States [][]float64
}

// scan searches a flow for loops.
type scan struct {
	*Flow
	tracks []Track
	// guides have a saddle for each point of each track, or nil. Their axes keep their sides along it.
	guides [][]*saddle
	// saddles has those of all the tracks at a value, and runs the manifolds that have been followed.
	saddles map[float64][]*saddle
	runs    map[runKey]*run
	known   []float64
	weight  func(value float64) float64
	loops   []*Loop
}

// whisker is one side of the manifold of a track's saddles, in a direction of time.
type whisker struct{ track, side, time int }

type runKey struct {
	whisker
	value float64
}

type run struct {
	Orbit
	passes []pass
}

// Scan finds loops along branches of saddles, with no need of a cycle. A manifold that is a curve meets
// a saddle where the side on which it passes changes. Rings are sought only with two states. known has the values
// of the loops to leave out, and weight gives the change of the parameter, near a value, that counts as one.
func (f *Flow) Scan(tracks []Track, known []float64, weight func(value float64) float64) []*Loop {
	s := &scan{
		Flow:    f,
		tracks:  tracks,
		saddles: map[float64][]*saddle{},
		runs:    map[runKey]*run{},
		known:   slices.Clone(known),
		weight:  weight,
	}
	for _, track := range tracks {
		s.guides = append(s.guides, f.guidesAlong(track))
	}
	for k, track := range tracks {
		values := f.samplesOf(track)
		for j := 1; j < len(values) && !f.Spent(); j++ {
			s.between(k, values[j-1], values[j])
		}
	}
	return s.loops
}

// samplesOf spreads values along a track, evenly by the sum of how far the value and the state have come.
func (f *Flow) samplesOf(track Track) []float64 {
	last := len(track.Values) - 1
	travel := make([]float64, last+1)
	for k := 1; k <= last; k++ {
		travel[k] = travel[k-1] + linalg.Distance(track.States[k], track.States[k-1], f.reference(track.States[k]))
	}
	progress := func(k int) float64 {
		share := (track.Values[k] - track.Values[0]) / (track.Values[last] - track.Values[0])
		return (share + travel[k]/max(travel[last], 1)) / (1 + min(travel[last], 1))
	}
	values := []float64{track.Values[0]}
	reached := 0.0
	for k := 1; k <= last; k++ {
		if k == last || progress(k)-reached >= 1.0/trackSamples {
			values = append(values, track.Values[k])
			reached = progress(k)
		}
	}
	return values
}

func (f *Flow) guidesAlong(track Track) []*saddle {
	guides := make([]*saddle, len(track.Values))
	var previous *saddle
	for k, x := range track.States {
		guides[k] = f.saddleNear(x, track.Values[k:k+1], previous)
		if guides[k] != nil {
			previous = guides[k]
		}
	}
	return guides
}

// saddlesAt returns each track's saddle at a value, or nil for one that has none there.
func (s *scan) saddlesAt(value float64) []*saddle {
	if saddles, known := s.saddles[value]; known {
		return saddles
	}
	saddles := make([]*saddle, len(s.tracks))
	for k, track := range s.tracks {
		j, exact := slices.BinarySearch(track.Values, value)
		switch {
		case exact:
			saddles[k] = s.guides[k][j]
		case 0 < j && j < len(track.Values):
			share := (value - track.Values[j-1]) / (track.Values[j] - track.Values[j-1])
			guess := linalg.Between(track.States[j-1], track.States[j], share)
			saddles[k] = s.saddleNear(guess, []float64{value}, cmp.Or(s.guides[k][j], s.guides[k][j-1]))
		}
	}
	s.saddles[value] = saddles
	return saddles
}

// follow returns a whisker at a value. It passes nothing if its track has no saddle there.
func (s *scan) follow(w whisker, value float64) *run {
	key := runKey{w, value}
	if s.runs[key] == nil {
		watch := &watcher{saddles: s.saddlesAt(value), reach: passRadius, arrival: arrivalRadius, time: w.time}
		r := &run{passes: make([]pass, len(s.tracks))}
		if from := watch.saddles[w.track]; from != nil && from.right[w.time] != nil {
			start := from.start(w.time, float64(w.side)*firstOffset)
			r.Orbit = s.manifold(from, start, []float64{value}, w.time, watch.see)
			copy(r.passes, watch.passes)
		}
		s.runs[key] = r
	}
	return s.runs[key]
}

// between searches from a track's saddles between two values. A loop that repels is met more closely backwards in time.
func (s *scan) between(track int, low, high float64) {
	repels := func(value float64) bool {
		here := s.saddlesAt(value)[track]
		return here != nil && (here.repels || here.right[forwards] == nil)
	}
	for _, side := range [...]int{1, -1} {
		for target := range s.tracks {
			if target != track && s.system.N > 2 {
				continue
			}
			s.bisect(whisker{track: track, side: side, time: forwards}, target, low, high, 0)
			if repels(low) || repels(high) {
				s.bisect(whisker{track: track, side: side, time: backwards}, target, low, high, 0)
			}
		}
	}
}

// bisect looks between two values for one at which a whisker meets the saddle of the target track.
func (s *scan) bisect(w whisker, target int, low, high float64, halvings int) {
	a, b := s.follow(w, low).passes[target], s.follow(w, high).passes[target]
	if a.sides[w.time] == b.sides[w.time] || s.Spent() {
		return
	}
	value, nearest := low, a
	if b.distance < a.distance {
		value, nearest = high, b
	}
	isKnown := slices.ContainsFunc(s.known, func(value float64) bool { return low <= value && value <= high })
	switch {
	case halvings >= knownHalvings && isKnown:
		return
	case a.sample == 0 || b.sample == 0:
		// If it passes closely on one side, it has not merely drifted out of range on the other.
		if halvings >= 2*edgeHalvings || (halvings >= edgeHalvings && max(a.distance, b.distance) > leaveRadius) {
			return
		}
	case halvings >= doubtHalvings && nearest.distance > visitRadius:
		return
	case halvings >= mostHalvings || (halvings >= knownHalvings && nearest.distance < closePass):
		s.close(w, target, value)
		return
	}
	middle := (low + high) / 2
	s.bisect(w, target, low, middle, halvings+1)
	s.bisect(w, target, middle, high, halvings+1)
}

// hop is a whisker as far as the saddle of a target track.
type hop struct {
	whisker
	target int
}

// close looks for the loop of which a whisker that all but meets its target at a value is the first link.
func (s *scan) close(w whisker, target int, value float64) {
	hops := s.homeward([]hop{{w, target}}, value)
	if hops == nil {
		return
	}
	var cycle Orbit
	for _, h := range hops {
		r := s.follow(h.whisker, value)
		cycle.join(r.part(0, r.passes[h.target].sample), r.Times[1])
	}
	cycle = cycle.closed(w.time)
	s.weights = []float64{s.weight(value)}
	// Only a loop whose eigenvalues decide its stability is sure to have cycles beside it.
	if loop := s.Locate(cycle, value); loop != nil && loop.Judged {
		s.loops = append(s.loops, loop)
		s.known = append(s.known, loop.Value)
	}
}

// closed returns an orbit that was followed in a direction of time, forwards and with its first state again at the end.
func (o Orbit) closed(time int) Orbit {
	o.join(o.part(0, 0), o.Times[1]-o.Times[0])
	if time == backwards {
		return o.reversed()
	}
	return o
}

// homeward completes some hops to a ring that turns the same way at every saddle, as one
// that cycles can come close to must. It returns nil if there is none.
func (s *scan) homeward(hops []hop, value float64) []hop {
	first, last := hops[0], hops[len(hops)-1]
	if last.target == first.track && len(hops) == 1 {
		return hops
	}
	if last.target == first.track {
		turn := s.turn(last, first.whisker, value)
		for k := 1; k < len(hops); k++ {
			if s.turn(hops[k-1], hops[k].whisker, value) != turn {
				return nil
			}
		}
		return hops
	}
	if len(hops) == mostCorners || slices.ContainsFunc(hops, func(h hop) bool { return h.track == last.target }) {
		return nil
	}
	for _, side := range [...]int{1, -1} {
		next := whisker{track: last.target, side: side, time: last.time}
		for target, p := range s.follow(next, value).passes {
			if p.sample == 0 || p.distance > visitRadius {
				continue
			}
			if ring := s.homeward(append(slices.Clone(hops), hop{next, target}), value); ring != nil {
				return ring
			}
		}
	}
	return nil
}

// turn is the sign of the angle at the saddle between a hop and the whisker after it.
func (s *scan) turn(in hop, out whisker, value float64) int {
	axes := s.saddlesAt(value)[in.target].right
	a, b := axes[1-in.time], axes[in.time]
	if a == nil || b == nil {
		return 0
	}
	from := s.follow(in.whisker, value).passes[in.target].sides[1-in.time]
	return from * out.side * sign(a[0]*b[1]-a[1]*b[0])
}

// Unstable counts the unstable directions of an equilibrium, at a value of the parameter. It is 0 unless that is
// a saddle.
func (f *Flow) Unstable(x []float64, value float64) int {
	if f.ctx.Err() != nil {
		return 0
	}
	eigenvalues := f.ownEigenvalues(x, []float64{value}, f.sizes, f.allStates())
	if !isSaddle(eigenvalues) {
		return 0
	}
	return unstableCount(eigenvalues)
}
