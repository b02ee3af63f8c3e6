package kernel

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// fibonacci moves slots 0 and 1 along the sequence, as often as slot 2 says, and sums the even terms in slot 3.
func fibonacci() Source {
	g := expr.NewGraph()
	a, b, left, sum := g.Input(0), g.Input(1), g.Input(2), g.Input(3)
	blocks := []Block{
		{Assign: []Assignment{{1, g.Binary(expr.Add, a, b)}, {0, b}}},
		{Skip: g.Binary(expr.Mod, b, g.Const(2)), Assign: []Assignment{{3, g.Binary(expr.Add, sum, b)}}},
		{Assign: []Assignment{{2, g.Binary(expr.Sub, left, expr.One)}}, Exit: g.Binary(expr.LessEq, left, expr.One)},
	}
	return Source{Graph: g, Slots: 4, Routines: []Routine{{Blocks: blocks, Repeat: true}, {Blocks: blocks[:1]}}}
}

func checkFibonacci(t *testing.T, in *Instance) {
	t.Helper()
	if want := make([]float64, 4); !slices.Equal(in.Memory, want) {
		t.Errorf("a fresh instance holds %v", in.Memory)
	}
	copy(in.Memory, []float64{0, 1, 9})
	exits := []int{in.Call(0), in.Call(1)}
	if !slices.Equal(exits, []int{2, Finished}) || !slices.Equal(in.Memory, []float64{55, 89, 0, 2 + 8 + 34}) {
		t.Errorf("exits %v and slots %v", exits, in.Memory)
	}
}

func TestRoutinesRepeatSkipAndExitOnManyGoroutines(t *testing.T) {
	for _, program := range []*Program{mustCompile(t, fibonacci()), mustInterpret(t, fibonacci())} {
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				for range 50 {
					in := program.Instance()
					checkFibonacci(t, in)
					in.Release()
				}
			})
		}
		group.Wait()
	}
}

func TestOnlyRareArgumentsAreDeclined(t *testing.T) {
	for _, c := range []struct {
		op          expr.Op
		usual, rare [][2]float64
	}{
		{op: expr.Exp, usual: [][2]float64{{0}, {-699}, {699}}, rare: [][2]float64{{-700}, {math.NaN()}}},
		{op: expr.Log, usual: [][2]float64{{0x1p-1022}, {math.MaxFloat64}}, rare: [][2]float64{{0}, {-1}}},
		{op: expr.Cos, usual: [][2]float64{{0}, {-1e6}}, rare: [][2]float64{{1e7}}},
		{op: expr.Pow, usual: [][2]float64{{1e-200, 0.5}, {9, -31.5}}, rare: [][2]float64{{0, 1.5}, {3, 2}}},
	} {
		g := expr.NewGraph()
		f := g.Unary(c.op, g.Input(0))
		if c.op == expr.Pow {
			f = g.Binary(c.op, g.Input(0), g.Input(1))
		}
		routine := Routine{Blocks: []Block{{}, {Assign: []Assignment{{2, f}}}}}
		in := mustCompile(t, Source{Graph: g, Slots: 3, Routines: []Routine{routine}}).Instance()
		check := func(cases [][2]float64, want int) {
			for _, arguments := range cases {
				copy(in.Memory, arguments[:])
				if got := in.machine.(*compiled).run(0); got != want {
					t.Errorf("operation %d of %v returns %d, want %d", c.op, arguments, got, want)
				}
			}
		}
		check(c.usual, Finished)
		check(c.rare, declined(1))
	}
}

func TestSlotsMayFillSeveralPages(t *testing.T) {
	const last = 2*pageBytes/slotBytes - 1
	g := expr.NewGraph()
	block := Block{Assign: []Assignment{{0, g.Unary(expr.Exp, g.Input(last))}}}
	in := mustCompile(t, Source{Graph: g, Slots: last + 1, Routines: []Routine{{Blocks: []Block{block}}}}).Instance()
	in.Memory[last] = 1
	in.Call(0)
	if in.Memory[0] != expr.Exponential(1) {
		t.Errorf("exp(1) = %v", in.Memory[0])
	}
}

func tooLarge() Source {
	g := expr.NewGraph()
	x := g.Input(0)
	for range mostCost / 10 {
		x = g.Unary(expr.Sin, x)
	}
	return Source{Graph: g, Slots: 1, Routines: []Routine{{Blocks: []Block{{Exit: x}}}}}
}

func TestBadSourcesAreRefused(t *testing.T) {
	g := expr.NewGraph()
	with := func(block Block) Source {
		return Source{Graph: g, Slots: 2, Routines: []Routine{{Blocks: []Block{block}, Repeat: true}}}
	}
	for cause, source := range map[string]Source{
		"no graph":      {},
		"no exit":       with(Block{}),
		"reads slot 2":  with(Block{Skip: g.Input(2)}),
		"writes slot 2": with(Block{Assign: []Assignment{{2, expr.One}}}),
		"twice":         with(Block{Assign: []Assignment{{1, expr.One}, {1, expr.Zero}}}),
		"operations":    tooLarge(),
	} {
		if _, err := Compile(source); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func TestReadyNeverWaitsAndCompilesOnce(t *testing.T) {
	mustCompile(t, fibonacci())
	synctest.Test(t, func(t *testing.T) {
		var cache Cache[string]
		var builds atomic.Int32
		proceed := make(chan struct{})
		build := func() Source {
			builds.Add(1)
			<-proceed
			return fibonacci()
		}
		for range 3 {
			if cache.Ready("key", build) != nil {
				t.Fatal("a program is ready before it is built")
			}
			synctest.Wait()
		}
		close(proceed)
		synctest.Wait()
		program := cache.Ready("key", build)
		if program == nil || program != cache.Wait("key", build) || builds.Load() != 1 {
			t.Fatalf("program %p after %d builds", program, builds.Load())
		}
		checkFibonacci(t, program.Instance())
	})
}

func TestAFailureIsSilentAndNotRetried(t *testing.T) {
	var cache Cache[int]
	builds := 0
	build := func() Source {
		builds++
		return tooLarge()
	}
	for range 2 {
		if cache.Wait(0, build) != nil || cache.Ready(0, build) != nil {
			t.Error("a program came")
		}
	}
	if builds != 1 {
		t.Errorf("%d builds", builds)
	}
}

func TestAnInstanceOutlivesItsProgramInTheCache(t *testing.T) {
	mustCompile(t, fibonacci())
	var cache Cache[int]
	const dropped, kept = -1, -2
	in := cache.Wait(dropped, fibonacci).Instance()
	favourite := cache.Wait(kept, fibonacci)
	for key := range mostCached {
		cache.Wait(key, fibonacci).Instance()
		if cache.Wait(kept, fibonacci) != favourite {
			t.Fatal("a program in use was dropped")
		}
		runtime.GC()
	}
	checkFibonacci(t, in)
	if len(cache.entries) != mostCached || cache.Wait(dropped, fibonacci) == in.program {
		t.Errorf("the cache has %d programs, and may not have the oldest", len(cache.entries))
	}
}
