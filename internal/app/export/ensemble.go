package export

import (
	"io"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// Ensemble writes t, each series' median with the ends of its band, and the number of runs that got so far.
func Ensemble(w io.Writer, m *dynamics.Model, e *dynamics.Ensemble) error {
	header := []string{"t"}
	for _, name := range seriesNames(m) {
		header = append(header, name, name+"_low", name+"_high")
	}
	table := [][]string{append(header, "runs")}
	for k, t := range e.Times {
		row := []string{number.Exact(t)}
		for i, median := range e.Median {
			row = append(row, number.Exact(median[k]), number.Exact(e.Low[i][k]), number.Exact(e.High[i][k]))
		}
		table = append(table, append(row, number.Exact(float64(e.Going[k]))))
	}
	return writeTable(w, table)
}

func seriesNames(m *dynamics.Model) []string {
	var names []string
	for _, state := range m.States {
		names = append(names, state.Name)
	}
	return append(names, m.Auxiliaries...)
}
