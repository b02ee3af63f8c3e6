package flow_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// The patches share one logistic growth, and their differences die at the rate d. So the exponent at rest is -1.
func TestStretchOfManyPatches(t *testing.T) {
	for _, d := range []string{"2", "1e5"} {
		source := "m=sum(0,59)of(shift(x1,i'))/60\nx[1..60]'=x[j]*(1-x[j])+" + d + "*(m-x[j])"
		f, err := odefile.Parse("test.ode", []byte(source))
		if err != nil {
			t.Fatal(err)
		}
		s := system.New(&system.Definition{Graph: f.Graph, Rates: f.Rates, Population: make([]bool, 60)}, nil)
		rest := slices.Repeat([]float64{1}, 60)
		c := flow.NewCoordinates(s, 0, rest)
		stretching, ok := flow.Stretch(t.Context(), c, c.From(rest), rest, 2000, 1e-9)
		if !ok || math.Abs(stretching.Exponent()+1) > 0.01 || stretching.Time[1] < 10 {
			t.Errorf("d = %s: got %+v", d, stretching)
		}
	}
}
