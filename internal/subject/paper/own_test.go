package paper

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

const (
	pond       = "x'=x*(1-x/K)-x*y/(1+x)\ny'=x*y/(1+x)-d*y\npar K=2,d=0.5\ninit x=1,y=0.5\nset rich {K=4}\n"
	logistic   = "x(t+1)=r*x*(1-x)\npar r=2.5\ninit x=0.3\n"
	hutchinson = "x'=1.8*x*(1-delay(x,1))\ninit x=0.5\n@ delay=2\n"
	rossler    = "x'=-y-z\ny'=x+a*y\nz'=2+z*(x-4)\npar a=0.1\n#: param a range=0.05:0.3856\n"
	// bautin has cycles of period 2π where m + b r² - r⁴ = 0, and so a fold of them at m = -b²/4.
	bautin = "q=x^2+y^2\ng=m+b*q-q^2\nx'=g*x-y\ny'=g*y+x\npar m=-0.1,b=1\ninit x=1\n#: param m range=-1:1\n" +
		"#: param b range=-1:2\n"
	bazykin = "x'=x-x*y/(1+al*x)-0.01*x^2\ny'=-y+x*y/(1+al*x)-delta*y^2\npar al=0.45,delta=0.15\ninit x=2,y=1\n" +
		"#: populations\n"
)

func openText(t *testing.T, text string) scene.Scene {
	t.Helper()
	s, err := catalog.Sealed("").OpenContents("mine.ode", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func checkOwn(t *testing.T, s scene.Scene) []Result {
	t.Helper()
	results, err := Check(t.Context(), nil, []Paper{Own(s)})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// initials gives the first letter of each verdict.
func initials(results []Result) string {
	var letters []byte
	for _, r := range results {
		letters = append(letters, r.Verdict[0])
	}
	return string(letters)
}

func TestOwnClaims(t *testing.T) {
	for _, c := range []struct{ model, claims, want, note string }{
		{model: pond, claims: "(1.00, 1.00), eigenvalues -0.125 ± 0.331i, stable focus, sink", want: "aaaaaaa"},
		{model: pond, claims: "trace -0.25, determinant 1.25e-1, discriminant -0.44", want: "aaa"},
		{model: pond, claims: "at rich, stable", want: "d", note: "x = 1, y = 1.5"},
		{model: pond, claims: "at rich, K=2.5, x=1, y=1.208", want: "ac"},
		{model: pond, claims: "equilibrium (1, 0)", want: "da"},
		{model: pond, claims: "(2, 0)\nsaddle, eigenvalues 1/6, -1\nT2: saddle", want: "aaaaad"},
		{model: pond, claims: "without y, near x=3, eigenvalue -1\norigin, eigenvalues 1, 1", want: "aad"},
		{model: pond, claims: "eigenvalue -0.125", want: "d"},
		{model: pond, claims: "fourth equilibrium, stable", want: "d"},
		{model: pond, claims: "supercritical Hopf at K=3, y=4/3, eigenvalues ±0.408i, period 15.39", want: "aaaaaa"},
		{model: pond, claims: "d=0.9, Hopf at K=19.00", want: "a"},
		{model: pond, claims: "fold at d=2/3", want: "d", note: "transcritical at d = 0.6666667"},
		{model: pond, claims: "branch point at d=2/3, eigenvalue 0", want: "aa"},
		{model: pond, claims: "at rich, stable cycle of period 18.44\nrich: period 17", want: "aad"},
		{model: pond + "#: param d domain=(0,1)\n", claims: "d=2: stable\nstable", want: "ma", note: "must be below 1"},
		{model: "x'=x*(1-x)*(x-0.3)\n", claims: "unstable\neigenvalue -0.7", want: "aa", note: "best of 2"},
		{model: "x'=m*x-x^3\npar m=1\n", claims: "pitchfork at m=0\nsubcritical pitchfork near m=0", want: "au"},
		{model: "x'=m*x-x^3\npar m=1\n", claims: "subcritical Hopf in m", want: "u", note: "only the slider's range"},
		{model: "x'=m-abs(x)-2*x\npar m=1\n#: param m range=-1:1\n", claims: "border at m=0.0", want: "a"},
		{model: logistic, claims: "supercritical flip at r=3, x=2/3, eigenvalue -1\nflip at r=3.3", want: "aaaad"},
		{model: logistic, claims: "flip of period 2 at r=3.4495\nfold of the 3-cycle at r=3.8284", want: "aa"},
		{model: logistic, claims: "r=3.5: stable 4-cycle\nr=3.5: period 3\nx=0.6, node", want: "aadaa"},
		{model: "x(t+1)=r*x*(1-y)\ny(t+1)=x\npar r=1.5\ninit x=0.3\n", claims: "Neimark-Sacker at r=2", want: "a"},
		{model: bautin, claims: "fold of cycles at m=-0.25, period 6.283\nunstable cycle, period 6.28", want: "aaaa"},
		{model: bautin, claims: "Bautin at m=0, b=0\nLPC at m=-0.5", want: "aad"},
		{model: rossler, claims: "period doubling at a=0.374758\nflip at a=0.300", want: "ad"},
		{model: bazykin, claims: "BT at al=0.453624, delta=0.175128, eigenvalues 0, 0", want: "aaaa"},
		{model: bazykin, claims: "homoclinic at delta=0.178729\nSNIC at delta=0.0955565", want: "aa"},

		// No search that was left out, and no verdict on the boundary, passes for a difference.
		{model: hutchinson, claims: "unstable cycle, period 5\nperiod 5", want: "uud", note: "delays"},
		{model: "x'=-x^3\n", claims: "stable", want: "u", note: "does not decide"},
		{model: "x'=-x*y\ny'=x*y-y\n", claims: "(0.5, 0)", want: "uu", note: "line or surface"},
		{model: "x'=sin(t^2)-x\n", claims: "x=0.5", want: "u", note: "depend on t"},
		{model: "x'=n-x^2\npar n=1\n#: param n integer\n", claims: "fold at n=0", want: "u", note: "whole number"},
		{model: logistic, claims: "homoclinic at r=3.7\nunstable 3-cycle at r=3.9", want: "uuu"},
	} {
		text := c.model + "#: claim " + strings.ReplaceAll(c.claims, "\n", "\n#: claim ")
		results := checkOwn(t, openText(t, text))
		if got := initials(results); got != c.want || !strings.Contains(results[0].Note, c.note) {
			t.Errorf("%s: got %s, want %s and the note %q", c.claims, got, c.want, c.note)
			for _, r := range results {
				t.Logf("%s: %s. %s", r.What(), r.Computed, r.Note)
			}
		}
	}
}

func TestAMalformedClaimIsAWarningAndAResult(t *testing.T) {
	s := openText(t, pond+"#: claim Table 1: Hopf\n#: cliam stable\ndone\n#:claim stable")
	if w := s.Model.Warnings; len(w) != 2 ||
		!strings.HasPrefix(w[0], "mine.ode:6:4: malformed claim: the bifurcation") {
		t.Errorf("warnings: %q", w)
	}
	results := checkOwn(t, s)
	if initials(results) != "mma" || results[0].Where != "Table 1" || results[2].Line != 9 {
		t.Errorf("got %+v", results)
	}
}

func TestAResultOpensItsPoint(t *testing.T) {
	r := checkOwn(t, openText(t, pond+"#: view view=paper\n#: claim d=0.6, Hopf at K=4.01"))[0]
	values := r.Scene.Values.Parameters
	if math.Abs(values[0]-4) > 1e-8 || values[1] != 0.6 || r.Scene.View != scene.Explore || len(r.Focus) != 2 {
		t.Errorf("got %s, and the focus %v", r.Scene.Arguments(), r.Focus)
	}
}

func TestSavedClaimsKeepTheirMeaning(t *testing.T) {
	const fixedRanges = "#: param a range=0:9\n#: state x range=0:9\n" // so that nothing else asks for a base
	s := openText(t, "x'=a-x\npar a=1\n"+fixedRanges+"#: claim x=1\n")
	for _, value := range []float64{5, 7, 1} {
		saved, err := s.Model.Format(s.WithParameter(0, value).AsPreset())
		if err != nil {
			t.Fatal(err)
		}
		s = openText(t, string(saved))
		hasBase := strings.Contains(string(saved), "#: base")
		if initials(checkOwn(t, s)) != "a" || s.Values.Parameters[0] != value || hasBase == (value == 1) {
			t.Errorf("saved at %g:\n%s", value, saved)
		}
	}
}

func TestClaimsAtAPreset(t *testing.T) {
	own := Own(openText(t, pond+"set usual {K=2}\n#: claim stable\n#: claim rich: unstable\n#: claim what"))
	for preset, want := range map[string][]int{"usual": {7, 9}, "Rich": {8, 9}} {
		var got []int
		for _, c := range own.AtPreset(preset).Claims {
			got = append(got, c.Line)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: lines %v, want %v", preset, got, want)
		}
	}
}
