package chart

import (
	"math"
	"slices"
)

// Raster is a map of regions on a grid of text cells, each twice as high as wide. Its slices run row by row.
type Raster struct {
	Columns, Rows int
	// Classes index those of the regions.
	Classes []int
	// Crossed cells hold a curve, which labels keep well clear of. Marked cells hold a mark, which they only
	// avoid, so that they keep still as a cursor passes.
	Crossed, Marked []bool
}

// rowHeight is in columns.
const rowHeight = 2

// NewRaster returns a raster with nothing on it.
func NewRaster(columns, rows int) Raster {
	size := columns * rows
	return Raster{
		Columns: columns, Rows: rows,
		Classes: make([]int, size), Crossed: make([]bool, size), Marked: make([]bool, size),
	}
}

// RegionLabel is a region's name or letter, and the cells that it takes.
type RegionLabel struct {
	Text               string
	Column, Row, Width int
}

// A class's largest patch always gets a label. Any other needs one in cellsPerPatch of the cells, and at least
// smallestPatch, or a fractal border would be strewn with letters.
const cellsPerPatch, smallestPatch = 60, 6

// Labels places one label deep inside each connected patch: its class's name if that fits, or else its letter.
// measure gives the cells that a text takes.
func (r Raster) Labels(classes []Class, measure func(string) int) []RegionLabel {
	patches := r.patches()
	slices.SortStableFunc(patches, func(p, q []int) int { return len(q) - len(p) })
	depths := r.depths()
	labelled := make([]bool, len(classes))
	var labels []RegionLabel
	for _, patch := range patches {
		index := r.Classes[patch[0]]
		if labelled[index] && len(patch) < max(smallestPatch, len(r.Classes)/cellsPerPatch) {
			continue
		}
		label := RegionLabel{Text: classes[index].Name, Width: measure(classes[index].Name)}
		first, found := r.deepestStretch(patch, depths, label.Width+2) // with a blank on each side
		first++
		if !found {
			label = RegionLabel{Text: string(classes[index].Letter), Width: 1}
			first, found = r.deepestStretch(patch, depths, 1)
		}
		if found {
			label.Column, label.Row = first%r.Columns, first/r.Columns
			labels = append(labels, label)
			labelled[index] = true
		}
	}
	return labels
}

// patches lists the cells of each connected component, by flood fill. Cells that meet at a corner are connected.
func (r Raster) patches() [][]int {
	var patches [][]int
	seen := make([]bool, len(r.Classes))
	room := make([]int, len(r.Classes))
	for start, class := range r.Classes {
		if seen[start] {
			continue
		}
		seen[start] = true
		room[0] = start
		patch := room[:1]
		for k := 0; k < len(patch); k++ {
			column, row := patch[k]%r.Columns, patch[k]/r.Columns
			for y := max(row-1, 0); y <= min(row+1, r.Rows-1); y++ {
				for x := max(column-1, 0); x <= min(column+1, r.Columns-1); x++ {
					if i := y*r.Columns + x; !seen[i] && r.Classes[i] == class {
						seen[i] = true
						patch = append(patch, i)
					}
				}
			}
		}
		patches = append(patches, patch)
		room = room[len(patch):]
	}
	return patches
}

// depths gives each cell's distance, in columns, from a curve, another class or the edge.
// It is the two-pass chamfer distance transform.
func (r Raster) depths() []int {
	depths := make([]int, len(r.Classes))
	through := func(i, column, row, distance int) int {
		inside := column >= 0 && column < r.Columns && row >= 0 && row < r.Rows
		if neighbour := row*r.Columns + column; inside && r.Classes[neighbour] == r.Classes[i] {
			return depths[neighbour] + distance
		}
		return distance
	}
	for i := range depths {
		if column, row := i%r.Columns, i/r.Columns; !r.Crossed[i] {
			depths[i] = min(through(i, column-1, row, 1), through(i, column, row-1, rowHeight))
		}
	}
	for i := range slices.Backward(depths) {
		column, row := i%r.Columns, i/r.Columns
		depths[i] = min(depths[i], through(i, column+1, row, 1), through(i, column, row+1, rowHeight))
	}
	return depths
}

// deepestStretch returns the first cell of the free stretch of a row, within a patch, whose shallowest cell is
// deepest. Among equals, it takes the one nearest to the middle of the patch.
func (r Raster) deepestStretch(patch, depths []int, width int) (first int, found bool) {
	middleColumn, middleRow := r.centroid(patch)
	var bestLeast int
	var bestOffset float64
	for _, start := range patch {
		if start%r.Columns+width > r.Columns {
			continue
		}
		least := depths[start]
		for i := start; i < start+width && least >= max(bestLeast, 1); i++ {
			least = min(least, depths[i])
			if r.Marked[i] || r.Classes[i] != r.Classes[start] {
				least = 0
			}
		}
		column, row := float64(start%r.Columns)+float64(width-1)/2, float64(start/r.Columns)
		offset := math.Hypot(column-middleColumn, rowHeight*(row-middleRow))
		moreCentral := least > 0 && least == bestLeast && offset < bestOffset
		if least > bestLeast || moreCentral {
			first = start
			bestLeast, bestOffset = least, offset
		}
	}
	return first, bestLeast > 0
}

func (r Raster) centroid(patch []int) (column, row float64) {
	for _, i := range patch {
		column += float64(i % r.Columns)
		row += float64(i / r.Columns)
	}
	return column / float64(len(patch)), row / float64(len(patch))
}

// ClassAt returns the index of the class at a place given in shares of the axes.
func (c *Chart) ClassAt(x, y float64) int {
	r := c.Regions
	return r.Cells[c.Y.Nearest(r.Y, y)][c.X.Nearest(r.X, x)]
}
