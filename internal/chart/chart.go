// Package chart describes a plot apart from how it is drawn, so that the terminal and exported
// figures show the same thing.
package chart

import (
	"cmp"
	"slices"
	"strings"
)

// Role is what a colour means.
type Role uint8

// The roles. Series, Fill and Heat are each the first of several.
const (
	Plain Role = iota
	Faint
	Frame
	Accent
	Stable
	Unstable
	Saddle
	Warning
	Series
	Fill      = Series + seriesCount
	Heat      = Fill + fillCount
	RoleCount = Heat + HeatLevels

	seriesCount = 5
	fillCount   = 10
	// HeatLevels is about as many as can be told apart by their lightness alone.
	HeatLevels = 8
)

// IsFill reports whether the role is that of a region.
func (r Role) IsFill() bool { return r >= Fill }

// SeriesRole is the role of the i-th series.
func SeriesRole(i int) Role { return Series + Role(i%seriesCount) }

// FillRole is the role of the i-th kind of region.
func FillRole(i int) Role { return Fill + Role(i%fillCount) }

// Tint is the fill that goes with the colour of a series, or a grey one for any other role.
func Tint(r Role) Role {
	const blue, teal, grey, orange, pink, olive = 1, 6, 7, 8, 9, 2
	if r < Series || r >= Fill {
		return FillRole(grey)
	}
	return FillRole([seriesCount]int{blue, orange, teal, pink, olive}[r-Series])
}

// Stroke is how a curve is drawn.
type Stroke uint8

// The strokes. Points leaves a curve's points unjoined. Sparse is dotted at twice the spacing.
const (
	Solid Stroke = iota
	Dashed
	Dotted
	Points
	Sparse
)

// Symbol is the shape of a mark.
type Symbol uint8

// The symbols. Letter shows only the first letter of the mark's label, and Text all of it, centred.
// Tag is a short Text that stands out from the curve it lies on. Dot, Triangle and Square are for observations.
const (
	Disc Symbol = iota
	Ring
	Cross
	Diamond
	Plus
	Letter
	Text
	Tag
	Dot
	Triangle
	Square
)

// CountSymbol is the symbol of the observations of the i-th series.
func CountSymbol(i int) Symbol { return Dot + Symbol(i%int(Square-Dot+1)) }

// Axis is a labelled range.
type Axis struct {
	Label    string
	Min, Max float64
	// Log spaces values by their logarithms. Min is then positive.
	Log bool
}

// Name is the first word of the label, for where room is short.
func (a Axis) Name() string {
	name, _, _ := strings.Cut(a.Label, " ")
	return name
}

// Share is where v lies along the axis, from 0 to 1.
func (a Axis) Share(v float64) float64 {
	if a.Log {
		return a.logShare(v)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// At is the value a share of the way along the axis.
func (a Axis) At(share float64) float64 {
	if a.Log {
		return a.logAt(share)
	}
	return a.Min + share*(a.Max-a.Min)
}

// Curve is a line through points. A NaN breaks it.
type Curve struct {
	// Name is the curve's entry in the legend, which curves may share.
	Name   string
	Role   Role
	Stroke Stroke
	X, Y   []float64
	// Directed puts arrowheads along the curve.
	Directed bool
	// Guide marks a line that helps the eye and is no data.
	Guide bool
	// Pin names the pin that the curve of a diagram belongs to, if any.
	Pin string
	// PartOf names the whole, for a curve that is one kind of stretch of it.
	PartOf string
}

// Whole is the name of the curve, or of the one that it is part of.
func (c *Curve) Whole() string { return cmp.Or(c.PartOf, c.Name) }

// Mark is a single point. One outside the axes becomes an arrow at the edge if it is Pointed at.
type Mark struct {
	Name, Label       string
	Role              Role
	Symbol            Symbol
	X, Y              float64
	Selected, Pointed bool
	// Guide marks a label that is no data, and Hidden data that is not drawn.
	Guide, Hidden bool
	// Pin is as for a Curve.
	Pin string
}

// Class is one kind of region.
type Class struct {
	Name   string
	Letter rune
	Role   Role
}

// Regions shade a grid. Cells[row][column] indexes Classes.
type Regions struct {
	X, Y    []float64
	Cells   [][]int
	Classes []Class
	// Ordered says that the classes are the levels of a scale, which need no labels.
	Ordered bool
}

// Band is the space between two curves, in the tint of a role.
type Band struct {
	Role         Role
	X, Low, High []float64
}

// Vector is the direction of a field at a point.
type Vector struct{ X, Y, DX, DY float64 }

// Chart is one plot, its layers listed from the back to the front.
type Chart struct {
	X, Y Axis
	// Bare leaves out the axes, for a chart that draws its own.
	Bare    bool
	Regions *Regions
	// Field[row][column] is a regular grid over the axes.
	Field  [][]Vector
	Bands  []Band
	Curves []Curve
	Marks  []Mark
}

// Entry is a line of a legend. Exactly one of its pointers is set.
type Entry struct {
	Name  string
	Class *Class
	Curve *Curve
	Mark  *Mark
}

// Legend lists each name once.
func (c *Chart) Legend() []Entry {
	var entries []Entry
	seen := map[string]bool{"": true}
	add := func(e Entry) {
		if !seen[e.Name] {
			seen[e.Name] = true
			entries = append(entries, e)
		}
	}
	if c.Regions != nil {
		for i, class := range c.Regions.Classes {
			add(Entry{Name: class.Name, Class: &c.Regions.Classes[i]})
		}
	}
	curves, marks := c.listed()
	// The run and its start are easier to guess, so they come last, where room may run out.
	for _, mark := range marks {
		if mark.Symbol != Plus {
			add(Entry{Name: mark.Name, Mark: mark})
		}
	}
	for _, curve := range curves {
		if curve.Role != Accent {
			add(Entry{Name: curve.Name, Curve: curve})
		}
	}
	for _, curve := range curves {
		add(Entry{Name: curve.Name, Curve: curve})
	}
	for _, mark := range marks {
		add(Entry{Name: mark.Name, Mark: mark})
	}
	minor := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !e.isMinor() })
	return append(slices.DeleteFunc(entries, Entry.isMinor), minor...)
}

// isMinor reports whether an entry is for something dimmed, which should be the first to lose its place.
func (e Entry) isMinor() bool {
	faintLetter := e.Mark != nil && e.Mark.Role == Faint && e.Mark.Symbol == Letter
	return faintLetter || e.Curve != nil && e.Curve.Stroke == Sparse
}

// listed returns what a legend may show. The chart's own come before those of pins, so that they give the samples.
func (c *Chart) listed() (curves []*Curve, marks []*Mark) {
	for _, pinned := range []bool{false, true} {
		for i, curve := range c.Curves {
			if (curve.Pin != "") == pinned {
				curves = append(curves, &c.Curves[i])
			}
		}
		for i, mark := range c.Marks {
			if (mark.Pin != "") == pinned && !mark.Hidden {
				marks = append(marks, &c.Marks[i])
			}
		}
	}
	return curves, marks
}
