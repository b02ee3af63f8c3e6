package fit

import "math"

const (
	// logReach keeps a logarithm within e^±logReach of the typical value, where it is as good as 0 or infinite.
	logReach = 60
	// openInset is the share of the typical value by which an unknown stays clear of an open end of its domain.
	openInset = 1e-12
	// leastUnit of the typical value is the unit of an unknown that is near zero.
	leastUnit = 0.01
)

// axis is the coordinate z in which the solver moves an unknown: its value is unit·eᶻ, or else unit·z.
// Either way a change of 1 is a large one, whatever the units of the data are.
type axis struct {
	log  bool
	unit float64
	// least and most bound the value, and low and high bound z.
	least, most, low, high float64
}

// newAxis takes logarithms only if asked to, and if the value is not zero.
func newAxis(u Unknown, value, typical float64, log bool) axis {
	a := axis{log: log && value != 0, unit: max(math.Abs(value), leastUnit*typical)}
	a.least, a.most = u.limits(typical)
	if a.log {
		a.unit = value
	}
	a.low = min(a.least/a.unit, a.most/a.unit)
	a.high = max(a.least/a.unit, a.most/a.unit)
	if a.log {
		centre := math.Log(typical / math.Abs(value))
		a.low = min(0, max(math.Log(max(a.low, 0)), centre-logReach))
		a.high = max(0, min(math.Log(a.high), centre+logReach))
	}
	return a
}

// limits are the least and the greatest value that u may take.
func (u Unknown) limits(typical float64) (least, most float64) {
	least, most = u.Min, u.Max
	if u.OpenMin && !math.IsInf(least, 0) {
		least += openInset * max(math.Abs(least), min(typical, u.Max-u.Min))
	}
	if u.OpenMax && !math.IsInf(most, 0) {
		most -= openInset * max(math.Abs(most), min(typical, u.Max-u.Min))
	}
	return least, most
}

func (a axis) coordinate(value float64) float64 {
	if a.log {
		return math.Log(value / a.unit)
	}
	return value / a.unit
}

// value also gives its slope by z.
func (a axis) value(z float64) (value, slope float64) {
	switch {
	case a.log:
		value = a.unit * math.Exp(z)
		return min(max(value, a.least), a.most), value
	case z <= a.low:
		return a.least, a.unit
	case z >= a.high:
		return a.most, a.unit
	}
	return min(max(a.unit*z, a.least), a.most), a.unit
}

// withUnit rescales an axis that is not logarithmic.
func (a axis) withUnit(unit float64) axis {
	return axis{unit: unit, least: a.least, most: a.most, low: a.least / unit, high: a.most / unit}
}
