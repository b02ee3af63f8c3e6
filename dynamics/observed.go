package dynamics

// Observed is what was counted of one quantity.
type Observed struct {
	// Series indexes the states, and beyond those the auxiliaries, as in a Trajectory.
	Series int
	// Times are values of t, in order. They may repeat. Values are finite, and in step with them.
	Times, Values []float64
}
