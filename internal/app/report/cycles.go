package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

type cyclesJSON struct {
	Cycles   []cycleJSON       `json:"cycles"`
	Points   []pointJSON       `json:"points"`
	Branches []cycleBranchJSON `json:"branches"`
	coverageJSON
}

type cycleJSON struct {
	Value       *real64            `json:"value,omitempty"`
	Period      real64             `json:"period"`
	Stability   dynamics.Stability `json:"stability"`
	Multipliers []complexJSON      `json:"multipliers"`
	// MultiplierError is left out with the multipliers.
	MultiplierError *real64 `json:"multiplier_error,omitempty"`
	Neutral         bool    `json:"neutral,omitempty"`
	Approximate     bool    `json:"approximate,omitempty"`
	Negative        bool    `json:"negative,omitempty"`
	Min             named   `json:"min"`
	Max             named   `json:"max"`
	LogMin          named   `json:"log_min,omitzero"`
	Peaks           named   `json:"peaks,omitzero"`
	Samples         []named `json:"samples,omitempty"`
}

type cycleBranchJSON struct {
	Cycles []cycleJSON     `json:"cycles"`
	Ends   [2]dynamics.End `json:"ends"`
}

// Cycles reports the cycles at the scene's values. If d is not nil, it also reports their
// branches, which are drawn over d's equilibria.
func (o Output) Cycles(
	s scene.Scene, here *dynamics.Cycles, d *dynamics.Diagram, followed *dynamics.CycleDiagram, focus []float64,
) error {
	m := s.Model
	if followed == nil {
		followed = &dynamics.CycleDiagram{}
	}
	points := slices.Concat(pointsOfCycles(d), followed.Points)
	notes := appendNew(slices.Clone(here.Caveats), followed.Caveats...)
	if d != nil {
		notes = appendNew(notes, d.Caveats...)
	}
	search := coverageOf(s.Model, d == nil || d.Unsearched, notes)
	if o.JSON {
		return writeJSON(o, cyclesJSON{
			Cycles:       cycleList(m, here.Cycles),
			Points:       pointList(m, points),
			Branches:     cycleBranchList(m, followed.Branches),
			coverageJSON: search,
		})
	}
	t := &text{Output: o}
	if d == nil {
		t.line(s.Title(), "\n")
	} else {
		t.sweepTitle(s, d.Sweep)
		t.plot(branchPlotRows, compose.Branches(s, d, followed, focus))
		t.points(m, s.Vary, points, search)
		t.cycleBranches(s, followed)
	}
	t.cycles(s, here.Cycles)
	t.notes(search.Notes)
	return t.flush()
}

// pointsOfCycles picks the bifurcations at which a cycle is born or changes. d may be nil.
func pointsOfCycles(d *dynamics.Diagram) []dynamics.Bifurcation {
	if d == nil {
		return nil
	}
	var points []dynamics.Bifurcation
	for _, p := range d.Points {
		if p.Kind == dynamics.Hopf || p.Kind == dynamics.Flip || p.Period != 0 {
			points = append(points, p)
		}
	}
	return points
}

func cycleList(m *dynamics.Model, cycles []dynamics.Cycle) []cycleJSON {
	return mapped(cycles, func(c dynamics.Cycle) cycleJSON {
		multipliers := complexList(c.Multipliers)
		if !m.Discrete && !c.Forced && len(multipliers) > 0 {
			multipliers = append(multipliers, complexJSON{Re: 1, Trivial: true})
		}
		return cycleJSON{
			Period:          real64(c.Period),
			Stability:       c.Stability,
			Multipliers:     multipliers,
			MultiplierError: optional(c.MultiplierError, len(multipliers) > 0 && c.MultiplierError > 0),
			Neutral:         c.Neutral,
			Approximate:     c.Approximate,
			Negative:        c.Negative,
			Min:             named{m.States, c.Min},
			Max:             named{m.States, c.Max},
			LogMin:          named{m.States, c.LogMin},
			Peaks:           named{m.States, peakCounts(c)},
			Samples:         mapped(c.Samples, func(x []float64) named { return named{m.States, x} }),
		}
	})
}

func cycleBranchList(m *dynamics.Model, branches []dynamics.CycleBranch) []cycleBranchJSON {
	return mapped(branches, func(b dynamics.CycleBranch) cycleBranchJSON {
		cycles := cycleList(m, b.Cycles)
		for i, value := range b.Values {
			cycles[i].Value = new(real64(value))
		}
		return cycleBranchJSON{Cycles: cycles, Ends: b.Ends}
	})
}

// peakCounts is nil where the cycle has none counted.
func peakCounts(c dynamics.Cycle) []float64 {
	var counts []float64
	for _, count := range c.Peaks {
		counts = append(counts, float64(count))
	}
	return counts
}

func (t *text) cycles(s scene.Scene, cycles []dynamics.Cycle) {
	if len(cycles) == 0 {
		t.line("No cycle was found at the current values.")
		return
	}
	m := s.Model
	counted := countedState(s, cycles)
	hasPeaks := slices.ContainsFunc(cycles, func(c dynamics.Cycle) bool { return c.Peaks != nil })
	header := []string{"cycle", "period"}
	if hasPeaks {
		header = append(header, "peaks of "+m.States[counted].Name)
	}
	hasSamples := slices.ContainsFunc(cycles, func(c dynamics.Cycle) bool { return c.Samples != nil })
	if hasSamples {
		header = append(header, "samples of "+m.States[s.X].Name)
	}
	rows := [][]string{headerRow(header, m.States, "multipliers")}
	for _, c := range cycles {
		row := []string{cycleVerdict(c), number.Short(c.Period, periodDigits)}
		if hasPeaks {
			row = append(row, peakRange([]dynamics.Cycle{c}, counted))
		}
		if hasSamples {
			row = append(row, sampleCell(c, s.X))
		}
		for i := range c.Min {
			row = append(row, trough(c, i)+" to "+number.Short(c.Max[i], briefDigits))
		}
		rows = append(rows, append(row, multiplierCell(c)))
	}
	t.table(rows)
}

// sampleCell gives a state's first few samples on a cycle.
func sampleCell(c dynamics.Cycle, state int) string {
	const mostListed = 2 // more would push the multipliers off the line
	values := mapped(c.Samples, func(x []float64) string { return number.Short(x[state], briefDigits) })
	if len(values) > mostListed {
		values = append(values[:mostListed], "...")
	}
	return strings.Join(values, ", ")
}

func cycleVerdict(c dynamics.Cycle) string {
	switch {
	case c.Approximate:
		return string(c.Stability) + " (not converged)"
	case c.Negative:
		return string(c.Stability) + " (" + describe.Negative + ")"
	case c.Neutral:
		return "neutral"
	}
	return string(c.Stability)
}

// multiplierCell adds the multipliers' error where that is why there is no verdict.
func multiplierCell(c dynamics.Cycle) string {
	cell := describe.Eigenvalues(c.Multipliers, cellDigits)
	if c.Stability == dynamics.Undecided && len(c.Multipliers) > 0 {
		cell += " (error " + number.Short(c.MultiplierError, 1) + ")"
	}
	return cell
}

// trough writes the least value of state i, from its logarithm where a float64 cannot hold it.
func trough(c dynamics.Cycle, i int) string {
	const (
		// leastPlain is a little above where a float64 starts to lose digits.
		leastPlain = 1e-300
		// deepDigits are few, since the digits of a logarithm go to the exponent first.
		deepDigits = 3
	)
	if c.Min[i] > leastPlain || c.LogMin == nil || math.IsNaN(c.LogMin[i]) {
		return number.Short(c.Min[i], briefDigits)
	}
	decades := c.LogMin[i] / math.Ln10
	exponent := math.Floor(decades)
	return fmt.Sprintf("%se%.0f", number.Short(math.Pow(10, decades-exponent), deepDigits), exponent)
}

// countedState is the state whose peaks are given: the plotted one, or the first that moves if that is steady.
func countedState(s scene.Scene, cycles []dynamics.Cycle) int {
	moves := func(state int) bool {
		return slices.ContainsFunc(cycles, func(c dynamics.Cycle) bool { return c.Peaks != nil && c.Peaks[state] > 0 })
	}
	if moves(s.X) {
		return s.X
	}
	for state := range s.Model.States {
		if moves(state) {
			return state
		}
	}
	return s.X
}

// peakRange gives how many peaks a state has on the cycles, such as "2" or "3 to 5".
func peakRange(cycles []dynamics.Cycle, state int) string {
	var counts []int
	for _, c := range cycles {
		if c.Peaks != nil && c.Peaks[state] > 0 {
			counts = append(counts, c.Peaks[state])
		}
	}
	if len(counts) == 0 {
		return "-"
	}
	return span(strconv.Itoa(slices.Min(counts)), strconv.Itoa(slices.Max(counts)))
}

func span(low, high string) string {
	if low == high {
		return low
	}
	return low + " to " + high
}

// cycleEnd says how a branch ends at a value, by the name of its loop if it has one.
func cycleEnd(end dynamics.End, value float64, points []dynamics.Bifurcation, sweep dynamics.Sweep) string {
	const nearLoop = 0.02 // of the sweep; a branch is given up within half of that
	loops := slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool {
		return p.Loop == nil || math.Abs(p.Value-value) > nearLoop*(sweep.Max-sweep.Min)
	})
	if end != dynamics.EndPeriod || len(loops) == 0 {
		return describe.End(end)
	}
	return "the " + describe.KindName(describe.NearestPoint(loops, value).Kind) + " point"
}

func (t *text) cycleBranches(s scene.Scene, d *dynamics.CycleDiagram) {
	t.line()
	for _, b := range d.Branches {
		from := cycleEnd(b.Ends[0], b.Values[0], d.Points, s.Sweep(s.Vary))
		to := cycleEnd(b.Ends[1], b.Values[len(b.Values)-1], d.Points, s.Sweep(s.Vary))
		subject := "Cycles"
		if len(compose.InReach(b.Cycles)) == 0 {
			subject = "Cycles with negative states, which no run can reach,"
		}
		t.paragraph("", subject+" run from "+from+" to "+to+":")
		stabilities := mapped(b.Cycles, func(c dynamics.Cycle) dynamics.Stability { return c.Stability })
		t.table(stretches(s.Model.Parameters[s.Vary].Name, b.Values, stabilities))
		t.paragraph("  ", branchShape(s, b))
		t.line()
	}
}

// branchShape tells a doubled branch from its parent, as in "period 11.5 to 12.1; peaks of x: 2".
func branchShape(s scene.Scene, b dynamics.CycleBranch) string {
	periods := mapped(b.Cycles, func(c dynamics.Cycle) float64 { return c.Period })
	period := span(number.Short(slices.Min(periods), briefDigits), number.Short(slices.Max(periods), briefDigits))
	if s.Model.Discrete {
		return "period " + period
	}
	if samples := b.Cycles[0].Samples; samples != nil {
		return fmt.Sprintf("period %s; samples in each: %d", period, len(samples))
	}
	state := countedState(s, b.Cycles)
	return fmt.Sprintf("period %s; peaks of %s: %s", period, s.Model.States[state].Name, peakRange(b.Cycles, state))
}
