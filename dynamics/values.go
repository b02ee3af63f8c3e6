package dynamics

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Values is everything that a user can change in a model.
type Values struct {
	Parameters, Start []float64
	// Time is the length of a run: for a map, a whole number of steps.
	Time float64
}

// Clone returns a copy that shares nothing with v.
func (v Values) Clone() Values {
	return Values{slices.Clone(v.Parameters), slices.Clone(v.Start), v.Time}
}

// Equal reports whether v and other hold the same numbers.
func (v Values) Equal(other Values) bool {
	return v.Time == other.Time && slices.Equal(v.Parameters, other.Parameters) && slices.Equal(v.Start, other.Start)
}

func (v Values) with(parameter int, value float64) Values {
	v.Parameters = slices.Clone(v.Parameters)
	v.Parameters[parameter] = value
	return v
}

// Check reports the first of v's values that lies outside its domain.
func (m *Model) Check(v Values) error {
	if len(v.Parameters) != len(m.file.Parameters) || len(v.Start) != len(m.file.States) {
		return fmt.Errorf("%s takes %d parameters and %d start values", m.Name, len(m.file.Parameters), len(m.file.States))
	}
	for i, q := range m.file.Parameters {
		if err := checkQuantity(q, v.Parameters[i]); err != nil {
			return err
		}
	}
	for i, q := range m.file.States {
		if err := checkQuantity(q, v.Start[i]); err != nil {
			return fmt.Errorf("the start %w", err)
		}
	}
	if err := m.checkConditions(v); err != nil {
		return err
	}
	shortest, longest := 1e-15, 1e12
	if m.Discrete {
		shortest, longest = 1, 1e8
	}
	switch {
	case !(v.Time >= shortest && v.Time <= longest):
		return fmt.Errorf("the time span %g is out of range: it must be from %g to %g", v.Time, shortest, longest)
	case m.Discrete && v.Time != math.Floor(v.Time):
		return fmt.Errorf("the time span of a map counts steps, so it must be a whole number, not %g", v.Time)
	}
	return nil
}

func checkQuantity(q odefile.Quantity, value float64) error {
	var need string
	switch d := q.Domain; {
	case math.IsNaN(value) || math.IsInf(value, 0):
		need = "it must be a finite number"
	case q.Population && value < 0:
		need = "a population cannot be negative"
	case q.Integer && value != math.Floor(value):
		need = "it must be a whole number"
	case d == nil:
	case d.OpenMin && value <= d.Min:
		need = fmt.Sprintf("it must be above %g", d.Min)
	case value < d.Min:
		need = fmt.Sprintf("it must be at least %g", d.Min)
	case d.OpenMax && value >= d.Max:
		need = fmt.Sprintf("it must be below %g", d.Max)
	case value > d.Max:
		need = fmt.Sprintf("it must be at most %g", d.Max)
	}
	if need == "" {
		return nil
	}
	return fmt.Errorf("%s = %g is outside its domain: %s", q.Name, value, need)
}

func (m *Model) checkConditions(v Values) error {
	for _, c := range m.file.Conditions {
		formula := []expr.Ref{c.Formula}
		program := m.file.Graph.Compile(formula, len(v.Start)+1+len(v.Parameters))
		copy(program.In, slices.Concat(v.Start, []float64{0}, v.Parameters))
		var holds [1]float64
		if program.Run(holds[:]) && holds[0] != 0 {
			continue
		}
		var given []string
		for i, q := range m.file.Parameters {
			if m.file.Graph.Uses(formula, len(v.Start)+1+i) {
				given = append(given, fmt.Sprintf("%s = %g", q.Name, v.Parameters[i]))
			}
		}
		return fmt.Errorf("the model needs %s, but %s", c.Text, strings.Join(given, " and "))
	}
	return nil
}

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
	name := m.Parameters[s.Parameter].Name
	for _, end := range []float64{s.Min, s.Max} {
		if err := m.Check(v.with(s.Parameter, end)); err != nil {
			return fmt.Errorf("the range of %s: %w", name, err)
		}
	}
	switch width := s.Max - s.Min; {
	case width < 0:
		return fmt.Errorf("the range of %[1]s is reversed; write %[1]s=%[2]g:%[3]g", name, s.Max, s.Min)
	case width <= 1e-12*max(math.Abs(s.Min), math.Abs(s.Max), 1e-200):
		return fmt.Errorf("the range of %s is empty; its upper end must lie above %g", name, s.Min)
	case width > 1e300:
		return fmt.Errorf("the range of %s is too wide to compute with", name)
	case m.Parameters[s.Parameter].Integer && width > 200:
		return fmt.Errorf("%s is a whole number and is stepped through; give a range of at most 200", name)
	}
	return nil
}

// Allowed shrinks a sweep towards the parameter's value in v until it lies inside the domain.
func (m *Model) Allowed(v Values, s Sweep) Sweep {
	here, inset := v.Parameters[s.Parameter], (s.Max-s.Min)/200
	for _, end := range []*float64{&s.Min, &s.Max} {
		if m.Parameters[s.Parameter].Integer {
			*end = math.Round(min(max(*end, here-100), here+100))
		}
		if d := m.file.Parameters[s.Parameter].Domain; d != nil {
			*end = min(max(*end, d.Min), d.Max)
		}
		// The end may be open, or a condition between parameters may cut the range shorter.
		if wanted := *end; m.Check(v.with(s.Parameter, wanted)) != nil {
			share, _ := linalg.Edge(func(share float64) bool { return m.Check(v.with(s.Parameter, here+share*(wanted-here))) == nil }, 50)
			edge := number.Round(here+share*(wanted-here), 9)
			if *end = edge - math.Copysign(inset, wanted-here); (*end-here)*(wanted-here) < 0 || m.Parameters[s.Parameter].Integer {
				*end = here
			}
		}
	}
	return s
}

// sizes gives each state's usual magnitude, from its start and its range.
func (m *Model) sizes(v Values) []float64 {
	sizes := make([]float64, len(m.States))
	for i, s := range m.States {
		usual := max(math.Abs(s.Range.Min), math.Abs(s.Range.Max), 1e-200) / 4
		sizes[i] = min(max(math.Abs(v.Start[i]), usual), 100*usual)
	}
	return sizes
}
