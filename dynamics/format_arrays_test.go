package dynamics_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

const patchChain = `x1'=x1*(1-x1)+d*(x2-x1)
x[2..1999]'=x[j]*(1-x[j]/(1+0.1*sin([j])))+d*(x[j-1]-2*x[j]+x[j+1])
x2000'=x2000*(1-x2000)+d*(x1999-x2000)-0.1
aux all=sum(0,1999)of(shift(x1,i'))
par d=0.1
init x[1..10]=0.5
`

func BenchmarkParseLargestChain(b *testing.B) {
	for b.Loop() {
		parse(b, patchChain)
	}
}

// savedArrays are saved with a2=9 and x2=-8.
func savedArrays() map[string]string {
	const rates = "x[1..4]'=shift(a1,[j])-x[j]\n"
	return map[string]string{
		rates + "par a[1..3]=1,b[j]=[j]\ninit x[1..4]=1\n": rates +
			"par a[1..1]=1,b[j]=[j]\npar a[2..2]=9,b[j]=[j]\npar a[3..3]=1,b[j]=[j]\n" +
			"init x[1..4]=1\ninit x2=-8\n",
		rates + "par a[2..1]=0.[j],b[j]=2,c[j]=3\nx[1..4](0)=[j]\n": rates +
			"par a[2..2]=9,b[j]=2,c[j]=3\npar a[1..1]=0.[j],b[j]=2,c[j]=3\nx[1..4](0)=[j]\nx[2..2](0)=-8\n",
		"x[1..2]'=a[j]\npar a[1]=1,a[2]=2\nx[1..2](0)=a2\n": "" +
			"x[1..2]'=a[j]\npar a[1]=1,a[2]=9\nx[1..2](0)=a2\nx[1..1](0)=2\nx[2..2](0)=-8\n",
		"%[1..2]\nx[j]'=a[j]\npar a[j]=1\nx[j](0)=3\n%\n": "" +
			"%[1..1]\npar a[j]=1\nx[j](0)=3\n%\n%[2..2]\npar a[j]=9\nx[j](0)=-8\n%\n%[1..2]\nx[j]'=a[j]\n%\n",
	}
}

func withChangedMembers(t *testing.T, m *dynamics.Model) dynamics.Preset {
	t.Helper()
	p := m.Default
	p.Values = p.Values.Clone()
	p.Values.Parameters[must(m.Parameter("a2"))(t)] = 9
	p.Values.Start[1] = -8
	return p
}

func TestSavingChangesOneMember(t *testing.T) {
	for source, want := range savedArrays() {
		m, _ := parse(t, source)
		saved := string(expectToReadBack(t, m, withChangedMembers(t, m)))
		values, _, _ := strings.Cut(saved, "#:")
		if values != want {
			t.Errorf("got\n%s\nwant\n%s", saved, want)
		}
		again, _ := parse(t, saved)
		expectToReadBack(t, again, allMoved(again))
	}
}

func TestSavingAStartKeepsAFormulaForThePast(t *testing.T) {
	for _, source := range []string{
		"x1'=-delay(x1,1)\nx1(0)=1+t\n@ delay=1\n",
		"%[1..2]\nx[j]'=-delay(x[j],1)\nx[j](0)=1+t\n%\n@ delay=1\n",
	} {
		m, v := parse(t, source)
		v.Start[0] = 5
		saved := string(expectToReadBack(t, m, dynamics.Preset{Values: v}))
		if !strings.HasPrefix(saved, source+"init x1=5\n") {
			t.Errorf("got\n%s", saved)
		}
	}
}

func TestXPPAUTOpensSavedArrays(t *testing.T) {
	expectSameRun := func(m *dynamics.Model, p dynamics.Preset) {
		t.Helper()
		saved := expectToReadBack(t, m, p)
		path := filepath.Join(t.TempDir(), "saved.ode")
		if err := os.WriteFile(path, saved, 0o600); err != nil {
			t.Fatal(err)
		}
		if difference := xpptest.Compare(t, m, p.Values, xpptest.Run(t, path)["output"]); difference > xppautAgreement {
			t.Errorf("XPPAUT differs by %g on\n%s", difference, saved)
		}
	}
	const options = "@ total=1,bound=1000\ndone\n"
	for source := range savedArrays() {
		m, _ := parse(t, source+options)
		expectSameRun(m, withChangedMembers(t, m))
	}
	// More members change than XPPAUT keeps lines of this form.
	m, _ := parse(t, "x[1..60]'=-a*x[j]\npar a=0.1\nx[1..60](0)=a*[j]\n"+options)
	p := allMoved(m)
	p.Values.Parameters[0] = 0.2
	expectSameRun(m, p)
}
