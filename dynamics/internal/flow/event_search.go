package flow

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// stretchesPerStep leave each with one extreme of a condition at most, even in a long step of a polynomial.
	stretchesPerStep = 2
	// pieceHalvings find a corner of a condition to 1e-12 of a stretch, and so any window wider than that.
	pieceHalvings = 40
	// mostCorners of the conditions are searched at one go, which takes about a millisecond.
	mostCorners = 256
	// eventRoundings is the error in an event's time, in units of the last place of t.
	eventRoundings = 4
	// sameMoment is the share of a step within which two events happen together, as in XPPAUT.
	sameMoment = 1e-10
	// turnShare of a stretch locates a condition's extreme, whose value is then off by about its square.
	turnShare = 1e-7
)

// reading is what the conditions are at one time.
type reading struct {
	t                         float64
	conditions, rates, pieces []float64
}

// eventSearch finds where conditions pass through zero within a stepper's last step, on its dense output.
type eventSearch struct {
	stepper Stepper
	// supplier is nil unless the stepper has terms.
	supplier TermStepper
	events   *system.Events
	// last is the reading up to which there is no event.
	last reading
	x    []float64
	// The event passedOver does not fire before passedUntil.
	passedOver  int
	passedUntil float64
	// corners counts those that the last search passed.
	corners int
}

func newEventSearch(stepper Stepper, states int, events *system.Events) *eventSearch {
	supplier, _ := stepper.(TermStepper)
	return &eventSearch{
		stepper:     stepper,
		supplier:    supplier,
		events:      events,
		x:           make([]float64, states),
		passedUntil: math.Inf(-1),
	}
}

func (s *eventSearch) setTerms(t float64, x []float64) {
	if s.supplier != nil {
		s.supplier.SetTerms(t, x)
	}
}

// conditionsAt returns the conditions and then their rates. The next call overwrites them.
func (s *eventSearch) conditionsAt(t float64, x []float64) []float64 {
	s.setTerms(t, x)
	values, _ := s.events.Conditions.Eval(t, x)
	return values
}

func (s *eventSearch) within(t float64) []float64 {
	s.stepper.At(t, s.x)
	return s.conditionsAt(t, s.x)
}

func (s *eventSearch) readingOf(t float64, x []float64) reading {
	values := slices.Clone(s.conditionsAt(t, x))
	count := len(values) / 2
	r := reading{t: t, conditions: values[:count], rates: values[count:]}
	if s.events.Pieces != nil {
		pieces, _ := s.events.Pieces.Eval(t, x)
		r.pieces = slices.Clone(pieces)
	}
	return r
}

func (s *eventSearch) read(t float64) reading {
	s.stepper.At(t, s.x)
	return s.readingOf(t, s.x)
}

func (s *eventSearch) begin(t float64, x []float64) { s.last = s.readingOf(t, x) }

// reach is how far the next step may go from the state x, before a sine in a condition turns too far to follow.
func (s *eventSearch) reach(x []float64) float64 {
	if s.events.Frequencies == nil {
		return math.Inf(1)
	}
	frequencies, ok := s.events.Frequencies.Eval(s.last.t, x)
	if reach := s.last.t + stretchesPerStep*mostRadians/linalg.MaxAbs(frequencies); ok && reach > s.last.t {
		return reach
	}
	return math.Inf(1)
}

// through searches on to end. It returns the first moment with events and lists them, the earliest first.
// Without events it returns how far it came, which is short of end only if it is exhausted.
func (s *eventSearch) through(end float64) (at float64, due []int) {
	from := s.last.t
	s.corners = 0
	for k := 1; k <= stretchesPerStep && !s.exhausted(); k++ {
		next := s.read(end - (end-from)*float64(stretchesPerStep-k)/stretchesPerStep)
		at, due = s.acrossPieces(next, pieceHalvings, sameMoment*(end-from))
		if due != nil {
			return at, due
		}
	}
	return s.last.t, nil
}

func (s *eventSearch) exhausted() bool { return s.corners >= mostCorners }

// acrossPieces moves the last reading on to b. It halves the stretch until its conditions are smooth, so that
// no brief window in one is passed over.
func (s *eventSearch) acrossPieces(b reading, halvings int, moment float64) (at float64, due []int) {
	a := s.last
	half := (a.t + b.t) / 2
	smooth := slices.Compare(a.pieces, b.pieces) == 0 // to Compare, a NaN equals a NaN
	if smooth || halvings == 0 || half <= a.t || half >= b.t {
		if !smooth {
			s.corners++
		}
		s.last = b
		return s.earliest(a, b, moment)
	}
	at, due = s.acrossPieces(s.read(half), halvings-1, moment)
	if due != nil || s.exhausted() {
		return at, due
	}
	return s.acrossPieces(b, halvings-1, moment)
}

// earliest returns the events within a moment of the first, and the time by which all of them have happened.
func (s *eventSearch) earliest(a, b reading, moment float64) (at float64, due []int) {
	type crossing struct {
		event int
		t     float64
	}
	var found []crossing
	for k := range a.conditions {
		if t, crosses := s.crossing(k, a, b); crosses && (k != s.passedOver || t > s.passedUntil) {
			found = append(found, crossing{k, t})
		}
	}
	slices.SortStableFunc(found, func(p, q crossing) int { return cmp.Compare(p.t, q.t) })
	for _, c := range found {
		if c.t <= found[0].t+moment {
			at = c.t
			due = append(due, c.event)
		}
	}
	return at, due
}

// crossing finds where event k's condition passes through zero its own way, even if it turns back before b.
func (s *eventSearch) crossing(k int, a, b reading) (t float64, crosses bool) {
	direction := s.events.Directions[k]
	if direction == equations.Exactly {
		return 0, false
	}
	sign := float64(direction)
	rising := func(t float64) float64 { return sign * s.within(t)[k] }
	before, after := sign*a.conditions[k], sign*b.conditions[k]
	if before < 0 && after >= 0 {
		return justPast(rising, a.t, b.t, before, after), true
	}
	turns := a.rates[k]*b.rates[k] < 0
	reach := dipReach * (b.t - a.t) * max(math.Abs(a.rates[k]), math.Abs(b.rates[k]))
	if !turns || min(math.Abs(before), math.Abs(after)) > reach {
		return 0, false
	}
	rate := func(t float64) float64 { return s.within(t)[len(a.conditions)+k] }
	turn, _ := linalg.Root(rate, a.t, b.t, a.rates[k], b.rates[k], turnShare*(b.t-a.t))
	switch extreme := rising(turn); {
	case before < 0 && extreme >= 0:
		return justPast(rising, a.t, turn, before, extreme), true
	case extreme < 0 && after >= 0:
		return justPast(rising, turn, b.t, extreme, after), true
	}
	return 0, false
}

// justPast locates the zero of a rising function on the side where it is no longer negative, so that
// an event that leaves its condition alone does not fire again.
func justPast(rising func(float64) float64, a, b, before, after float64) float64 {
	const lastPlace = 0x1p-52
	tolerance := eventRoundings * lastPlace * max(math.Abs(a), math.Abs(b))
	t, _ := linalg.Root(rising, a, b, before, after, tolerance)
	for nudge := tolerance; t < b && !(rising(t) >= 0); nudge *= 2 {
		t += nudge
	}
	return min(t, b)
}
