package tui

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// farthestShift is how many cells a letter may stand from its value, to make room for those nearer the knob.
// It lets four close points show on the shortest rail.
const farthestShift = 3

// lettering is the state of a rail while its bifurcations are marked.
type lettering struct {
	rail
	taken map[int]bool
}

// drawPoints letters the bifurcations. Those of equilibria and loops keep their order, and move away from the
// knob where they crowd. The others take what is left, or the doublings of a cascade would march along the rail.
func (r rail) drawPoints(t track) {
	value := r.slider.value
	knob := r.cell(value)
	l := lettering{rail: r, taken: map[int]bool{knob: true}}
	all := withoutFoldsOfLoops(t)
	var points []dynamics.Bifurcation
	for i, crowded := range compose.CrowdedOut(all, t.diagram.Sweep) {
		if !crowded && !t.isAt(all[i], value) {
			points = append(points, all[i])
		}
	}
	slices.SortStableFunc(points, func(a, b dynamics.Bifurcation) int {
		return cmp.Compare(math.Abs(a.Value-value), math.Abs(b.Value-value))
	})
	var lesser []dynamics.Bifurcation
	for _, p := range points {
		if p.Period > 0 || p.Negative {
			lesser = append(lesser, p)
		} else {
			l.place(p, farthestShift)
		}
	}
	for _, p := range describe.RealFirst(lesser) {
		shift := 0
		if p.Period == 0 || r.cell(p.Value) == knob {
			shift = 1
		}
		l.place(p, shift)
	}
}

// withoutFoldsOfLoops leaves out each fold that lies on a cycle, since the letter of that point stands for both.
func withoutFoldsOfLoops(t track) []dynamics.Bifurcation {
	points := t.points()
	return slices.DeleteFunc(slices.Clone(points), func(fold dynamics.Bifurcation) bool {
		return fold.Kind == dynamics.Fold && slices.ContainsFunc(points, func(p dynamics.Bifurcation) bool {
			return p.Kind == dynamics.SNIC && t.isAt(p, fold.Value)
		})
	})
}

// place puts a point's letters in the first free cells from its own outwards, if those are near enough.
func (l lettering) place(p dynamics.Bifurcation, mostShift int) {
	label := describe.PointLetter(p)
	outwards := cmp.Compare(p.Value, l.slider.value)
	for shift := 0; shift <= mostShift; shift++ {
		first := l.cell(p.Value) + shift*outwards
		if outwards < 0 {
			first -= len(label) - 1
		}
		last := first + len(label) - 1
		if first < 0 || last >= l.Width || l.taken[first] || l.taken[last] {
			continue
		}
		l.Text(first, 0, label, pointStyle(p))
		l.taken[first] = true
		l.taken[last] = true
		return
	}
}
