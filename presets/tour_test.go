package presets_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/presets"
)

// observer describes, in the product's own words, some of the results that a scene shows.
type observer func(*testing.T, *study.Study, scene.Scene) []string

// sight is what has been seen of a scene so far. It looks further only for words that it has not yet seen.
type sight struct {
	study   *study.Study
	scene   scene.Scene
	pending []observer
	seen    string
}

func newSight(st *study.Study, s scene.Scene) *sight {
	cheapestFirst := []observer{
		observeLook,
		observeFit,
		observeRun,
		observePins,
		observeDiagram,
		observeRegimes,
		observeCycles,
	}
	return &sight{study: st, scene: s, pending: cheapestFirst}
}

func (s *sight) shows(t *testing.T, words string) bool {
	t.Helper()
	for !strings.Contains(s.seen, words) {
		if len(s.pending) == 0 {
			return false
		}
		s.seen += strings.Join(s.pending[0](t, s.study, s.scene), "\n") + "\n"
		s.pending = s.pending[1:]
	}
	return true
}

func observeRun(t *testing.T, st *study.Study, s scene.Scene) []string {
	t.Helper()
	m := s.Model
	run := must(compose.NewRun(t.Context(), st, s, nil))(t)
	outcome := must(st.Outcome(t.Context(), s))(t)
	points := run.Equilibria.Points
	seen := []string{describe.Outcome(m, s.Values, outcome, points), fmt.Sprint(len(points), " equilibria")}
	for _, e := range points {
		seen = append(seen, describe.Place(m, e.State)+" "+describe.Kind(e))
	}
	if s.Basins {
		basins := must(st.Basins(t.Context(), s, run.Window(), study.Grid{Columns: 12, Rows: 12}, nil))(t)
		for _, class := range run.Phase(compose.Overlay{Basins: basins}).Regions.Classes {
			seen = append(seen, "basin "+class.Name)
		}
	}
	return seen
}

func observeFit(t *testing.T, st *study.Study, s scene.Scene) []string {
	t.Helper()
	s = catalog.Sealed("").LoadData(s)
	if s.Observed() == nil {
		return nil
	}
	name := s.Model.Parameters[s.Vary].Name
	fitted := s.WithFitted(must(st.Fit(t.Context(), s, nil))(t).Values)
	seen := []string{"fitted " + name + " " + number.Short(fitted.Values.Parameters[s.Vary], 3)}
	for _, p := range must(st.Branches(t.Context(), fitted, s.Vary))(t).Points {
		seen = append(seen, fmt.Sprint("fitted ", p.Kind, " ", number.Short(p.Value, 3)))
	}
	raised := s.WithParameter(s.Vary, 1.1*s.Values.Parameters[s.Vary])
	if must(st.Misfit(t.Context(), raised))(t).RSS < must(st.Misfit(t.Context(), s))(t).RSS {
		seen = append(seen, "a larger "+name+" lowers the misfit")
	}
	return seen
}

func observeDiagram(t *testing.T, st *study.Study, s scene.Scene) []string {
	t.Helper()
	return pointNames(s.Model, must(st.Branches(t.Context(), s, s.Vary))(t).Points)
}

func observeCycles(t *testing.T, st *study.Study, s scene.Scene) []string {
	t.Helper()
	if s.Model.Discrete {
		return nil
	}
	cycles := must(st.CycleBranches(t.Context(), s, s.Vary))(t)
	seen := pointNames(s.Model, cycles.Points)
	for _, c := range cycles.At(s.Values.Parameters[s.Vary]) {
		seen = append(seen, fmt.Sprint("a ", c.Stability, " cycle ", number.Short(c.Period, 4)))
	}
	return seen
}

func pointNames(m *dynamics.Model, points []dynamics.Bifurcation) []string {
	var names []string
	for _, p := range points {
		for _, digits := range []int{4, 5} {
			names = append(names, describe.PointName(p, m.Discrete)+" "+number.Short(p.Value, digits))
		}
	}
	return names
}

func observeLook(t *testing.T, st *study.Study, s scene.Scene) []string {
	t.Helper()
	var seen []string
	if s.Z >= 0 {
		seen = append(seen, "three axes")
	}
	if s.Portrait {
		seen = append(seen, "portrait")
	}
	if s.Log {
		run := must(compose.NewRun(t.Context(), st, s, nil))(t)
		for i, state := range s.Model.States {
			decade := math.Pow10(int(math.Floor(math.Log10(slices.Min(run.Trajectory.Series[i])))))
			seen = append(seen, fmt.Sprint("logarithmic ", state.Meaning, " down to ", decade))
		}
	}
	return seen
}

func observePins(t *testing.T, _ *study.Study, s scene.Scene) []string {
	t.Helper()
	var seen []string
	for pin, values := range s.Pins {
		name := "pin " + s.PinName(pin)
		seen = append(seen, name)
		for _, p := range must(s.Model.Bifurcations(t.Context(), values, s.Sweep(s.Vary)))(t).Points {
			seen = append(seen, fmt.Sprint(name, ": ", p.Kind, " ", number.Short(p.Value, 4)))
		}
	}
	return seen
}

func observeRegimes(t *testing.T, _ *study.Study, s scene.Scene) []string {
	t.Helper()
	if s.View != scene.Regimes {
		return nil
	}
	x, y := s.Sweep(s.Vary), s.Sweep(s.Versus)
	survey := must(s.Model.Regimes(t.Context(), s.Values, x, y, dynamics.SurveyOptions{Columns: 10, Rows: 10}))(t)
	curves := must(s.Model.FollowCurves(t.Context(), s.Values, x, y))(t)
	regimes := compose.Regimes(s, x, y, survey, *curves)
	var seen []string
	for _, entry := range regimes.Legend() {
		seen = append(seen, "regime "+entry.Name, "curve "+entry.Name)
	}
	return seen
}

func TestEachTourStepShowsWhatItSays(t *testing.T) {
	figure := regexp.MustCompile(`\d+\.\d{2,}`)
	for _, name := range presets.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := must(presets.Load(name))(t)
			facts := tourFacts()[name]
			if len(m.Tour) != len(facts) || len(facts) == 0 {
				t.Fatalf("%d steps, %d facts", len(m.Tour), len(facts))
			}
			st := study.New(study.PersonalCache)
			for i, step := range m.Tour {
				sight := newSight(st, scene.New(m, name, "").AtStep(step))
				for fact := range strings.SplitSeq(facts[i], "; ") {
					if fact, absent := strings.CutPrefix(fact, "!"); sight.shows(t, fact) == absent {
						t.Errorf("step %d: %q is wrong of:\n%s", i+1, fact, sight.seen)
					}
				}
				for _, quoted := range figure.FindAllString(step.Note, -1) {
					isParameter := slices.Contains(step.Values.Parameters, must(number.Parse(quoted))(t))
					if !isParameter && !sight.shows(t, quoted) {
						t.Errorf("step %d quotes %s, which is not among:\n%s", i+1, quoted, sight.seen)
					}
				}
			}
		})
	}
}
