package dynamics_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// planePoint is a point of codimension two that is expected.
type planePoint struct {
	kind dynamics.PointKind
	p, q float64
}

func bazykinSource(t *testing.T) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/bazykin.ode"))(t))
}

// wantPlanePoints checks the points, in order, and that each lies on as many curves as meet at one of its kind.
func wantPlanePoints(t *testing.T, d *dynamics.CurveDiagram, tolerance float64, want ...planePoint) {
	t.Helper()
	matches := func(got dynamics.PlanePoint, w planePoint) bool {
		return got.Kind == w.kind && got.Converged && math.Hypot(got.Values[0]-w.p, got.Values[1]-w.q) < tolerance
	}
	if !slices.EqualFunc(d.Points, want, matches) || d.Caveats != nil {
		t.Fatalf("got %+v and %q, want %v", d.Points, d.Caveats, want)
	}
	for _, p := range d.Points {
		through := 0
		for _, c := range d.Curves {
			i := slices.Index(c.Points, p.Values)
			if i < 0 {
				continue
			}
			through++
			if c.Kind == dynamics.Hopf && (c.Criticalities[i] == dynamics.Degenerate) != (p.Kind == dynamics.Bautin) {
				t.Errorf("the Hopf curve is %s at a %s point", c.Criticalities[i], p.Kind)
			}
		}
		least := 2
		if p.Kind == dynamics.Cusp || p.Kind == dynamics.Bautin {
			least = 1
		}
		if through < least {
			t.Errorf("%d curves pass through %+v", through, p)
		}
	}
}

// wantCurveKinds checks the curves, each written as its kind and its criticalities in either order, and sorted.
func wantCurveKinds(t *testing.T, d *dynamics.CurveDiagram, want string) {
	t.Helper()
	var got []string
	for _, c := range d.Curves {
		rotates := c.Kind == dynamics.Hopf || c.Kind == dynamics.NeimarkSacker
		if rotates != (len(c.Criticalities) == len(c.Points)) {
			t.Errorf("%s has %d criticalities for %d points", c.Kind, len(c.Criticalities), len(c.Points))
		}
		var runs []string
		for _, criticality := range slices.Compact(slices.Clone(c.Criticalities)) {
			runs = append(runs, " "+string(criticality)[:3])
		}
		forwards := strings.Join(runs, "")
		slices.Reverse(runs)
		got = append(got, string(c.Kind)+min(forwards, strings.Join(runs, "")))
	}
	slices.Sort(got)
	if text := strings.Join(got, ", "); text != want {
		t.Errorf("got %s, want %s", text, want)
	}
}

func TestBazykinsPlane(t *testing.T) {
	// The references have eight decimals.
	const tolerance = 1e-8
	var (
		farCusp = planePoint{dynamics.Cusp, 0.08876731, 2.80236121}
		first   = planePoint{dynamics.BogdanovTakens, 0.45362433, 0.17512759}
		second  = planePoint{dynamics.BogdanovTakens, 0.86070446, 0.00605879}
		cusp    = planePoint{dynamics.Cusp, 0.90123269, 0.00356842}
		bautin  = planePoint{dynamics.Bautin, 0.95662320, 0.00095045}
	)
	const all = "fold, hopf sub deg sup, hopf sup, transcritical"
	for _, c := range []struct {
		al, delta dynamics.Range
		curves    string
		points    []planePoint
	}{
		{al: between(0, 1), delta: between(0, 0.35), curves: all, points: []planePoint{first, second, cusp, bautin}},
		{
			al: between(0, 1), delta: between(0, 3),
			curves: all, points: []planePoint{farCusp, first, second, cusp, bautin},
		},
		{
			al: between(0, 10), delta: between(0, 99),
			curves: all, points: []planePoint{farCusp, first, second, cusp, bautin},
		},
		{
			al: between(0.4536, 0.4537), delta: between(0.1751, 0.1752),
			curves: "fold, hopf sup", points: []planePoint{first},
		},
		{
			al: between(0.901232, 0.901233), delta: between(0.003568, 0.003569),
			curves: "fold", points: []planePoint{cusp},
		},
		{
			al: between(0.9566, 0.9567), delta: between(9e-4, 1e-3),
			curves: "hopf sub deg sup", points: []planePoint{bautin},
		},
	} {
		t.Run(fmt.Sprint(c.al, c.delta), func(t *testing.T) {
			d := curvesOver(t, bazykinSource(t), c.al, c.delta)
			wantPlanePoints(t, d, tolerance, c.points...)
			wantCurveKinds(t, d, c.curves)
		})
	}
}

func TestBazykinsShortHopfCurveReachesTheEdge(t *testing.T) {
	d := curvesOver(t, bazykinSource(t), between(0, 1), between(0, 0.35))
	reaches := func(c dynamics.Curve) bool {
		isEdge := func(at [2]float64) bool { return at[1] == 0 && math.Abs(at[0]-0.979794) < 1e-6 }
		return c.Kind == dynamics.Hopf && slices.ContainsFunc(c.Points, isEdge)
	}
	if !slices.ContainsFunc(d.Curves, reaches) {
		t.Errorf("got %+v", d.Curves)
	}
}

// skewed writes a normal form in u1, u2, … and b1, b2 in coordinates that are neither centred nor at right angles.
// Its origin lies at p = 0.3, q = 0.6, and at xi = i.
func skewed(rates ...string) string {
	lines := []string{"par p=0.1,q=0.2", "b1=(p-0.3)+0.4*(q-0.6)", "b2=(q-0.6)-0.7*(p-0.3)"}
	for i := 1; i <= len(rates); i++ {
		next := "0"
		if i < len(rates) {
			next = fmt.Sprintf("(x%d-%[1]d)", i+1)
		}
		lines = append(lines, fmt.Sprintf("u%d=(x%[1]d-%[1]d)+0.5*%s", i, next), fmt.Sprintf("init x%d=%[1]d", i))
	}
	for i := range rates {
		rate := "0"
		for k, f := range rates[i:] {
			rate += fmt.Sprintf("+(%g)*(%s)", math.Pow(-0.5, float64(k)), f)
		}
		lines = append(lines, fmt.Sprintf("x%d'=%s", i+1, rate))
	}
	return strings.Join(lines, "\n")
}

func takensForm() string { return skewed("u2", "b1+b2*u1+u1^2-u1*u2", "-u3+u1^2") }
func cuspForm() string   { return skewed("b1+b2*u1-u1^3", "-2*u2+u1^2") }

func zeroHopfForm() string {
	return skewed("b1+u1^2+u2^2+u3^2", "(b2+u1)*u2-2*u3", "2*u2+(b2+u1)*u3")
}

func TestNormalFormsOfCodimensionTwo(t *testing.T) {
	for _, c := range []struct {
		kind           dynamics.PointKind
		source, curves string
		frequencies    []float64
	}{
		{kind: dynamics.BogdanovTakens, source: takensForm(), curves: "fold, hopf sup"},
		{kind: dynamics.Cusp, source: cuspForm(), curves: "fold"},
		{
			kind: dynamics.Bautin, curves: "hopf sub deg sup", frequencies: []float64{3},
			source: skewed("b1*u1-3*u2+b2*u1*(u1^2+u2^2)", "3*u1+b1*u2+b2*u2*(u1^2+u2^2)"),
		},
		// The first Lyapunov coefficient changes sign there at a pole, which is no Bautin point.
		{kind: dynamics.ZeroHopf, source: zeroHopfForm(), curves: "fold, hopf sub sup", frequencies: []float64{2}},
		{
			kind: dynamics.HopfHopf, curves: "hopf sub, hopf sup", frequencies: []float64{1.1, 1},
			source: skewed("(b1-u1^2-u2^2)*u1-u2", "u1+(b1-u1^2-u2^2)*u2",
				"b2*u3-1.1*u4+u3*(u3^2+u4^2)", "1.1*u3+b2*u4+u4*(u3^2+u4^2)"),
		},
	} {
		t.Run(string(c.kind), func(t *testing.T) {
			d := curvesOver(t, c.source, between(0.1, 0.55), between(0.35, 0.8))
			wantPlanePoints(t, d, 1e-9, planePoint{c.kind, 0.3, 0.6})
			wantCurveKinds(t, d, c.curves)
			isClose := func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }
			p := d.Points[0]
			if !slices.EqualFunc(p.Frequencies, c.frequencies, isClose) || !isClose(p.State[1], 2) {
				t.Errorf("got %+v", p)
			}
		})
	}
}

func TestPlanesWithKnownPoints(t *testing.T) {
	unit := between(-1, 1.3)
	for name, c := range map[string]struct {
		source, curves string
		x, y           dynamics.Range
		points         []planePoint
	}{
		"spruce budworm": {
			source: "par r=0.5,k=10\nx'=r*x*(1-x/k)-x^2/(1+x^2)\ninit x=1", x: between(0.1, 0.8), y: between(2, 20),
			curves: "fold", points: []planePoint{{dynamics.Cusp, 3 * math.Sqrt(3) / 8, 3 * math.Sqrt(3)}},
		},
		"Gray-Scott": {
			source: "par k=0.05,f=0.04\nu'=-u*v^2+f*(1-u)\nv'=u*v^2-(f+k)*v\ninit u=0.5,v=0.25",
			x:      between(0, 0.08), y: between(0, 0.3), curves: "fold, hopf sub deg sup",
			points: []planePoint{
				{dynamics.Bautin, 9.0 / 256, 3.0 / 256}, {dynamics.BogdanovTakens, 1.0 / 16, 1.0 / 16},
			},
		},
		"a map's cusp": {
			source: "par p=0,q=0\nx(t+1)=x+0.2*(p+q*x-x^3)", x: unit, y: unit,
			curves: "fold", points: []planePoint{{dynamics.Cusp, 0, 0}},
		},
		"a double zero with a delay": {
			source: "par p=0,q=0\nx'=p+x-q*delay(x,1)+x^2", x: between(-0.5, 0.5), y: between(0.3, 2),
			curves: "fold, hopf sub", points: []planePoint{{dynamics.BogdanovTakens, 0, 1}},
		},
		"mirror images of a Hopf point": {
			source: "par p=0,q=0\nx'=y\ny'=p*(x-1)+q*y-(x-1)^3-(x-1)^2*y", x: unit, y: unit,
			curves: "hopf sub, hopf sup, pitchfork", points: []planePoint{{dynamics.BogdanovTakens, 0, 0}},
		},
		"a Hamiltonian fold, whose double zeros are no points": {
			source: "par p=0,q=0\nx'=y\ny'=p+q*x-x^3", x: unit, y: unit,
			curves: "fold", points: []planePoint{{dynamics.Cusp, 0, 0}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := curvesOver(t, c.source, c.x, c.y)
			wantPlanePoints(t, d, 1e-9, c.points...)
			wantCurveKinds(t, d, c.curves)
		})
	}
}

// Each state loses stability where its rate times its lag is π/2. The second's cubic term changes its criticality.
func TestDoubleHopfAndBautinPointsWithDelays(t *testing.T) {
	d := curvesOver(
		t,
		"par p=1,q=1\nx'=-p*delay(x,1)-x^3\ny'=-q*delay(y,2)+(p-1.3)*y^3",
		between(1, 2),
		between(0.5, 1),
	)
	wantPlanePoints(t, d, 1e-9,
		planePoint{dynamics.Bautin, 1.3, math.Pi / 4}, planePoint{dynamics.HopfHopf, math.Pi / 2, math.Pi / 4})
}

func TestDegenerateModelsGiveEachCurveOnceAndNoPoint(t *testing.T) {
	unit, positive := between(-1, 1.3), between(0, 2.5)
	const populations = "\ninit x=0.3,y=0.2\n#: state x population\n#: state y population"
	for name, c := range map[string]struct {
		source, curves string
		span           dynamics.Range
	}{
		"Lotka-Volterra": {source: "x'=x*(p-y)\ny'=y*(x-q)" + populations, span: positive},
		"competition": {
			source: "x'=x*(1-x-p*y)\ny'=y*(1-y-q*x)" + populations, span: positive,
			curves: "transcritical, transcritical",
		},
		"May-Leonard": {
			source: "x'=x*(1-x-p*y-q*z)\ny'=y*(1-q*x-y-p*z)\nz'=z*(1-p*x-q*y-z)\n#: state z population" + populations,
			span:   positive, curves: "hopf deg, transcritical, transcritical",
		},
		"a neutral saddle": {source: "x'=(1+p/9)*x+y^2\ny'=(q/9-1)*y", span: unit},
		"van der Pol, which is linear at p = 0": {
			source: "x'=y\ny'=p*(1-x^2)*y-x+q", span: between(-0.9, 1.3), curves: "hopf deg, hopf sub deg sup",
		},
		"folds that end on a pitchfork": {
			source: "x'=p*x+q*x^3-x^5\ninit x=1", span: unit, curves: "fold, pitchfork",
		},
		"the same, off centre": {
			source: "x'=p*(x-2)+q*(x-2)^3-(x-2)^5", span: unit, curves: "fold, pitchfork",
		},
		"a double zero all along the fold": {source: "x'=p+q*x-delay(x,1)+x^2", span: between(-1, 1), curves: "fold"},
		"a branch that ends on a line of equilibria": {
			source: "x'=x*(p-q/2-0.37-y)\ny'=y*(x-1-y)" + populations, span: between(0.1, 2), curves: "transcritical",
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := curvesOver(t, "par p=0.8,q=0.3\n"+c.source, c.span, c.span)
			wantPlanePoints(t, d, 0)
			wantCurveKinds(t, d, c.curves)
		})
	}
}

func TestANeimarkSackerCurveChangesCriticality(t *testing.T) {
	d := curvesOver(t, "par p=0,q=0\ng=1+p+q*(x^2+y^2)\nx(t+1)=g*(0.6*x-0.8*y)\ny(t+1)=g*(0.8*x+0.6*y)",
		between(-0.4, 0.5), between(-1, 1.3))
	wantPlanePoints(t, d, 0)
	wantCurveKinds(t, d, "neimark-sacker sub deg sup")
}

// The backward branch of this epidemic has its fold between two places on the curve R0 = 1, far inside the seed lines.
func TestAFoldCurveStartsFromATranscriticalCurve(t *testing.T) {
	d := curvesOver(t, "par b=3,c=1\ns'=1-s-b*s*i\ni'=b*s*i-2*i-c*i/(1+10*i)\ninit s=1,i=0.1\n#: state i population",
		between(0, 600), between(0, 500))
	i := slices.IndexFunc(d.Curves, func(c dynamics.Curve) bool { return c.Kind == dynamics.Fold })
	if i < 0 {
		t.Fatalf("got %+v", d.Curves)
	}
	points := d.Curves[i].Points
	low, high := points[0][0], points[len(points)-1][0]
	if math.Abs(min(low, high)-5+math.Sqrt(5))+math.Abs(max(low, high)-5-math.Sqrt(5)) > 1e-6 {
		t.Errorf("the fold runs from b = %g to %g", low, high)
	}
}

func TestDrawnCurvesAreSmooth(t *testing.T) {
	d := curvesOver(t, "par p=0,q=0\nx'=p^2+q^2-0.64+(x-3)^2\ninit x=3", between(-1, 1), between(-1, 1))
	if len(d.Curves) != 1 || d.Curves[0].Ends != [2]dynamics.End{dynamics.EndClosed, dynamics.EndClosed} {
		t.Fatalf("got %+v", d.Curves)
	}
	points := d.Curves[0].Points
	for i, b := range points[1:] {
		if sag := 0.8 - math.Hypot(points[i][0]+b[0], points[i][1]+b[1])/2; sag > 1e-3 {
			t.Errorf("the chord to %v sags by %g", b, sag)
		}
	}
}

func TestASweepThroughAPointOfCodimensionTwo(t *testing.T) {
	bazykin := func(al string) string { return strings.Replace(bazykinSource(t), "al=0.3", "al="+al, 1) }
	through := func(source, p string) string { return strings.Replace(source, "p=0.1", "p="+p, 1) }
	for name, c := range map[string]struct {
		source, want string
		span         dynamics.Range
	}{
		"eight digits":      {source: bazykin("0.45362433"), span: between(0, 0.35), want: "fold bogdanov-takens"},
		"six digits, below": {source: bazykin("0.453624"), span: between(0, 0.35), want: "fold bogdanov-takens"},
		"six digits, above": {source: bazykin("0.453625"), span: between(0, 0.35), want: "fold bogdanov-takens"},
		"four digits":       {source: bazykin("0.4536"), span: between(0, 0.35), want: "fold hopf fold"},
		"cusp, inside":      {source: bazykin("0.901232"), span: between(0, 0.35), want: "cusp hopf"},
		"cusp, outside":     {source: bazykin("0.901233"), span: between(0, 0.35), want: "cusp hopf"},
		"beside a cusp":     {source: bazykin("0.901"), span: between(0, 0.35), want: "fold fold hopf"},
		"exact double zero": {source: through(takensForm(), "0.3"), span: between(0.35, 0.8), want: "bogdanov-takens"},
		"exact cusp":        {source: through(cuspForm(), "0.3"), span: between(0.35, 0.8), want: "cusp"},
		"exact zero-Hopf":   {source: through(zeroHopfForm(), "0.3"), span: between(0.35, 0.8), want: "zero-hopf"},
		"rounded zero-Hopf": {
			source: through(zeroHopfForm(), "0.3000004"), span: between(0.35, 0.8), want: "zero-hopf",
		},
		"beside a zero-Hopf": {source: through(zeroHopfForm(), "0.301"), span: between(0.35, 0.8), want: "hopf fold"},
		"along the fold": {
			source: "par p=0,q=0\nx'=y\ny'=p+q*x+x^2-x*y", span: between(-1, 1), want: "bogdanov-takens",
		},
		"a cusp's axis":     {source: "par p=0,q=0\nx'=p+q*x-x^3", span: between(-1, 1), want: "pitchfork"},
		"saddle and centre": {source: "par p=0,q=0\nx'=y\ny'=q+x^2", span: between(-1, 1), want: "fold"},
	} {
		t.Run(name, func(t *testing.T) {
			d := diagramOf(t, c.source, dynamics.Sweep{Parameter: 1, Range: c.span})
			var got []string
			for _, p := range d.Points {
				got = append(got, string(p.Kind))
			}
			if strings.Join(got, " ") != c.want || d.Caveats != nil {
				t.Errorf("got %+v and %q, want %s", d.Points, d.Caveats, c.want)
			}
		})
	}
}
