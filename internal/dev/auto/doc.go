// Package auto tests nullcline's bifurcations against those of the real AUTO-07p.
//
// Each file in testdata is the one statement of a model. nullcline opens it as it is, and the tests translate it
// into Fortran without nullcline's parser. Its first parameter is swept over its range, and AUTO starts from the
// equilibrium that Newton's method finds from its start, and from that of each set. Plain comments say the rest:
//
//	# longest period 60           neither side's points count beyond it; 1000 if not given
//	# steps times 0.5             scales AUTO's steps along cycles
//	# mesh times 2                scales its mesh
//	# also from the run           AUTO also follows the cycle that the run reaches
//	# judged KIND VALUE: REASON   a disagreement at which it is AUTO that is wrong or short
//	# open KIND VALUE: REASON     a known miss or invention, which is counted and does not fail
//
// A point that only AUTO has is missed, unless AUTO's own multipliers deny it. One that only nullcline has is
// invented, unless AUTO solves for its cycle and finds the multipliers of such a point.
//
// A few models are always compared. For all of them, with a table of the counts:
//
//	go test ./internal/dev/auto -v -auto.all
package auto
