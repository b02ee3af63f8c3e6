package chart

// TimeSeries is several series over one stretch of time.
type TimeSeries struct {
	Time Axis
	// Scales each hold the series that share a vertical axis. Their Text marks name the curves near them.
	Scales []Chart
	// Maps, if there are any, are shown in place of Scales.
	Maps []HeatMap
	// Overview is nil if Time covers the whole run.
	Overview *Overview
	// Cursor is a time to draw a line at, or NaN.
	Cursor float64
	// Steps says that the series are a map's, whose values exist only at their points.
	Steps bool
}

// HeatMap is one quantity in many patches over time. Its regions are the levels of Scale.
type HeatMap struct {
	Chart
	Scale Axis
}

// Overview is a whole run in brief, in equal bins of time.
type Overview struct {
	Time Axis
	// Low and High bound one series in each bin, as shares of its range. Level is what to show in a
	// single row: the size of its swings if it oscillates, else High. All are NaN after the run's end.
	Low, High, Level []float64
	// Steps, for a map, are its values as shares of the time and of the range.
	Steps Curve
}
