package auto

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

var all = flag.Bool("auto.all", false, "compare every model, and not only a few quick ones")

// quickModels have each kind of point between them.
func quickModels() []string {
	return []string{"a-to-b-to-c", "food-chain", "harvest", "langford", "two-predators"}
}

const (
	// sameValue is a share of the value, or of a tenth of the sweep if that is more.
	sameValue = 1e-6
	// sameCycleBranchValue is looser. AUTO's mesh breaks a cycle's symmetry, and its value moves by 2e-6 with its
	// steps.
	sameCycleBranchValue = 1e-5
	// samePeriod is a share too. It only has to tell cycles apart, and within a canard the period is ill-conditioned.
	samePeriod = 0.05
	// sameOrbitPeriod tells a branch point from a fold that lies just beside it.
	sameOrbitPeriod = 1e-4
)

// kind is a type of point, as AUTO tells them apart.
type kind string

const (
	fold             kind = "fold"
	hopf             kind = "hopf"
	branchPoint      kind = "branch"
	cycleFold        kind = "cycle-fold"
	cycleBranchPoint kind = "cycle-branch"
	flip             kind = "flip"
	torus            kind = "torus"
)

// point is a bifurcation. Its period is 0 for an equilibrium.
type point struct {
	kind          kind
	value, period float64
	// state is set for nullcline's points.
	state []float64
	// doubtful says that AUTO's own multipliers do not bear it out.
	doubtful bool
}

func (p point) String() string {
	if p.period == 0 {
		return fmt.Sprintf("%s %.10g", p.kind, p.value)
	}
	return fmt.Sprintf("%s %.10g (period %.6g)", p.kind, p.value, p.period)
}

func (m model) apart(a, b point) float64 {
	return math.Abs(a.value-b.value) / max(math.Abs(a.value), (m.sweep.Max-m.sweep.Min)/10)
}

func (m model) index(points []point, p point) int {
	tolerance := sameValue
	if p.kind == cycleBranchPoint {
		tolerance = sameCycleBranchValue
	}
	return slices.IndexFunc(points, func(q point) bool {
		return p.kind == q.kind && m.apart(p, q) < tolerance && math.Abs(p.period-q.period) <= samePeriod*p.period
	})
}

func (m model) has(points []point, p point) bool { return m.index(points, p) >= 0 }

// hasExactly is has for the very same orbit.
func (m model) hasExactly(points []point, p point) bool {
	return slices.ContainsFunc(points, func(q point) bool {
		return m.has([]point{q}, p) && math.Abs(p.period-q.period) <= sameOrbitPeriod*p.period
	})
}

// isMerger reports whether a fold or a branch point is only where a doubled cycle merges into a flip's.
func (m model) isMerger(p point, others []point) bool {
	turns := p.kind == cycleFold || p.kind == cycleBranchPoint
	return turns && m.hasExactly(others, point{kind: flip, value: p.value, period: p.period / 2})
}

// with adds a point that is in the model's bounds. Mirror images count once.
func (m model) with(points []point, p point) []point {
	inBounds := m.sweep.Min < p.value && p.value < m.sweep.Max && p.period < m.longestPeriod
	if !inBounds || m.has(points, p) {
		return points
	}
	return append(points, p)
}

func (m model) isJudged(p point) bool { return m.has(m.judged, point{kind: p.kind, value: p.value}) }

func (m model) isOpen(p point) bool { return m.has(m.open, point{kind: p.kind, value: p.value}) }

// fault fails the test, unless the model's file owns up to the point.
func (m model) fault(t *testing.T, what string, p point) {
	t.Helper()
	if m.isOpen(p) {
		t.Logf("%s, as its file says: %v", what, p)
	} else {
		t.Errorf("%s: %v", what, p)
	}
}

// kindOf is empty for a point that AUTO does not look for, such as a loop.
func kindOf(p dynamics.Bifurcation) kind {
	switch p.Kind {
	case dynamics.Fold:
		return fold
	case dynamics.Hopf:
		return hopf
	case dynamics.CycleFold:
		return cycleFold
	case dynamics.Flip:
		return flip
	case dynamics.NeimarkSacker:
		return torus
	case dynamics.Transcritical, dynamics.Pitchfork, dynamics.Undetermined, dynamics.CycleBranchPoint:
		if p.Period > 0 {
			return cycleBranchPoint
		}
		return branchPoint
	}
	return ""
}

func followInNullcline(t *testing.T, m model) []point {
	d, err := m.Bifurcations(t.Context(), m.Default.Values, m.sweep)
	check(t, err)
	cycles, err := m.FollowCycles(t.Context(), m.Default.Values, d)
	check(t, err)
	for _, caveat := range slices.Concat(d.Caveats, cycles.Caveats) {
		t.Log("nullcline says:", caveat)
	}
	var points []point
	for _, p := range slices.Concat(d.Points, cycles.Points) {
		switch k := kindOf(p); {
		case k == "":
			t.Logf("nullcline also has: %s %.10g", p.Kind, p.Value)
		case p.Converged:
			points = m.with(points, point{kind: k, value: p.Value, period: p.Period, state: p.State})
		}
	}
	return points
}

// count is of the points of equilibria, or of cycles.
type count struct {
	found, missed, invented int
	// spurious are AUTO's own inventions. beyond are points of nullcline's that AUTO does not report, but confirms.
	spurious, beyond int
	// worst is the largest difference of a point that was found, measured as sameValue is.
	worst float64
}

type tally struct {
	sync.Mutex
	equilibria, cycles count
}

func (all *tally) of(p point) *count {
	if p.period > 0 {
		return &all.cycles
	}
	return &all.equilibria
}

// compare counts the points, and fails at each miss or invention that is new.
func (all *tally) compare(t *testing.T, ours []point, r *reference) {
	m, theirs := r.model, r.points
	isTrue := func(p point) bool {
		// Multipliers do not tell a fold from a branch point.
		other := p
		other.kind = map[kind]kind{cycleFold: cycleBranchPoint, cycleBranchPoint: cycleFold}[p.kind]
		return m.isJudged(p) || p.period > 0 && !m.isMerger(p, ours) && !m.hasExactly(theirs, other) && r.confirms(p)
	}
	all.Lock()
	defer all.Unlock()
	for _, p := range theirs {
		c := all.of(p)
		switch i := m.index(ours, p); {
		case i >= 0:
			c.found++
			c.worst = max(c.worst, m.apart(p, ours[i]))
			t.Logf("found: %v, within %.0e", p, m.apart(p, ours[i]))
		case p.doubtful && !m.isOpen(p) || m.isJudged(p) || m.isMerger(p, ours):
			c.spurious++
			t.Log("AUTO's own:", p)
		default:
			c.missed++
			m.fault(t, "missed", p)
		}
	}
	for _, p := range ours {
		switch {
		case m.has(theirs, p):
		case isTrue(p):
			all.of(p).beyond++
			t.Log("beyond AUTO:", p)
		default:
			all.of(p).invented++
			m.fault(t, "invented", p)
		}
	}
}

func TestAgainstAUTO(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.ode")
	check(t, err)
	var models []model
	for i, path := range paths {
		if *all || slices.Contains(quickModels(), strings.TrimSuffix(filepath.Base(path), ".ode")) {
			models = append(models, readModel(t, path, i+1))
		}
	}
	program := compile(t, models)
	counts := &tally{}
	t.Cleanup(func() {
		t.Logf("%d models\nequilibria: %+v\ncycles:     %+v", len(models), counts.equilibria, counts.cycles)
	})
	for _, m := range models {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			theirs := followInAUTO(t, program, m)
			if len(theirs.points) == 0 {
				t.Fatal("AUTO found no point, so nothing is compared")
			}
			counts.compare(t, followInNullcline(t, m), theirs)
		})
	}
}
