package paper

import (
	"context"
	"math"
	"regexp"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/claim"
)

const (
	// closerLook is the share of a printed value that is searched again on either side of it. It is ten times
	// what counts as close, and narrow enough to show a small branch that the whole range hides.
	closerLook = 0.1
	// longestWindowPeriod is the longest period of a map's orbit that is searched for apart from a cascade.
	longestWindowPeriod = 6
)

// cascadeCaveat is what a search says where it leaves a cascade of doublings, in a map or in a flow.
var cascadeCaveat = regexp.MustCompile(`^(orbits of periods above \d+ are not searched|doublings are followed up to)`)

// point is a bifurcation, with the value of each parameter that locates it.
type point struct {
	dynamics.Bifurcation
	values []float64
}

// locator is the search for the bifurcation that one line means.
type locator struct {
	scene  scene.Scene
	line   *claim.Line
	wanted *claim.Bifurcation
	// parameters index those of wanted. printed runs in step, and has the scene's value for one without any.
	parameters []int
	printed    []figure

	// points are all that were found, of any kind. caveats say what may be missing.
	points  []point
	caveats []string
}

func newLocator(s scene.Scene, line *claim.Line) (*locator, error) {
	l := &locator{line: line, wanted: line.Bifurcation}
	for _, name := range l.wanted.Parameters {
		i, err := s.Model.Parameter(name)
		if err != nil {
			return nil, err
		}
		value, given := l.wanted.Near[name]
		if !given {
			value = s.Values.Parameters[i]
		}
		l.parameters = append(l.parameters, i)
		l.printed = append(l.printed, figureFor(line, name, value))
	}
	s.Vary = l.parameters[0]
	if len(l.parameters) == 2 {
		s.Versus = l.parameters[1]
	}
	l.scene = s.Tidy()
	return l, nil
}

// window is the range round the printed value of the k-th parameter.
func (l *locator) window(k int) dynamics.Range {
	printed := l.printed[k]
	reach := max(closerLook*math.Abs(printed.Value), 2*printed.LastDigit)
	if reach == 0 {
		slider := l.scene.Range(l.parameters[k])
		reach = closerLook * (slider.Max - slider.Min)
	}
	return dynamics.Range{Min: printed.Value - reach, Max: printed.Value + reach}
}

// search looks over the sliders' ranges, stretched to hold the printed values. If the point is not where it
// is printed, it looks again closely, from there.
func (l *locator) search(ctx context.Context, a *analyses) error {
	wide, narrow := l.scene, l.scene
	for k, i := range l.parameters {
		slider, window := l.scene.Range(i), l.window(k)
		if value := l.printed[k].Value; value <= slider.Min || value >= slider.Max {
			wide = wide.WithZoom(i, dynamics.Range{Min: min(slider.Min, window.Min), Max: max(slider.Max, window.Max)})
		}
		narrow = narrow.WithParameter(i, l.printed[k].Value).WithZoom(i, window)
	}
	if err := l.searchOver(ctx, a, wide); err != nil {
		return err
	}
	if p, found := l.best(); found && l.isAtPrinted(p) || len(l.wanted.Near) == 0 {
		return nil
	}
	outsideDomain := func(i int) bool { return narrow.Model.CheckSweep(narrow.Values, narrow.Sweep(i)) != nil }
	if slices.ContainsFunc(l.parameters, outsideDomain) {
		return nil
	}
	if l.isLocal() {
		l.caveats = nil // what the first search missed elsewhere does not matter
	}
	return l.searchOver(ctx, a, narrow)
}

// isLocal reports whether a search round the printed value alone would find the point. An unstable cycle is
// found only from where it is born, which may be far away.
func (l *locator) isLocal() bool { return len(l.parameters) == 1 && !l.wanted.OfCycles && !l.isLoop() }

func (l *locator) isLoop() bool {
	loops := []dynamics.PointKind{dynamics.Homoclinic, dynamics.Heteroclinic, dynamics.SNIC}
	return slices.Contains(loops, dynamics.PointKind(l.wanted.Kind))
}

func (l *locator) searchOver(ctx context.Context, a *analyses, s scene.Scene) error {
	if len(l.parameters) == 2 {
		return l.searchPlane(ctx, a, s)
	}
	diagram, err := a.diagramAt(ctx, s)
	if err != nil {
		return err
	}
	l.add(diagram.Points, diagram.Caveats)
	if l.isLocal() || s.Model.Discrete {
		return nil
	}
	cycles, err := a.cycleDiagramAt(ctx, s, diagram)
	if err != nil {
		return err
	}
	l.add(cycles.Points, cycles.Caveats)
	return nil
}

func (l *locator) add(points []dynamics.Bifurcation, caveats []string) {
	for _, p := range points {
		l.points = append(l.points, point{p, []float64{p.Value}})
	}
	for _, caveat := range caveats {
		// The later doublings of a cascade lie within 1 % of those found, and matter only if one is asked for.
		if !cascadeCaveat.MatchString(caveat) || l.wanted.Period > longestWindowPeriod {
			l.caveats = append(l.caveats, caveat)
		}
	}
}

func (l *locator) searchPlane(ctx context.Context, a *analyses, s scene.Scene) error {
	curves, err := a.curvesAt(ctx, s)
	if err != nil {
		return err
	}
	for _, p := range curves.Points {
		b := dynamics.Bifurcation{Kind: p.Kind, State: p.State, Converged: p.Converged, Negative: p.Negative}
		if len(p.Frequencies) > 0 {
			b.Frequency = p.Frequencies[0]
		}
		l.points = append(l.points, point{b, p.Values[:]})
	}
	l.caveats = append(l.caveats, curves.Caveats...)
	return nil
}

// isWanted reports whether a point is of the printed kind, or a special case of it.
func (l *locator) isWanted(p point) bool {
	kinds := []dynamics.PointKind{dynamics.PointKind(l.wanted.Kind)}
	switch kinds[0] {
	case dynamics.Fold, dynamics.CycleFold:
		kinds = append(kinds, dynamics.Fold, dynamics.CycleFold, dynamics.BogdanovTakens, dynamics.ZeroHopf,
			dynamics.Cusp)
	case dynamics.Hopf:
		kinds = append(kinds, dynamics.ZeroHopf, dynamics.HopfHopf)
	case dynamics.Undetermined, dynamics.CycleBranchPoint:
		kinds = []dynamics.PointKind{
			dynamics.Undetermined, dynamics.Transcritical, dynamics.Pitchfork, dynamics.CycleBranchPoint,
		}
	}
	orbitFits := !l.wanted.OfCycles || p.Period > 0
	periodFits := l.wanted.Period == 0 || l.wanted.Period == max(p.Period, 1)
	return slices.Contains(kinds, p.Kind) && orbitFits && periodFits && admits(l.scene.Model, l.line.Which, p.State)
}

// best returns the point of the printed kind that is nearest to the printed values, and then to any coordinates.
func (l *locator) best() (point, bool) {
	var candidates []point
	var states [][]float64
	for _, p := range l.points {
		if p.Converged && l.isWanted(p) && (len(l.wanted.Near) > 0 || !p.Negative) {
			candidates = append(candidates, p)
			states = append(states, p.State)
		}
	}
	if len(candidates) == 0 {
		return point{}, false
	}
	distanceTo := distanceFrom(l.scene.Model, l.line.Which.Near, states)
	return least(candidates, func(p point) []float64 {
		off, apart := 0.0, 0.0
		for k, printed := range l.printed {
			window := l.window(k)
			share := math.Abs(p.values[k]-printed.Value) / (window.Max - window.Min)
			apart += share
			if printed.judge(p.values[k]) != Agrees {
				off += share
			}
		}
		return []float64{off, distanceTo(p.State), apart}
	}), true
}

// isAtPrinted reports whether a point is at least close to each value that the line gives.
func (l *locator) isAtPrinted(p point) bool {
	for k, name := range l.wanted.Parameters {
		if _, given := l.wanted.Near[name]; given && l.printed[k].judge(p.values[k]) == Differs {
			return false
		}
	}
	return true
}

// doubt says why the point may be where it is printed, though it was not found there.
func (l *locator) doubt() string {
	isBranching := l.wanted.Kind == string(dynamics.Transcritical) || l.wanted.Kind == string(dynamics.Pitchfork)
	for _, p := range l.points {
		inBracket := p.Bracket.Min <= l.printed[0].Value && l.printed[0].Value <= p.Bracket.Max
		switch {
		case !p.Converged && l.isWanted(p) && (inBracket || l.isAtPrinted(p)):
			return "there is such a point near it, which could not be located"
		case isBranching && p.Kind == dynamics.Undetermined && l.isAtPrinted(p):
			return "the branch that crosses there could not be found"
		}
	}
	m := l.scene.Model
	switch {
	case len(l.wanted.Near) == 0:
		return "no value is given, so only the slider's range was searched"
	case m.Discrete && l.isLoop():
		return "a map's loops are not searched for"
	case m.Discrete && l.wanted.Period > longestWindowPeriod && !slices.ContainsFunc(l.points, l.isWanted):
		return "orbits of so long a period are followed only in the first doublings of a cascade"
	case len(l.parameters) == 2 && (m.Discrete || m.Delayed || m.HasEvents):
		return "some points of codimension two are searched for only in flows without delays or events"
	}
	return incomplete(l.caveats...)
}

// sceneAt moves the scene to values of the locator's parameters, if the model allows them.
func (l *locator) sceneAt(values []float64) scene.Scene {
	s := l.scene
	for k, i := range l.parameters {
		s = s.WithParameter(i, values[k])
	}
	if s.Model.Check(s.Values) != nil {
		return l.scene
	}
	return s
}

func (l *locator) atPrinted() scene.Scene {
	var values []float64
	for _, printed := range l.printed {
		values = append(values, printed.Value)
	}
	return l.sceneAt(values)
}
