package study

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// request holds all that an answer depends on. An analysis leaves the fields that it ignores zero.
type request struct {
	// subject is the model's text, so that two readings of one file share their results.
	subject string
	// tables are the files that the text names.
	tables string
	// values are the bits of the parameters, the start and the time span.
	values string
	seed   uint64
	// data is the digest of the observations.
	data    string
	fitting scene.Fitting
	sweeps  [2]dynamics.Sweep
	plane   Plane
	log     bool
	// state is the one that an orbit diagram records, and at the parameter value that cycles are solved at.
	state   int
	at      float64
	grid    Grid
	precise bool
	// sketch asks for cycles on a small budget.
	sketch bool
}

// about returns the request for a scene's model and values, but for parameters that the analysis sets itself.
func about(s scene.Scene, ignored ...int) request {
	numbers := slices.Concat(s.Values.Parameters, s.Values.Start, []float64{s.Values.Time})
	for _, parameter := range ignored {
		numbers[parameter] = 0
	}
	var bits []byte
	for _, number := range numbers {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(number))
	}
	return request{subject: s.Model.Text(), tables: tablesOf(s.Model), values: string(bits)}
}

// tablesOf joins the files of a model's tables. Mostly there is one at most, which is not copied.
func tablesOf(m *dynamics.Model) string {
	var files []string
	for _, contents := range m.TableFiles() {
		files = append(files, contents)
	}
	return strings.Join(files, "\x00")
}

// along returns the request for an analysis along one parameter, which starts from its present value.
func along(s scene.Scene, parameter int) request {
	r := about(s)
	r.sweeps[0] = s.Sweep(parameter)
	return r
}

func sketchAlong(s scene.Scene, parameter int) request {
	r := along(s, parameter)
	r.sketch = true
	return r
}

// overPlane returns the request for an analysis over the scene's parameters Vary and Versus.
func overPlane(s scene.Scene) request {
	r := about(s, s.Vary, s.Versus)
	r.sweeps = [2]dynamics.Sweep{s.Sweep(s.Vary), s.Sweep(s.Versus)}
	return r
}

// Plane is a rectangle in two states: across, then up.
type Plane [2]dynamics.Slice

// Grid is a resolution. An orbit diagram has columns only.
type Grid struct{ Columns, Rows int }

// Detail is one of the few resolutions that pictures come in, so that windows of any size share them.
type Detail int

// Standard suits a terminal of up to about 120x40, and Fine a larger one or a figure.
const (
	Standard Detail = iota
	Fine
)

// OrbitColumns is the number of columns of an orbit diagram.
func (d Detail) OrbitColumns() int {
	return [...]int{Standard: 240, Fine: 600}[d]
}

// RegimeGrid is the grid of a regime map.
func (d Detail) RegimeGrid() Grid {
	return [...]Grid{Standard: {65, 41}, Fine: {120, 80}}[d]
}

// BasinGrid is the grid of starts that basins are judged on.
func (d Detail) BasinGrid() Grid {
	return [...]Grid{Standard: {73, 41}, Fine: {100, 100}}[d]
}
