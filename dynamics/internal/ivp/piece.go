package ivp

// Piece is one component's dense output, kept beyond its step. It holds roughly for a little way outside it too.
type Piece polynomial

// Piece returns that of component i over the last step, which must have moved.
func (s *Solver) Piece(i int) Piece {
	if !s.hasDense {
		s.interpolate()
	}
	return Piece(s.dense[i])
}

// Line is the Piece that starts at y and changes evenly.
func Line(y, change float64) Piece { return Piece{y, change} }

// At is the value once the share a of the step has gone.
func (c *Piece) At(a float64) float64 {
	b := 1 - a
	return c[0] + a*(c[1]+b*(c[2]+a*(c[3]+b*(c[4]+a*(c[5]+b*(c[6]+a*c[7]))))))
}
