package dynamics

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	hutchinson     = "x'=r*x*(1-delay(x,tau)); par r=1.8,tau=1; x(0)=0.5; #: populations x"
	hayes          = "x'=a*x+b*delay(x,tau); par a=-1,b=-2,tau=1; x(0)=1"
	laggedRicker   = "x(t+1)=r*x*(1-delay(x,1)); par r=1.8; x(0)=0.1"
	laggedPredator = "x'=x*(1-x/k)-x*y; y'=delay(x,tau)*delay(y,tau)-d*y; par k=2,d=0.4,tau=0.5; x(0)=1; y(0)=0.5; " +
		"#: populations x y"
)

func withParameters(t testing.TB, m *Model, settings string) Values {
	t.Helper()
	v := m.Default.Values.Clone()
	for setting := range strings.FieldsSeq(settings) {
		name, text, _ := strings.Cut(setting, "=")
		i, err := m.Parameter(name)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := fmt.Sscan(text, &v.Parameters[i]); err != nil {
			t.Fatal(err)
		}
	}
	return v
}

func delayedEquilibria(t *testing.T, lines, settings string) *Equilibria {
	t.Helper()
	m := delayModel(t, lines)
	found, err := m.Equilibria(t.Context(), withParameters(t, m, settings), nil)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func delayedDiagram(t *testing.T, lines, settings, name string, low, high float64) *Diagram {
	t.Helper()
	m := delayModel(t, lines)
	i, _ := m.Parameter(name)
	d, err := m.Bifurcations(t.Context(), withParameters(t, m, settings), Sweep{Parameter: i, Range: Range{low, high}})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestCharacteristicRootsAreLambertsW(t *testing.T) {
	got := delayedEquilibria(t, hayes, "a=0 b=-1").Points[0]
	// The branches 0, 1 and 2 of W(-1).
	for _, want := range []complex128{-0.3181315052047641 + 1.3372357014306895i,
		-2.062277729598284 + 7.588631178472513i, -2.653191974038697 + 13.949208334533214i} {
		if cmplx.Abs(got.Eigenvalues[linalg.Nearest(got.Eigenvalues, want)]-want) > 1e-12 {
			t.Errorf("%v is not among %v", want, got.Eigenvalues)
		}
	}
}

func TestKindsWithDelays(t *testing.T) {
	cases := []struct {
		lines, settings string
		kind            Kind
		stability       Stability
	}{
		{hutchinson, "r=0.36", Node, Stable},
		{hutchinson, "r=0.37", Focus, Stable},
		{hutchinson, "r=1.57", Focus, Stable},
		{hutchinson, "r=1.571", Focus, Unstable},
		{hutchinson, "r=1.5707963267948966", Center, Undecided},
		{hutchinson, "tau=0", Node, Stable},
		{hutchinson, "tau=1e-12", Node, Stable},
		{hutchinson, "tau=1e-5", Node, Stable},
		{hutchinson, "r=1e-6 tau=1.6e6", Focus, Unstable},
		{hutchinson, "tau=1e4", Focus, Unstable},
		{hayes, "a=-1e6 b=-0.9e6", Focus, Stable},
		{hayes, "a=-1e6 b=-1.1e6", Focus, Unstable},
		{hayes, "a=-1 b=2", Node, Unstable},
		{"x'=-x^3-x+delay(x,1)", "", NonHyperbolic, Undecided},
		{"x'=-x-2*abs(delay(x,1)-x)", "", NonSmooth, Undecided},
		{"x'=-delay(x,1.6+x)", "", Focus, Unstable},
		{"x'=-100*x; y'=delay(x,9)-y", "", Node, Stable},
		{"x'=y; y'=-1e6*x-y+2000*delay(x,3)", "", Unclassified, Undecided},
		{"x'=delay(y,2)-x; y'=x-delay(y,2); x(0)=1; y(0)=1", "", Focus, Stable},
		{laggedRicker, "r=1.99", Sink, Stable},
		{laggedRicker, "r=2.01", Source, Unstable},
	}
	for _, c := range cases {
		found := delayedEquilibria(t, c.lines, c.settings)
		if got := found.Points[0]; got.Kind != c.kind || got.Stability != c.stability {
			t.Errorf("%s at %s: got %+v", c.lines, c.settings, got)
		}
		if (c.kind == Unclassified) != (found.Caveat != "") {
			t.Errorf("%s at %s: the caveat is %q", c.lines, c.settings, found.Caveat)
		}
	}
}

func TestStabilityFollowsHayes(t *testing.T) {
	for a := -6.05; a < 1.5; a += 0.7 {
		for b := -8.02; b < 7; b += 0.9 {
			stable := a+b < 0 && (b > a || math.Acos(-a/b)/math.Sqrt(b*b-a*a) > 1)
			got := delayedEquilibria(t, hayes, fmt.Sprintf("a=%v b=%v", a, b)).Points[0]
			if (got.Stability == Stable) != stable {
				t.Errorf("a = %g, b = %g: got %+v", a, b, got)
			}
		}
	}
}

func TestHopfPointsInTheLag(t *testing.T) {
	d := delayedDiagram(t, hutchinson, "r=1", "tau", 0, 15)
	if len(d.Points) != 3 || len(d.Caveats) > 0 {
		t.Fatalf("got %+v and %q", d.Points, d.Caveats)
	}
	for k, p := range d.Points {
		want := math.Pi/2 + 2*math.Pi*float64(k)
		if p.Kind != Hopf || math.Abs(p.Value-want) > 1e-9 || math.Abs(p.Frequency-1) > 1e-9 || !p.Converged {
			t.Errorf("got %+v, want a Hopf point at %v", p, want)
		}
	}
	for _, b := range d.Branches {
		for _, p := range b.Points {
			stable := p.State[0] > 0 && p.Value < math.Pi/2
			if math.Abs(p.Value-math.Pi/2) > 1e-6 && (p.Stability == Stable) != stable {
				t.Errorf("got %+v", p)
			}
		}
	}
}

func TestLyapunovCoefficientOfWrightsEquation(t *testing.T) {
	// The amplitude 2|z| has the square 40 (r - π/2) / (3π - 2), and Re dλ/dr = (π/2) / (1 + π²/4).
	want := -(3*math.Pi - 2) / 10 / (1 + math.Pi*math.Pi/4)
	p := delayedDiagram(t, hutchinson, "", "r", 1, 2).Points[0]
	if p.Criticality != Supercritical || math.Abs(p.LyapunovCoefficient/want-1) > 1e-8 {
		t.Errorf("got %+v, want %v", p, want)
	}
	p = delayedDiagram(t, "x'=-r*(delay(x,1)+delay(x,1)^3); par r=1", "", "r", 1, 2).Points[0]
	if p.Criticality != Subcritical {
		t.Errorf("got %+v", p)
	}
}

func TestAShortLagKeepsTheOrdinaryNormalForm(t *testing.T) {
	const rates = "x'=x*(1-x/k)-x*y/(1+x); y'=y*(%s/(1+x)-0.4); par k=2; x(0)=1; y(0)=1; #: populations x y"
	plain := delayedDiagram(t, fmt.Sprintf(rates, "x"), "", "k", 0.2, 4)
	lagged := delayedDiagram(t, fmt.Sprintf(rates, "delay(x,1e-7)"), "", "k", 0.2, 4)
	if len(plain.Points) != 2 || len(lagged.Points) != 2 {
		t.Fatalf("got %+v and %+v", plain, lagged)
	}
	for k, want := range plain.Points {
		got := lagged.Points[k]
		if got.Kind != want.Kind || math.Abs(got.Value-want.Value)+
			math.Abs(got.LyapunovCoefficient-want.LyapunovCoefficient) > 1e-5 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestStabilitySwitches(t *testing.T) {
	// On the axis, (1 - ω²)² + (0.1 ω)² = 0.2², which has two roots.
	d := delayedDiagram(t, "x'=y; y'=-x-0.1*y-0.2*delay(x,tau); par tau=1", "", "tau", 0, 20)
	var want []float64
	for _, sign := range []float64{1, -1} {
		omega := math.Sqrt((1.99 + sign*math.Sqrt(1.99*1.99-4*0.96)) / 2)
		for phase := math.Atan2(0.1*omega, omega*omega-1); phase < 20*omega; phase += 2 * math.Pi {
			want = append(want, phase/omega)
		}
	}
	slices.Sort(want)
	near := func(p Bifurcation, value float64) bool { return p.Kind == Hopf && math.Abs(p.Value-value) < 1e-8 }
	if !slices.EqualFunc(d.Points, want, near) || len(d.Caveats) > 0 {
		t.Errorf("got %+v and %q, want %v", d.Points, d.Caveats, want)
	}
}

func TestDelaysKeepFoldsAndAddNeimarkSackerPoints(t *testing.T) {
	d := delayedDiagram(t, "x'=x*(1-delay(x,0.3))-h; par h=0.1; x(0)=1", "", "h", 0.05, 0.5)
	if len(d.Points) != 1 || d.Points[0].Kind != Fold || math.Abs(d.Points[0].Value-0.25) > 1e-9 {
		t.Errorf("got %+v", d.Points)
	}
	d = delayedDiagram(t, laggedRicker, "", "r", 1.2, 2.5)
	p := d.Points[0]
	if p.Kind != NeimarkSacker || math.Abs(p.Value-2)+math.Abs(p.Frequency-math.Pi/3) > 1e-9 ||
		p.Criticality != Supercritical {
		t.Errorf("got %+v", d.Points)
	}
}

func TestHopfCurvesWithDelays(t *testing.T) {
	m := delayModel(t, hutchinson)
	d, err := m.FollowCurves(t.Context(), m.Default.Values,
		Sweep{Parameter: 0, Range: Range{0.2, 3}}, Sweep{Parameter: 1, Range: Range{0.2, 4}})
	if err != nil || len(d.Curves) != 2 || len(d.Caveats) > 0 {
		t.Fatalf("got %+v and %v", d, err)
	}
	for _, c := range d.Curves {
		for _, p := range c.Points {
			if c.Kind != Hopf || math.Abs(math.Sin(p[0]*p[1]-math.Pi/2)) > 1e-6 {
				t.Errorf("%s at %v", c.Kind, p)
			}
		}
	}
}

func TestHayesBoundaryEndsAtADoubleZero(t *testing.T) {
	m := delayModel(t, "x'=a*x+b*delay(x,1)-x^2; par a=-1,b=-1")
	d, err := m.FollowCurves(t.Context(), m.Default.Values,
		Sweep{Parameter: 0, Range: Range{-1, 1.5}}, Sweep{Parameter: 1, Range: Range{-2.5, -0.5}})
	if err != nil {
		t.Fatal(err)
	}
	endsThere := func(c Curve) bool {
		tip := c.Points[0]
		if c.Ends[1] == EndFrequency {
			tip = c.Points[len(c.Points)-1]
		}
		return c.Kind == Hopf && math.Hypot(tip[0]-1, tip[1]+1) < 1e-4
	}
	isTranscritical := func(c Curve) bool { return c.Kind == Transcritical }
	if !slices.ContainsFunc(d.Curves, endsThere) || !slices.ContainsFunc(d.Curves, isTranscritical) {
		t.Errorf("got %+v", d)
	}
}

func TestDelayedAnalysesSayWhatDoesNotApply(t *testing.T) {
	for lines, want := range map[string]string{
		"x'=sin(t)-delay(x,1)":                           delayAndTime,
		"x'=-delay(x,1+sin(t))":                          delayAndTime,
		"x'=-delay(x,1); global 1 x-1 {x=0}":             delayAndEvents,
		"x'=delay(y,1)-x; y'=delay(x,1)-y; init x=1,y=0": delayAndTotals,
	} {
		if found := delayedEquilibria(t, lines, ""); !found.Unsearched || found.Caveat != want {
			t.Errorf("%s: got %+v", lines, found)
		}
	}
}

func TestDelayedAnalysesHeedCancellation(t *testing.T) {
	m := delayModel(t, hutchinson)
	v := m.Default.Values
	evaluations := 0
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m.definition.Meter = func(bool) {
		evaluations++
		if evaluations == 300 {
			cancel()
		}
	}
	if _, _, err := m.CycleOfContext(ctx, v, Outcome{Kind: OutcomeCycle, State: v.Start}); err == nil ||
		evaluations > 400 {
		t.Errorf("got %v after %d evaluations", err, evaluations)
	}
}
