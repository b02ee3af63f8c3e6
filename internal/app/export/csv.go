package export

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// DefaultSamples is the number of rows in a flow's CSV.
const DefaultSamples = 1001

// Trajectory streams a run as CSV: t, the states, then the auxiliaries.
func Trajectory(
	ctx context.Context, w io.Writer, s scene.Scene, a dynamics.Accuracy, samples int,
) (dynamics.Ending, error) {
	const bufferSize = 1 << 16 // a pipe's capacity
	header := append([]string{"t"}, seriesNames(s.Model)...)
	buffered := bufio.NewWriterSize(w, bufferSize)
	var line []byte
	ending, err := study.Sample(ctx, s, a, samples, func(t float64, row []float64) error {
		if line == nil { // only once the input is known to be good
			if err := writeTable(buffered, [][]string{header}); err != nil {
				return err
			}
		}
		line = number.AppendExact(line[:0], t)
		for _, value := range row {
			line = number.AppendExact(append(line, ','), value)
		}
		line = append(line, '\n')
		if len(line) > buffered.Available() { // each write ends in a whole row, wherever the run is stopped
			if err := buffered.Flush(); err != nil {
				return err
			}
		}
		_, err := buffered.Write(line)
		return err
	})
	if flushErr := buffered.Flush(); err == nil {
		err = flushErr
	}
	return ending, err
}

// writeTable marks as text any cell that a spreadsheet would run as a formula.
func writeTable(w io.Writer, table [][]string) error {
	for _, row := range table {
		for i, cell := range row {
			if looksLikeFormula(cell) {
				row[i] = "'" + cell
			}
		}
	}
	return csv.NewWriter(w).WriteAll(table)
}

func looksLikeFormula(cell string) bool {
	_, notNumber := strconv.ParseFloat(cell, 64)
	return notNumber != nil && strings.IndexAny(cell, "=+-@") == 0
}

// mostSavedSteps keeps a save from the explorer to a few seconds. simulate allows more.
const mostSavedSteps = 2_000_000

func (j Job) writeData(ctx context.Context, w io.Writer) error {
	isRun := j.Scene.View == scene.Explore && !j.Scene.Basins
	if isRun && j.Scene.Runs > 0 {
		runs, err := j.Study.Ensemble(ctx, j.Scene, DefaultSamples, nil)
		if err != nil {
			return err
		}
		return Ensemble(w, j.Scene.Model, runs)
	}
	if isRun {
		ending, err := Trajectory(ctx, w, j.Scene, dynamics.Accuracy{MaxSteps: mostSavedSteps}, DefaultSamples)
		if err == nil && ending.Stop == dynamics.StopBudget {
			err = errors.New("the time span needs too many steps")
		}
		return err
	}
	if j.Scene.View == scene.Fit {
		run, err := j.comparedRun(ctx)
		if err != nil {
			return err
		}
		return writeTable(w, residualTable(j.Scene, run.Misfit))
	}
	p, err := j.compose(ctx)
	if err != nil {
		return err
	}
	if p.table == nil {
		p.table = tabulate(p.columns[len(p.columns)-1])
	}
	return writeTable(w, p.table)
}

// tabulate lists what charts show, a point a row. A piece is an unbroken part of a curve.
func tabulate(charts []chart.Chart) [][]string {
	table := [][]string{{"series", "piece", charts[0].X.Name(), charts[0].Y.Name()}}
	piece := 0
	add := func(series string, x, y float64) {
		table = append(table, []string{series, strconv.Itoa(piece), number.Exact(x), number.Exact(y)})
	}
	for _, c := range charts {
		if r := c.Regions; r != nil {
			for row, cells := range r.Cells {
				for column, class := range cells {
					add(r.Classes[class].Name, r.X[column], r.Y[row])
				}
			}
		}
		for _, curve := range c.Curves {
			piece++
			for i := 0; i < len(curve.X) && !curve.Guide; i++ {
				if math.IsNaN(curve.X[i] + curve.Y[i]) {
					piece++
				} else {
					add(seriesName(cmp.Or(curve.Whole(), c.Y.Label), curve.Pin), curve.X[i], curve.Y[i])
				}
			}
		}
		for _, mark := range c.Marks {
			piece++
			if mark.Name != "" && !mark.Guide {
				add(seriesName(mark.Name, mark.Pin), mark.X, mark.Y)
			}
		}
	}
	return table
}

// seriesName adds the name of a pin, if any, as in "Hopf at n = 2".
func seriesName(name, pin string) string {
	if pin == "" {
		return name
	}
	return name + " at " + pin
}
