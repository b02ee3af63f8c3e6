package odefile

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

func parse(t *testing.T, source string) *File {
	t.Helper()
	f, err := Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// evaluate computes formulas of f at its own start and parameters, and the given time.
func evaluate(f *File, formulas []expr.Ref, time float64) []float64 {
	program := f.Graph.Compile(formulas, f.Inputs())
	for i, q := range f.States {
		program.In[i] = q.Value
	}
	program.In[f.TimeInput()] = time
	for i, q := range f.Parameters {
		program.In[f.ParameterInput(i)] = q.Value
	}
	values := make([]float64, len(formulas))
	program.Run(values)
	return values
}

func expectEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// numbered repeats a format, in which %[1]d counts from 0 and %[2]d from 1.
func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}
