// Package study is the one place that turns a scene into results. It answers from a cache, or from
// work that is already under way for anyone, and stops that work when its last asker leaves.
// Results are shared, so nobody may change them.
package study

import (
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/paper"
)

// Cache sizes in bytes. A run takes about 100 kB and a regime map 1 MB, so one person can step
// back over a whole slider, and a class can keep a lesson's maps.
const (
	PersonalCache = 12 << 20
	ClassCache    = 32 << 20
)

// Study answers requests. Goroutines may share it.
type Study struct {
	*tables
	turns turns
}

// turns is how one asker's work gets the processor.
type turns struct {
	*scheduler
	priority Priority
}

// tables hold the answers, one table for each analysis.
type tables struct {
	trajectories  *table[*dynamics.Trajectory]
	ensembles     *table[*dynamics.Ensemble]
	equilibria    *table[*dynamics.Equilibria]
	fields        *table[*Field]
	portraits     *table[*Portrait]
	outcomes      *table[dynamics.Outcome]
	reached       *table[[]dynamics.Cycle]
	cycles        *table[*dynamics.Cycles]
	branches      *table[*dynamics.Diagram]
	cycleBranches *table[*dynamics.CycleDiagram]
	cyclesAt      *table[[]dynamics.Cycle]
	orbits        *table[[]dynamics.OrbitColumn]
	regimes       *table[*dynamics.Survey]
	curves        *table[*dynamics.CurveDiagram]
	cycleCurves   *table[*dynamics.CurveDiagram]
	manifolds     *table[[]dynamics.Manifold]
	basins        *table[*dynamics.Survey]
	misfits       *table[*dynamics.Misfit]
	fits          *table[*dynamics.Fit]
	claims        *table[[]paper.Result]
}

// New returns a study that keeps about the given number of bytes of results, and makes no work wait.
func New(cacheSize int) *Study {
	c := newCache(cacheSize)
	return &Study{turns: turns{&scheduler{}, Keypress}, tables: &tables{
		trajectories:  newTable(c, trajectorySize),
		ensembles:     newTable(c, ensembleSize),
		equilibria:    newTable(c, equilibriaSize),
		fields:        newTable(c, fieldSize),
		portraits:     newTable(c, portraitSize),
		outcomes:      newTable(c, outcomeSize),
		reached:       newTable(c, cycleListSize),
		cycles:        newTable(c, cyclesSize),
		branches:      newTable(c, diagramSize),
		cycleBranches: newTable(c, cycleDiagramSize),
		cyclesAt:      newTable(c, cycleListSize),
		orbits:        newTable(c, orbitsSize),
		regimes:       newTable(c, surveySize),
		curves:        newTable(c, curvesSize),
		cycleCurves:   newTable(c, curvesSize),
		manifolds:     newTable(c, manifoldsSize),
		basins:        newTable(c, surveySize),
		misfits:       newTable(c, misfitSize),
		fits:          newTable(c, fitSize),
		claims:        newTable(c, claimsSize),
	}}
}

// NewShared returns the study of a server. Of the work that can wait, atOnce pieces run at a time.
// No stage of a visitor's work may outlast the limit.
func NewShared(atOnce int, limit time.Duration) *Study {
	st := New(ClassCache)
	st.turns.scheduler = &scheduler{free: max(atOnce, 1), limit: limit}
	return st
}

// At returns the same study, for an asker of another priority than Keypress.
func (st *Study) At(p Priority) *Study {
	return &Study{tables: st.tables, turns: turns{st.turns.scheduler, p}}
}
