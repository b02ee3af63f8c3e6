package paper

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/claim"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// measureBifurcation finds the bifurcation that the claim means, and moves the result's scene onto it.
func (c *checker) measureBifurcation(ctx context.Context, r *Result) (finding, error) {
	l, err := newLocator(r.Scene, r.asLine())
	if err != nil {
		return finding{}, err
	}
	if err := l.search(ctx, &c.analyses); err != nil {
		return finding{}, err
	}
	p, found := l.best()
	if !found {
		r.Scene = l.atPrinted()
		return finding{Value: notFound(), doubt: l.doubt(), remark: l.otherKind()}, nil
	}
	r.Scene = l.sceneAt(p.values)
	r.Focus = p.State
	f, err := c.propertyAt(ctx, r, p)
	if !l.isAtPrinted(p) {
		f.doubt = cmp.Or(f.doubt, l.doubt())
	}
	f.remark = cmp.Or(l.otherKind(), l.remarkOn(p))
	return f, err
}

// propertyAt measures what the claim says of a bifurcation, at which r's scene lies.
func (c *checker) propertyAt(ctx context.Context, r *Result, p point) (finding, error) {
	s := r.Scene
	switch r.Measure {
	case claim.Point:
		return numberFound(p.values[slices.Index(r.asLine().Bifurcation.Parameters, r.Parameter)]), nil
	case claim.PointState:
		return r.stateIn(s.Model, p.State), nil
	case claim.Criticality:
		return criticalityFound(p.Criticality), nil
	case claim.Frequency:
		return positiveFound(p.Frequency), nil
	case claim.Period:
		if p.Period == 0 && p.Frequency > 0 {
			return numberFound(2 * math.Pi / p.Frequency), nil
		}
		return positiveFound(p.Period), nil
	}
	value := s.Values.Parameters[s.Vary]
	for _, side := range []float64{0, 1, -1} {
		all, err := c.equilibriaAt(ctx, s.WithParameter(s.Vary, value+side*besideFold*cmp.Or(value, 1)))
		if err != nil {
			return finding{}, err
		}
		for _, e := range slices.Concat(all.Points, all.Periodic) {
			if sameState(e.State, p.State) {
				e.Eigenvalues = withCriticalEigenvalues(e.Eigenvalues, p.Kind, s.Model.Discrete)
				return r.propertyOf(s.Model, e), nil
			}
		}
	}
	return finding{Value: notFound(), doubt: "the equilibrium could not be solved for at the very point"}, nil
}

const (
	// besideFold is a relative step beyond a located fold's error, to the side on which its equilibria exist.
	besideFold = 1e-10
	// sameStateWithin is a share of the largest state. At a fold, a step moves the state by about its square root.
	sameStateWithin = 1e-3
)

func sameState(a, b []float64) bool {
	apart, size := 0.0, 0.0
	for i := range a {
		apart = max(apart, math.Abs(a[i]-b[i]))
		size = max(size, math.Abs(a[i]), math.Abs(b[i]))
	}
	return apart <= sameStateWithin*size+exactWithin
}

// withCriticalEigenvalues sets those that are 0 at a kind of point, or 1 in a map, to just that.
// As computed they are off by a root of the point's own error.
func withCriticalEigenvalues(eigenvalues []complex128, kind dynamics.PointKind, discrete bool) []complex128 {
	count := 0
	switch kind {
	case dynamics.Fold, dynamics.Transcritical, dynamics.Pitchfork, dynamics.Undetermined, dynamics.Cusp,
		dynamics.ZeroHopf, dynamics.SNIC:
		count = 1
	case dynamics.BogdanovTakens:
		count = 2
	}
	var critical complex128
	if discrete {
		critical = 1
	}
	eigenvalues = slices.Clone(eigenvalues)
	slices.SortStableFunc(eigenvalues, func(a, b complex128) int {
		return cmp.Compare(cmplx.Abs(a-critical), cmplx.Abs(b-critical))
	})
	for i := range min(count, len(eigenvalues)) {
		eigenvalues[i] = critical
	}
	return eigenvalues
}

func criticalityFound(criticality dynamics.Criticality) finding {
	f := wordFound(cmp.Or(criticality, dynamics.UnknownCriticality))
	switch criticality {
	case "":
		f.doubt = "criticality is computed only at the Hopf, flip and Neimark-Sacker points of equilibria"
	case dynamics.UnknownCriticality:
		f.doubt = "the coefficient that decides could not be computed"
	case dynamics.Degenerate:
		f.doubt = "the coefficient that decides is zero within its error"
	}
	return f
}

// positiveFound is for a period or a frequency, which is 0 at a point that has none.
func positiveFound(value float64) finding {
	if value == 0 {
		return wordFound("none")
	}
	return numberFound(value)
}

// remarkOn says which point was taken.
func (l *locator) remarkOn(p point) string {
	m := l.scene.Model
	var varied []dynamics.Variable
	for _, i := range l.parameters {
		varied = append(varied, m.Parameters[i])
	}
	remark := "found: " + describe.PointName(p.Bifurcation, m.Discrete) + " at " +
		describe.Assignments(varied, p.values, shownDigits)
	if p.Negative {
		remark += ", where a state is negative"
	}
	if len(l.wanted.Near) == 0 {
		remark += ", the nearest to the model's own value"
	}
	return remark
}

// otherKind says so if the point at the printed value is of another kind.
func (l *locator) otherKind() string {
	if p, found := l.best(); found && l.isAtPrinted(p) {
		return ""
	}
	for _, p := range l.points {
		if len(l.wanted.Near) > 0 && l.isAtPrinted(p) {
			return l.remarkOn(p)
		}
	}
	return ""
}
