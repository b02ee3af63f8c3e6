package arc

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// maxSignGap is the most segments that a change of sign may span. A margin that stays within
	// its noise for longer marks a neutral stretch, not a crossing.
	maxSignGap = 4
	// dipRatio is how far below its larger neighbour a margin must fall to be searched for a hidden
	// pair of crossings. A parabola that reaches zero between even steps falls to a ninth or less.
	dipRatio = 0.6
	// sharedZero is the share of its change over a bracket within which a margin vanishes at a
	// crossing already found: well above the error of that crossing's place.
	sharedZero = 1e-6
	// bracketSlack is how many tolerances wide a converged bracket may be, as noise can stop it early.
	bracketSlack = 1e3
	// Turns looks this share of a segment to each side: near, or further if rounding hides the change.
	nearReach = 0.03
	farReach  = 0.3
)

// Spectrum measures how far each eigenvalue at a point lies outside the stable region,
// in ascending order. A margin within Noise of zero has no sign.
type Spectrum struct {
	Margins []float64
	Noise   float64
	// Errors, if they have been estimated, take the place of Noise for each margin.
	Errors []float64
	// DipsBelow, if set, is the size of a margin above which a dip of it is not searched.
	DipsBelow float64
}

// NoiseOf is the size within which margin k has no sign.
func (s Spectrum) NoiseOf(k int) float64 {
	if k < len(s.Errors) {
		return s.Errors[k]
	}
	return s.Noise
}

func (s Spectrum) sign(k int) float64 {
	if k >= len(s.Margins) || math.Abs(s.Margins[k]) <= s.NoiseOf(k) {
		return 0
	}
	return math.Copysign(1, s.Margins[k])
}

// Crossing is a place where an eigenvalue crosses the boundary of stability.
type Crossing struct {
	Place float64
	Z     []float64
	// Bracket holds the last unknown at the ends of the final bracket.
	Bracket   [2]float64
	Converged bool
	// Jumps says that the margin changes sign without passing zero, as at a pole. Only ClearCrossings sets it.
	Jumps bool
}

// Crossings locates each change of sign of a margin along the path. spectra belong to Points.
// Where a margin dips towards zero between points, it looks for a pair of crossings there.
func (p *Path) Crossings(spectra []Spectrum, spectrumAt func(z []float64) Spectrum, tolerance float64) []Crossing {
	search := crossingSearch{path: p, spectra: spectra, spectrumAt: spectrumAt, tolerance: tolerance}
	search.searchesLeft = math.MaxInt
	return search.run()
}

// crossingSearch treats each margin in turn as a test function along a path.
type crossingSearch struct {
	path       *Path
	spectra    []Spectrum
	spectrumAt func(z []float64) Spectrum
	tolerance  float64
	// errorsAt, if set, estimates the errors of the margins at a place.
	errorsAt func(place float64) []float64
	found    []Crossing
	// searchesLeft counts down with each sign change or dip. It is negative once one has been left out.
	searchesLeft int
	// known holds the margins at the places between points that have been looked at.
	known map[float64][]float64
}

func (s *crossingSearch) run() []Crossing {
	s.known = map[float64][]float64{}
	count := 0
	for _, spectrum := range s.spectra {
		count = max(count, len(spectrum.Margins))
	}
	// The largest margins decide stability, so they come first.
	for k := count - 1; k >= 0 && s.searchesLeft >= 0; k-- {
		s.scan(k)
	}
	slices.SortFunc(s.found, func(a, b Crossing) int { return cmp.Compare(a.Place, b.Place) })
	return s.found
}

// scan finds the zeros of margin k.
func (s *crossingSearch) scan(k int) {
	const none = -1
	lastSigned := none // the last point with a sign, since the last corner
	for i, spectrum := range s.spectra {
		pastCorner := i > 0 && s.path.Corner[i] && s.path.Corner[i-1]
		if pastCorner || len(spectrum.Margins) == 0 {
			lastSigned = none
		}
		if spectrum.sign(k) == 0 {
			continue
		}
		recent := lastSigned != none && i-lastSigned <= maxSignGap
		switch {
		case recent && s.spectra[lastSigned].sign(k) != spectrum.sign(k):
			s.add(k, float64(lastSigned), float64(i))
		case s.dips(k, i):
			s.searchDip(k, i)
		}
		lastSigned = i
	}
}

// marginsAt returns the margins at a place, or nil. It finds no spectrum twice.
func (s *crossingSearch) marginsAt(place float64) []float64 {
	if i := int(place); float64(i) == place && i >= 0 && i < len(s.spectra) {
		return s.spectra[i].Margins
	}
	margins, known := s.known[place]
	if known {
		return margins
	}
	if z := s.path.At(place); z != nil {
		margins = s.spectrumAt(z).Margins
	}
	s.known[place] = margins
	return margins
}

// margin returns margin k at a place, or NaN.
func (s *crossingSearch) margin(k int, place float64) float64 {
	margins := s.marginsAt(place)
	if k >= len(margins) {
		return math.NaN()
	}
	return margins[k]
}

// dips reports whether margin k comes markedly nearer to zero at point i, and keeps its sign.
func (s *crossingSearch) dips(k, i int) bool {
	if i == 0 || i+1 == len(s.spectra) || s.path.Corner[i] {
		return false
	}
	sign := s.spectra[i].sign(k)
	if s.spectra[i-1].sign(k) != sign || s.spectra[i+1].sign(k) != sign {
		return false
	}
	before := math.Abs(s.spectra[i-1].Margins[k])
	here := math.Abs(s.spectra[i].Margins[k])
	after := math.Abs(s.spectra[i+1].Margins[k])
	if ceiling := s.spectra[i].DipsBelow; ceiling > 0 && here > ceiling {
		return false
	}
	lowest := here <= before && here < after
	return lowest && here < dipRatio*max(before, after)
}

// searchDip adds the two crossings beside point i, if margin k takes the other sign there.
func (s *crossingSearch) searchDip(k, i int) {
	if !s.spendSearch() {
		return
	}
	spectrum := s.spectra[i]
	height := func(place float64) float64 { return spectrum.sign(k)*s.margin(k, place) + spectrum.NoiseOf(k) }
	before, after := float64(i-1), float64(i+1)
	if inside, found := linalg.BelowZero(height, before, after); found && s.isClear(k, before, inside, after) {
		s.add(k, before, inside)
		s.add(k, inside, after)
	}
}

// add locates the zero of margin k between two places, unless it is known: both halves of a
// complex pair cross together.
func (s *crossingSearch) add(k int, a, b float64) {
	margin := func(place float64) float64 { return s.margin(k, place) }
	for _, known := range s.found {
		inBracket := known.Place > a && known.Place < b
		if inBracket && math.Abs(margin(known.Place)) < sharedZero*math.Abs(margin(a)-margin(b)) {
			return
		}
	}
	if !s.spendSearch() {
		return
	}
	crossing := s.path.locate(margin, a, b, s.tolerance)
	crossing.Jumps = s.errorsAt != nil && (jumps(margin, crossing.Place) || s.atPole(crossing.Place))
	s.found = append(s.found, crossing)
}

func (s *crossingSearch) spendSearch() bool {
	s.searchesLeft--
	return s.searchesLeft >= 0
}

// locate finds the zero of a test function between the places a and b.
func (p *Path) locate(test func(place float64) float64, a, b, tolerance float64) Crossing {
	place := (a + b) / 2
	width := b - a
	if atA, atB := test(a), test(b); atA*atB <= 0 {
		place, width = linalg.Root(test, a, b, atA, atB, tolerance)
	}
	c := Crossing{Place: place, Z: p.At(place), Converged: width <= bracketSlack*tolerance}
	if c.Z == nil {
		c.Z = p.Points[int(math.Round(place))]
		c.Converged = false
	}
	i := p.Segment(place)
	spread := width * math.Abs(parameter(p.Points[i+1])-parameter(p.Points[i]))
	c.Bracket = [2]float64{parameter(c.Z) - spread, parameter(c.Z) + spread}
	return c
}

// Turns reports whether the last unknown reverses at a crossing: whether the curve folds there.
func (p *Path) Turns(c Crossing) bool {
	for _, reach := range []float64{nearReach, farReach} {
		before, after := p.At(c.Place-reach), p.At(c.Place+reach)
		if before == nil || after == nil {
			continue
		}
		product := (parameter(before) - parameter(c.Z)) * (parameter(after) - parameter(c.Z))
		if product != 0 {
			return product > 0
		}
	}
	return false
}
