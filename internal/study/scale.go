package study

import (
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// scale spaces values over a state's range.
type scale struct {
	dynamics.Slice
	log bool
}

// scalesOf spaces a plane as a scene shows it: by logarithms if it asks for them and a side is positive.
func scalesOf(s scene.Scene, plane Plane) (scales [2]scale) {
	for i, side := range plane {
		scales[i] = scale{side, s.Log && side.Min > 0}
	}
	return scales
}

// within returns the request for an analysis over a plane of states.
func within(s scene.Scene, plane Plane) request {
	r := about(s)
	r.plane = plane
	r.log = s.Log
	return r
}

// at is the value a share of the way along.
func (s scale) at(share float64) float64 {
	if s.log {
		return s.Min * math.Pow(s.Max/s.Min, share)
	}
	return s.Min + share*(s.Max-s.Min)
}

// share is the inverse of at.
func (s scale) share(value float64) float64 {
	if s.log {
		return math.Log(value/s.Min) / math.Log(s.Max/s.Min)
	}
	return (value - s.Min) / (s.Max - s.Min)
}

// logPieces leaves each piece of the longest logarithmic axis one decade, which an even grid resolves.
const logPieces = 12

// pieces cuts the range into parts within which even spacing will do.
func (s scale) pieces() []dynamics.Slice {
	if !s.log {
		return []dynamics.Slice{s.Slice}
	}
	pieces := make([]dynamics.Slice, logPieces)
	for k := range pieces {
		part := dynamics.Range{Min: s.at(float64(k) / logPieces), Max: s.at(float64(k+1) / logPieces)}
		pieces[k] = dynamics.Slice{State: s.State, Range: part}
	}
	return pieces
}
