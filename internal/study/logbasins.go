package study

import (
	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// logBasins surveys a plane with a logarithmic side, tile by tile, each of them evenly spaced.
func logBasins(t task[*dynamics.Survey], s scene.Scene, plane [2]scale, grid Grid) (*dynamics.Survey, error) {
	columns, rows := plane[0].pieces(), plane[1].pieces()
	// Neighbouring tiles share an edge, which is kept once.
	size := dynamics.SurveyOptions{Columns: grid.Columns/len(columns) + 1, Rows: grid.Rows/len(rows) + 1}
	whole := &dynamics.Survey{Spacing: 1}
	for row, up := range rows {
		t.wait()
		band := make([][]dynamics.Outcome, size.Rows)
		var heights []float64
		whole.X = nil
		for column, across := range columns {
			tile, err := s.Model.Basins(t, s.Values, across, up, size)
			if err != nil {
				return nil, err
			}
			shared := min(column, 1)
			whole.X = append(whole.X, tile.X[shared:]...)
			for k := range band {
				band[k] = append(band[k], tile.Cells[k][shared:]...)
			}
			heights = tile.Y
		}
		shared := min(row, 1)
		whole.Y = append(whole.Y, heights[shared:]...)
		whole.Cells = append(whole.Cells, band[shared:]...)
		t.publish(nil, float64(row)/float64(len(rows)))
	}
	return whole, nil
}
