package presets_test

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

var cycleSurvey = flag.String("cycles.survey", "",
	"follow the cycles of each model/preset:parameter that matches this pattern, over the slider's range")

// mostUnfinished is the share of the branches that a limit of ours may end.
const mostUnfinished = 0.02

func isUnfinished(end dynamics.End) bool {
	return end == dynamics.EndStalled || end == dynamics.EndBudget || end == dynamics.EndPrecision
}

// cycleTally counts the diagrams and branches of a survey.
type cycleTally struct {
	diagrams, branches, unfinished int
	times                          []time.Duration
}

func TestFewCycleBranchesEndUnfinished(t *testing.T) {
	if *cycleSurvey == "" {
		t.Skip("this takes a minute; run it with -cycles.survey=.")
	}
	wanted := must(regexp.Compile(*cycleSurvey))(t)
	var tally cycleTally
	for _, name := range presets.Names() {
		for _, preset := range must(presets.Load(name))(t).Presets {
			target := name + "/" + preset.Name
			m, v := open(t, target)
			s := scene.New(m, target, "")
			s.Values = v
			for i, parameter := range m.Parameters {
				label := target + ":" + parameter.Name
				if !m.Discrete && !parameter.Integer && wanted.MatchString(label) {
					tally.follow(t, label, s, s.Sweep(i))
				}
			}
		}
	}
	if tally.branches == 0 {
		t.Fatal("there are no branches")
	}
	slices.Sort(tally.times)
	t.Logf("%d of %d branches in %d sweeps are unfinished; a sweep with cycles takes %v at the median, and %v at most",
		tally.unfinished, tally.branches, tally.diagrams, tally.times[len(tally.times)/2], slices.Max(tally.times))
	if float64(tally.unfinished) >= mostUnfinished*float64(tally.branches) {
		t.Error("that is too many")
	}
}

func (c *cycleTally) follow(t *testing.T, label string, s scene.Scene, sweep dynamics.Sweep) {
	t.Helper()
	if s.Model.CheckSweep(s.Values, sweep) != nil {
		return
	}
	equilibria := must(s.Model.Bifurcations(t.Context(), s.Values, sweep))(t)
	before := processorTime()
	d := must(s.Model.FollowCycles(t.Context(), s.Values, equilibria))(t)
	spent := (processorTime() - before).Round(time.Millisecond)
	c.diagrams++
	if len(d.Branches) == 0 {
		return
	}
	c.times = append(c.times, spent)
	var lines []string
	for _, b := range d.Branches {
		c.branches++
		last := len(b.Values) - 1
		lines = append(lines, fmt.Sprintf("%s at %.7g (period %.5g) to %s at %.7g (period %.5g), %d cycles",
			b.Ends[0], b.Values[0], b.Cycles[0].Period, b.Ends[1], b.Values[last], b.Cycles[last].Period, last+1))
		if slices.ContainsFunc(b.Ends[:], isUnfinished) {
			c.unfinished++
			if len(d.Caveats) == 0 {
				t.Errorf("%s: an unfinished branch has no caveat", label)
			}
		}
	}
	for _, p := range d.Points {
		lines = append(
			lines,
			fmt.Sprintf("%s at %.9g, period %.6g, converged %v", p.Kind, p.Value, p.Period, p.Converged),
		)
	}
	t.Logf("%s, %v\n%s", label, spent, strings.Join(append(lines, d.Caveats...), "\n"))
}
