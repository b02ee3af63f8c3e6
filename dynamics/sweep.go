package dynamics

import (
	"errors"
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/internal/words/number"
)

const (
	// narrowestSweep is relative to the size of the ends. It leaves some thousands of float64 values between them.
	narrowestSweep = 1e-12
	// widestSweep leaves room for sums and small multiples of the width before they overflow.
	widestSweep = 1e300
	// widestIntegerSweep bounds the work, since every whole number in the range is analysed.
	widestIntegerSweep = 200

	// allowedEdgeHalvings finds the edge of what is allowed to about the precision of a float64.
	allowedEdgeHalvings = 50
	// allowedEdgeDigits rounds off what bisection leaves, so that an edge at 0.3 is 0.3.
	allowedEdgeDigits = 9
	// allowedInsetParts says how far a sweep stays from such an edge, where the model may be singular:
	// one part in this many of its width, which is about a dot of a plot.
	allowedInsetParts = 200
)

// Sweep is a parameter, by its index, and a range to vary it over.
type Sweep struct {
	Parameter int
	Range
}

// CheckSweep reports whether the sweep's range is in order and inside the parameter's domain.
func (m *Model) CheckSweep(v Values, s Sweep) error {
	if err := m.Check(v); err != nil {
		return err
	}
	if s.Parameter < 0 || s.Parameter >= len(m.Parameters) {
		return errors.New("no such parameter")
	}
	parameter := m.Parameters[s.Parameter]
	for _, end := range []float64{s.Min, s.Max} {
		if err := m.Check(v.with(s.Parameter, end)); err != nil {
			return fmt.Errorf("the range of %s: %w", parameter.Name, err)
		}
	}
	return checkSweepWidth(parameter, s.Range)
}

func checkSweepWidth(p Variable, r Range) error {
	width := r.Max - r.Min
	size := max(math.Abs(r.Min), math.Abs(r.Max), smallestMagnitude)
	switch {
	case width < 0:
		return fmt.Errorf("the range of %[1]s is reversed; write %[1]s=%[2]g:%[3]g", p.Name, r.Max, r.Min)
	case width <= narrowestSweep*size:
		return fmt.Errorf("the range of %s is empty; its upper end must lie above %g", p.Name, r.Min)
	case width > widestSweep:
		return fmt.Errorf("the range of %s is too wide to compute with", p.Name)
	case p.Integer && width > widestIntegerSweep:
		return fmt.Errorf("%s is a whole number and is stepped through; give a range of at most %d",
			p.Name, widestIntegerSweep)
	}
	return nil
}

// Allowed shrinks a sweep towards the parameter's value in v until it lies inside the domain.
func (m *Model) Allowed(v Values, s Sweep) Sweep {
	inset := (s.Max - s.Min) / allowedInsetParts
	s.Min = m.allowedEnd(v, s.Parameter, s.Min, inset)
	s.Max = m.allowedEnd(v, s.Parameter, s.Max, inset)
	return s
}

// allowedEnd moves one end of a sweep towards the parameter's value in v until Check accepts it.
func (m *Model) allowedEnd(v Values, parameter int, end, inset float64) float64 {
	here := v.Parameters[parameter]
	integer := m.Parameters[parameter].Integer
	if integer {
		const reach = widestIntegerSweep / 2
		end = math.Round(min(max(end, here-reach), here+reach))
	}
	if domain := m.file.Parameters[parameter].Domain; domain != nil {
		end = min(max(end, domain.Min), domain.Max)
	}
	allowed := func(value float64) bool { return m.Check(v.with(parameter, value)) == nil }
	if allowed(end) {
		return end
	}
	if integer {
		return here
	}
	// The end is open, or a condition between parameters cuts the range shorter: bisect for the edge.
	distance := end - here
	share, _ := linalg.Edge(func(share float64) bool { return allowed(here + share*distance) }, allowedEdgeHalvings)
	edge := number.Round(here+share*distance, allowedEdgeDigits)
	end = edge - math.Copysign(inset, distance)
	passedHere := (end-here)*distance < 0
	if passedHere {
		return here
	}
	return end
}
