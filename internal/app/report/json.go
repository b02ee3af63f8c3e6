package report

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

func writeJSON[T any](o Output, document T) error {
	encoder := json.NewEncoder(o.Writer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// real64 is a number that JSON writes as null where it is not finite.
type real64 float64

func (v real64) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return []byte("null"), nil
	}
	return number.AppendExact(nil, float64(v)), nil
}

func reals(values []float64) []real64 {
	return mapped(values, func(v float64) real64 { return real64(v) })
}

// optional is v if it is present, and otherwise nil.
func optional(v float64, present bool) *real64 {
	if !present {
		return nil
	}
	return (*real64)(&v)
}

// named is a JSON object of values by variable name, in the model's order.
type named struct {
	variables []dynamics.Variable
	values    []float64
}

// IsZero tells omitzero that the values are missing.
func (n named) IsZero() bool { return n.values == nil && len(n.variables) > 0 }

func (n named) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, v := range n.variables {
		if i > 0 {
			out = append(out, ',')
		}
		value, _ := real64(n.values[i]).MarshalJSON()
		out = fmt.Appendf(out, `"%s":%s`, v.Name, value) // a name is letters and digits
	}
	return append(out, '}'), nil
}

type complexJSON struct {
	Re real64 `json:"re"`
	Im real64 `json:"im"`
	// Trivial marks the multiplier 1 that every cycle of a flow has.
	Trivial bool `json:"trivial,omitempty"`
}

func complexList(values []complex128) []complexJSON {
	return mapped(values, func(v complex128) complexJSON {
		return complexJSON{Re: real64(real(v)), Im: real64(imag(v))}
	})
}

// list never returns nil, so that JSON has [] for an empty list.
func list[T any](items []T) []T { return append([]T{}, items...) }

func rangeOf(r dynamics.Range) [2]real64 { return [2]real64{real64(r.Min), real64(r.Max)} }

type sweepJSON struct {
	Parameter string    `json:"parameter"`
	Range     [2]real64 `json:"range"`
}

func sweepOf(m *dynamics.Model, s dynamics.Sweep) sweepJSON {
	return sweepJSON{Parameter: m.Parameters[s.Parameter].Name, Range: rangeOf(s.Range)}
}
