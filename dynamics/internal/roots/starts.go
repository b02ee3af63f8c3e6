package roots

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// spread is a way to scatter a start round the scale, up and down by so many decades:
// all states together, and each on its own. With neither, each is uniform up to twice its scale.
type spread struct{ together, each float64 }

// signs is a way to choose the signs of the states that are not populations.
type signs int

const (
	randomSigns signs = iota
	startSigns        // those of the model's start
)

// outlier says which state of a start stands far above the others.
type outlier int

const (
	noOutlier  outlier = iota
	lastState          // by custom the predator, which is abundant where its prey is scarce
	eachInTurn         // from the last state backwards, moving on with each round of the table
)

// The starts go round each table below, one entry a start. The tables' lengths differ, so that
// their entries meet in many combinations. They are never changed.
var (
	spreads = [...]spread{
		{},                       // the usual size
		{together: 1.5, each: 1}, // near it
		{together: 4, each: 1},   // far from it, in proportion
		{each: 3},                // out of proportion
		{together: 5, each: 4},   // both
	}
	signChoices = [...]signs{startSigns, randomSigns}
	dampings    = [...]bool{true, false, false}
	// Populations mostly keep their signs; other states must more often be free to cross zero.
	populationVariants = [...]variant{
		{keepSigns: true, logarithmic: true},
		{},
		{keepSigns: true, logarithmic: true},
		{keepSigns: true},
	}
	signedVariants = [...]variant{
		{keepSigns: true, logarithmic: true},
		{keepSigns: true},
		{keepSigns: true},
		{},
		{logarithmic: true},
		{},
		{},
		{},
	}

	// States of like size are so in absolute terms, or else each relative to its own scale.
	alikeAbsolutely = [...]bool{true, false}
	// alikeScatters are the standard deviations of their logarithms, in thirds.
	alikeScatters = [...]float64{1, 2, 3}
	outliers      = [...]outlier{noOutlier, eachInTurn, lastState, eachInTurn}
)

const (
	// States of like size span alikeDecades from 10^alikeLowest times their scale: mostly below it,
	// where prey are scarce.
	alikeDecades = 5
	alikeLowest  = -3.5
	// outlierDecades is how far above its scale an outlier may be, to balance such a scarce prey.
	outlierDecades = 7
)

// starts is a fixed sequence of starting points, so that a search always gives the same answer.
// Each point is overwritten by the next.
type starts struct {
	system       *system.System
	scale, start []float64
	random       *rand.Rand
	count        int
	x            []float64
}

func newStarts(s *system.System, scale, start []float64) *starts {
	return &starts{
		system: s,
		scale:  scale,
		start:  start,
		random: rand.New(rand.NewPCG(1, 2)),
		x:      make([]float64, s.N),
	}
}

// inTurn returns a table's entry for the start with the given count.
func inTurn[T any](table []T, count int) T { return table[count%len(table)] }

func powerOfTen(decades float64) float64 { return expr.Exponential(math.Ln10 * decades) }

// centred is uniform between -1 and 1.
func (s *starts) centred() float64 { return 2*s.random.Float64() - 1 }

// next returns a start, and the variant of Newton's method to run from it.
func (s *starts) next() ([]float64, variant) {
	s.count++
	// Multiples of the golden ratio spread the factor that all states share evenly.
	_, fraction := math.Modf(float64(s.count) / math.Phi)
	shared := 2*fraction - 1
	way := inTurn(spreads[:], s.count)
	for i, scale := range s.scale {
		s.x[i] = scale * way.factor(shared, s.centred())
		if s.isNegative(i) {
			s.x[i] = -s.x[i]
		}
	}
	return s.x, s.variant()
}

// factor turns two numbers between -1 and 1, one for all states and one for this, into a multiple of the scale.
func (w spread) factor(shared, own float64) float64 {
	if w == (spread{}) {
		return 1 + own
	}
	return powerOfTen(w.together*shared + w.each*own)
}

func (s *starts) isNegative(i int) bool {
	switch {
	case s.system.Population[i]:
		return false
	case inTurn(signChoices[:], s.count) == startSigns:
		return s.start[i] < 0
	}
	return s.centred() < 0
}

func (s *starts) variant() variant {
	v := inTurn(signedVariants[:], s.count)
	if s.system.Population[0] {
		v = inTurn(populationVariants[:], s.count)
	}
	v.damped = inTurn(dampings[:], s.count)
	v.logarithmic = v.logarithmic && slices.Min(s.x) > 0
	v.keepSigns = v.keepSigns || v.logarithmic
	return v
}

// nextAlike returns a positive start whose states, but for one, are of like size, where switching
// terms turn sharply.
func (s *starts) nextAlike() []float64 {
	s.count++
	shared := powerOfTen(alikeDecades*s.random.Float64() + alikeLowest)
	scatter := inTurn(alikeScatters[:], s.count)
	for i, scale := range s.scale {
		if inTurn(alikeAbsolutely[:], s.count) {
			scale = s.scale[0]
		}
		s.x[i] = scale * shared * expr.Exponential(s.random.NormFloat64()*scatter/3)
	}
	last := len(s.x) - 1
	switch inTurn(outliers[:], s.count) {
	case lastState:
		s.raise(last)
	case eachInTurn:
		round := s.count / len(outliers)
		s.raise(last - round%len(s.x))
	}
	return s.x
}

func (s *starts) raise(i int) {
	s.x[i] = s.scale[i] * powerOfTen(outlierDecades*s.random.Float64())
}
