package scene

import "github.com/nullcline/nullcline/dynamics"

// Look is how a scene's run is drawn. It changes no result of that run.
type Look struct {
	// Z indexes a third state, which turns the phase plane into a space. It is -1 for none.
	Z int
	// Turn and Tilt move the viewpoint on that space, in degrees from the usual one.
	Turn, Tilt float64
	// Frame is the part of the phase plane that is shown, across and up. Window is the stretch of
	// time that is shown. Where a range is zero, it is chosen to suit the run.
	Frame  [2]dynamics.Range
	Window dynamics.Range
	// Log makes the axes of populations logarithmic.
	Log bool
	// Lines draws time series with box characters, in place of braille dots.
	Lines bool
	// Curves draws many patches as time series, in place of a heat map.
	Curves bool
	// Runs is the size of a noisy model's ensemble, or 0 for a single run.
	Runs int
	// Portrait fills the phase plane with runs from many starts.
	Portrait bool
}
