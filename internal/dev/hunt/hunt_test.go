package hunt

import (
	"context"
	"flag"
	"math/rand/v2"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nullcline/nullcline/dynamics"
)

var (
	firstSeed = flag.Int("hunt.first", 0, "the first seed")
	seedCount = flag.Int("hunt.count", 4, "how many models of each family to try")
)

// hangLimit only guards against a hang; nothing is timed by it.
const hangLimit = 2 * time.Minute

// analysis is what the program says of a specimen in one disguise.
type analysis struct {
	disguise
	model      *dynamics.Model
	values     dynamics.Values
	equilibria *dynamics.Equilibria
	outcome    dynamics.Outcome
	diagram    *dynamics.Diagram
}

// trial holds one specimen to the properties.
type trial struct {
	*testing.T
	ctx      context.Context
	specimen *specimen
}

func (t trial) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sweep() dynamics.Sweep { return dynamics.Sweep{Range: dynamics.Range{Min: 0.2, Max: 3}} }

// explorerTolerance is that of the run that the explorer judges.
const explorerTolerance = 1e-7

func (t trial) analyse(d disguise) analysis {
	m, err := dynamics.Parse("generated.ode", []byte(t.specimen.source(d)))
	t.must(err)
	a := analysis{disguise: d, model: m, values: m.Default.Values}
	run, err := m.Simulate(t.ctx, a.values, dynamics.Accuracy{RelTol: explorerTolerance})
	t.must(err)
	t.checkRun(run)
	a.equilibria, err = m.Equilibria(t.ctx, a.values, run)
	t.must(err)
	a.outcome, err = m.Outcome(t.ctx, a.values, run)
	t.must(err)
	a.diagram, err = m.Bifurcations(t.ctx, a.values, sweep())
	t.must(err)
	t.checkFinite(a)
	return a
}

// tally counts the models, and the answers that were withheld.
type tally struct{ models, undecided, incompleteSearches, incompleteDiagrams atomic.Int64 }

func (c *tally) add(a analysis) {
	c.models.Add(1)
	if a.outcome.Kind == dynamics.OutcomeUndecided {
		c.undecided.Add(1)
	}
	if a.equilibria.Caveat != "" {
		c.incompleteSearches.Add(1)
	}
	if len(a.diagram.Caveats) > 0 {
		c.incompleteDiagrams.Add(1)
	}
}

func tryOne(t *testing.T, f family, seed int, counts *tally) {
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	random := rand.New(rand.NewPCG(uint64(seed), uint64(len(f.name))))
	try := trial{T: t, ctx: ctx, specimen: f.generate(dice{random})}
	plain := try.specimen.undisguised()
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("the model:\n" + try.specimen.source(plain))
		}
	})
	original := try.analyse(plain)
	counts.add(original)
	try.checkRoots(original)
	try.checkTighterRun(original)
	try.checkQuickVerdict(original)
	try.checkCycleCloses(original)
	for _, d := range try.specimen.disguises(random) {
		failedBefore := t.Failed()
		other := try.analyse(d)
		try.checkRoots(other)
		try.compareEquilibria(original, other)
		try.compareOutcomes(d.name, original.outcome, other.plainOutcome())
		try.comparePoints(original, other)
		if t.Failed() && !failedBefore {
			t.Log(d.name + ":\n" + try.specimen.source(d))
		}
	}
}

func TestGeneratedModels(t *testing.T) {
	for _, f := range families() {
		t.Run(f.name, func(t *testing.T) {
			var counts tally
			t.Cleanup(func() {
				t.Logf("%d models: %d outcomes undecided, %d lists of equilibria and %d diagrams with a caveat",
					counts.models.Load(), counts.undecided.Load(),
					counts.incompleteSearches.Load(), counts.incompleteDiagrams.Load())
			})
			for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
				t.Run(strconv.Itoa(seed), func(t *testing.T) {
					t.Parallel()
					tryOne(t, f, seed, &counts)
				})
			}
		})
	}
}
