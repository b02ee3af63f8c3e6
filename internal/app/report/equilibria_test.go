package report

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
)

func TestLawsBoundsAndNegativeEquilibria(t *testing.T) {
	m := open(t, flowSource).Model
	found := &dynamics.Equilibria{
		Points: []dynamics.Equilibrium{
			{State: []float64{1, 2}, Kind: dynamics.Saddle},
			{State: []float64{7, -1}, Kind: dynamics.Saddle, Negative: true},
		},
		Sets: []dynamics.EquilibriumSet{{
			Dimension: 1,
			Points:    [][]float64{{2, 3}},
			Bounds:    []dynamics.Range{{Min: 1, Max: math.Inf(1)}, {Min: 3, Max: 3}},
		}},
		Laws: []dynamics.ConservationLaw{{Weights: []float64{1, 2}, Total: 5}},
	}
	checkJSON(t, func(o Output) error { return writeJSON(o, lawList(m, found.Laws)) },
		`[{"sum": "x + 2 y", "weights": {"x": 1, "y": 2}, "total": 5}]`)
	checkJSON(t, func(o Output) error { return writeJSON(o, setList(m, found.Sets)) }, `[{
		"dimension": 1, "description": "a line of equilibria with x from 1 up, y = 3",
		"points": [{"x": 2, "y": 3}], "min": {"x": 1, "y": 3}, "max": {"x": null, "y": 3}
	}]`)
	tables := func(o Output) error {
		page := &text{Output: o}
		page.equilibria(m, found.Points)
		page.notes(describe.Notes(m, found))
		return page.flush()
	}
	checkText(t, tables,
		"equilibrium kind x y eigenvalues",
		"With negative states, which no run from this start can reach:",
		"equilibrium kind x y eigenvalues",
		"Note: the total x + 2 y = 5 is conserved; equilibria and stability are at that")
}
