package flow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// comparedWork is enough attempts for several turns, a change of method and a failure.
const comparedWork = 600

// job is a model file with its own values.
type job struct {
	definition        system.Definition
	start, parameters []float64
	span              float64
}

func newJob(t *testing.T, source string) job {
	t.Helper()
	file, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err, source)
	}
	j := job{span: file.Total}
	j.definition = system.Definition{Graph: file.Graph, Rates: file.Rates, Discrete: file.Discrete}
	for _, state := range file.States {
		j.start = append(j.start, state.Value)
		j.definition.Population = append(j.definition.Population, state.Population)
	}
	for _, parameter := range file.Parameters {
		j.parameters = append(j.parameters, parameter.Value)
	}
	return j
}

func (j job) system(kernels *system.Kernels, free ...int) *system.System {
	j.definition.Kernels = kernels
	s := system.New(&j.definition, j.parameters, free...)
	s.NonNegative = j.definition.NonNegative(j.start, j.parameters, free...)
	return s
}

// runLog prints all that a caller sees of a run, each time that it stops at a turn or a time.
func (j job) runLog(t *testing.T, kernels *system.Kernels, options flow.Options) (log []string) {
	t.Helper()
	options.Span = j.span
	r := flow.NewRun(j.system(kernels), 0, j.start, options)
	n := len(j.start)
	w := flow.Watch{
		Work:   comparedWork,
		Maxima: make([]bool, n),
		Minima: make([]bool, n),
		Turns:  make([]int, n),
		Low:    slices.Clone(r.Solver.Y),
		High:   slices.Clone(r.Solver.Y),
	}
	w.Maxima[0] = true
	w.Minima[n-1] = true
	middle := make([]float64, n)
	for r.T < j.span && r.Status == flow.Running && r.Solver.Attempts < w.Work {
		w.Time = r.T + j.span/7
		r.StepUntil(t.Context(), j.span, &w)
		if r.Status == flow.Running {
			r.At((r.T0+r.T)/2, middle)
		}
		log = append(log, fmt.Sprint(r.Progress(), r.X, r.Peak, r.Solver.Abs, middle, w))
	}
	return log
}

// tangentLog prints the variations by the start and the first parameter, and a Lyapunov exponent.
func (j job) tangentLog(t *testing.T, kernels *system.Kernels) []string {
	t.Helper()
	s := j.system(kernels, 0)
	c := flow.NewCoordinates(s, 0, j.start)
	v := flow.NewTangent(c, s.Stride(), c.Scale(j.start))
	v.SetTolerance(1e-8, 1e-6)
	v.Restart(0, c.From(j.start))
	flow.Advance(t.Context(), v, j.span, comparedWork, nil)
	stretching, ok := flow.Stretch(t.Context(), c, c.From(j.start), c.Scale(j.start), comparedWork, 1e-6)
	return []string{fmt.Sprint(v.Progress(), v.Now()), fmt.Sprint(stretching, ok)}
}

// compare checks that a log is the same without a kernel, with one from mid-run on, and with one throughout.
func compare(t *testing.T, log func(*system.Kernels) []string) {
	t.Helper()
	want := log(nil)
	kernels := &system.Kernels{After: 32, Wait: true}
	for _, arrival := range []string{"in mid-run", "at the start"} {
		got := log(kernels)
		kernels.After = -1
		if len(got) != len(want) {
			t.Fatalf("with a kernel %s: %d stops, want %d", arrival, len(got), len(want))
		}
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("with a kernel %s, stop %d:\n got %s\nwant %s", arrival, i, got[i], want[i])
			}
		}
	}
}

func (j job) compare(t *testing.T, withTangent bool) {
	t.Helper()
	compare(t, func(kernels *system.Kernels) []string {
		log := j.runLog(t, kernels, flow.Options{RelTol: 1e-8})
		asInSample := flow.Options{RelTol: 1e-9, AbsTol: 1e-11, LazyLogs: true, Safety: 0.7}
		log = append(log, j.runLog(t, kernels, asInSample)...)
		if withTangent {
			log = append(log, j.tangentLog(t, kernels)...)
		}
		return log
	})
}

func TestKernelsChangeNoBitOfAPreset(t *testing.T) {
	paths, _ := filepath.Glob("../../../presets/models/*.ode")
	if len(paths) == 0 {
		t.Fatal("no presets")
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if j := newJob(t, string(source)); !j.definition.Discrete {
			t.Run(filepath.Base(path), func(t *testing.T) { j.compare(t, len(j.start) <= 3) })
		}
	}
}

func TestKernelsKeepEveryGuard(t *testing.T) {
	for name, source := range map[string]string{
		"collapse":     "x'=-a-x/100\ninit x=30" + population,
		"dip":          "x'=a*y\ny'=1-x\ninit x=2.001,y=0" + population,
		"blow-up":      "x'=a*x^2\ninit x=0.1",
		"overflow":     "x'=20*a*x\ninit x=1",
		"underflow":    "x'=y-90*a*x\ny'=-80*y\ninit x=1,y=1" + population,
		"floor":        "x'=-a*x*(1+sin(t))*30\ninit x=1",
		"troughs":      "x'=x*(a-y)\ny'=y*(x-1)\ninit x=12,y=1",
		"stiff":        "x'=y\ny'=300*a*(1-x^2)*y-x\ninit x=2",
		"dormant":      "x'=a\ny'=x^3\nz'=y-z\nw'=0",
		"zero by zero": "x'=a*x*y/(x+y)\ny'=-y\nz'=cos(t)",
		"wide":         "x'=a*x^9/(1+x^8)\ny'=sin(t)\ninit x=1e30",
		"jump":         "x'=y\ny'=-a*sign(x)\ninit x=1",
	} {
		t.Run(name, func(t *testing.T) { newJob(t, "par a=1.1\n@ total=50\n"+source).compare(t, true) })
	}
}

// randomFormula writes a formula in x, y, t and the parameters a and b.
func randomFormula(random *rand.Rand, depth int) string {
	if depth == 0 {
		leaves := []string{"x", "y", "x", "y", "t", "a", "b", "1", "0.3"}
		return leaves[random.IntN(len(leaves))]
	}
	forms := []string{
		"(%s+%s)", "(%s-%s)", "(%s*%s)", "(%s*%s)", "(%s/(1+%s^2))", "(%s/%s)", "(%s*sin(%s))", "(%s-exp(-%s^2))",
		"(%s*ln(2+%s^2))", "(%s+(1+%s^2)^b)", "max(%s,%s)", "(%s*tanh(%s))", "(%s-sqrt(1+%s^2))",
	}
	form := forms[random.IntN(len(forms))]
	return fmt.Sprintf(form, randomFormula(random, depth-1), randomFormula(random, random.IntN(depth)))
}

func TestKernelsChangeNoBitOfGeneratedFormulas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, 1, 2, 0.5, -0.7, math.Pi}
	for i := range 24 {
		source := fmt.Sprintf("x'=x*(%s-x)\ny'=%s-y\ninit x=0.8,y=0.4\npar a=%g,b=%g\n@ total=60",
			randomFormula(random, 2), randomFormula(random, 3),
			values[random.IntN(len(values))], values[random.IntN(len(values))])
		t.Run(source, func(t *testing.T) { newJob(t, source).compare(t, i%3 == 0) })
	}
}

func TestOneKernelServesAllParameterValues(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("wazero has no compiler for this processor")
	}
	j := newJob(t, "x'=x*(a-b*y)\ny'=y*(x^n-c)\ninit x=1,y=2\npar a=1.1,b=0.4,c=0.7,n=2\n@ total=300")
	kernels := &system.Kernels{After: 100, Wait: true}
	startsCompiled := func(parameters ...float64) bool {
		j.parameters = parameters
		return flow.NewRun(j.system(kernels), 0, j.start, flow.Options{RelTol: 1e-8, Span: 1}).Solver.Compiled()
	}
	if startsCompiled(j.parameters...) {
		t.Error("a job that has taken no steps was compiled")
	}
	j.runLog(t, kernels, flow.Options{RelTol: 1e-8})
	if !startsCompiled(0.3, 0.3, 5, 2) {
		t.Error("other values of the parameters did not find the kernel")
	}
	if startsCompiled(0.3, 0.3, 5, 3) {
		t.Error("the kernel for a square was used for a cube")
	}
	compare(t, func(k *system.Kernels) []string {
		if k != nil {
			k = kernels
		}
		return j.runLog(t, k, flow.Options{RelTol: 1e-8})
	})
}
