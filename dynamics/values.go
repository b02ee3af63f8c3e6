package dynamics

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

// The lengths of run that Check allows.
const (
	// A flow's may be anything from a femtosecond to 30,000 years in seconds, which covers any choice of units.
	shortestFlowTime = 1e-15
	longestFlowTime  = 1e12
	// A map computes every step, and this many take seconds.
	longestMapTime = 1e8
)

// Values is everything that a user can change in a model.
type Values struct {
	Parameters, Start []float64
	// Time is the length of a run: for a map, a whole number of steps.
	Time float64
	// Seed chooses the noise of a Noisy model: the same seed gives the same run. Other models ignore it.
	Seed uint64
}

// Clone returns a copy that shares nothing with v.
func (v Values) Clone() Values {
	v.Parameters = slices.Clone(v.Parameters)
	v.Start = slices.Clone(v.Start)
	return v
}

// Equal reports whether v and other hold the same numbers.
func (v Values) Equal(other Values) bool {
	sameRun := v.Time == other.Time && v.Seed == other.Seed
	return sameRun && slices.Equal(v.Parameters, other.Parameters) && slices.Equal(v.Start, other.Start)
}

// with returns v with one parameter changed. It shares v's start.
func (v Values) with(parameter int, value float64) Values {
	v.Parameters = slices.Clone(v.Parameters)
	v.Parameters[parameter] = value
	return v
}

// Check reports the first of v's values that lies outside its domain.
func (m *Model) Check(v Values) error {
	parameters, states := len(m.file.Parameters), len(m.file.States)
	if len(v.Parameters) != parameters || len(v.Start) != states {
		return fmt.Errorf("%s takes %d parameters and %d start values", m.Name, parameters, states)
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
	return m.checkTimeSpan(v.Time)
}

func (m *Model) checkTimeSpan(span float64) error {
	allowed := Range{shortestFlowTime, longestFlowTime}
	if m.Discrete {
		allowed = Range{1, longestMapTime}
	}
	inRange := span >= allowed.Min && span <= allowed.Max
	switch {
	case !inRange:
		return fmt.Errorf("the time span %g is out of range: it must be from %g to %g", span, allowed.Min, allowed.Max)
	case m.Discrete && span != math.Floor(span):
		return fmt.Errorf("the time span of a map counts steps, so it must be a whole number, not %g", span)
	}
	return nil
}

func checkQuantity(q odefile.Quantity, value float64) error {
	if rule := brokenRule(q, value); rule != "" {
		return fmt.Errorf("%s = %g is outside its domain: %s", q.Name, value, rule)
	}
	return nil
}

// brokenRule says why q cannot take the value, or returns "".
func brokenRule(q odefile.Quantity, value float64) string {
	d := q.Domain
	switch {
	case math.IsNaN(value), math.IsInf(value, 0):
		return "it must be a finite number"
	case q.Population && value < 0:
		return "a population cannot be negative"
	case q.Integer && value != math.Floor(value):
		return "it must be a whole number"
	case d == nil:
		return ""
	case d.OpenMin && value <= d.Min:
		return fmt.Sprintf("it must be above %g", d.Min)
	case value < d.Min:
		return fmt.Sprintf("it must be at least %g", d.Min)
	case d.OpenMax && value >= d.Max:
		return fmt.Sprintf("it must be below %g", d.Max)
	case value > d.Max:
		return fmt.Sprintf("it must be at most %g", d.Max)
	}
	return ""
}

func (m *Model) checkConditions(v Values) error {
	for _, c := range m.file.Conditions {
		if m.conditionHolds(c, v) {
			continue
		}
		var given []string
		for i, q := range m.file.Parameters {
			if m.file.Graph.Uses([]expr.Ref{c.Formula}, m.file.ParameterInput(i)) {
				given = append(given, fmt.Sprintf("%s = %g", q.Name, v.Parameters[i]))
			}
		}
		return fmt.Errorf("the model needs %s, but %s", c.Text, strings.Join(given, " and "))
	}
	return nil
}

// conditionHolds evaluates c at the start, with t = 0.
func (m *Model) conditionHolds(c odefile.Condition, v Values) bool {
	program := m.file.Graph.Compile([]expr.Ref{c.Formula}, m.file.Inputs())
	copy(program.In, v.Start)
	copy(program.In[m.file.ParameterInput(0):], v.Parameters)
	var result [1]float64
	finite := program.Run(result[:])
	return finite && result[0] != 0
}
