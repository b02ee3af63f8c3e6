package classroom_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// These tests run on synctest's clock: sleeping takes no time, and Wait returns once every goroutine is blocked.

func TestASlowVisitorSkipsToTheLatestLesson(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		class := classroom.NewClass()
		var quick, slow []int
		caughtUp := make(chan struct{})
		go class.Join(true).Attend(t.Context(), func(l classroom.Lesson) { quick = append(quick, l.TourStep) })
		go class.Join(true).Attend(t.Context(), func(l classroom.Lesson) {
			slow = append(slow, l.TourStep)
			<-caughtUp
		})
		for step := 1; step <= 3; step++ {
			synctest.Wait()
			class.Publish(classroom.Lesson{Selection: classroom.Selection{TourStep: step}})
		}
		close(caughtUp)
		synctest.Wait()
		if !slices.Equal(quick, []int{0, 1, 2, 3}) || !slices.Equal(slow, []int{0, 3}) {
			t.Errorf("the quick visitor saw %v, and the slow one %v", quick, slow)
		}
	})
}

func TestALatecomerGetsTheLessonWithoutItsPath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		class := classroom.NewClass()
		s := scene.Scene{Model: &dynamics.Model{Name: "pond"}, Target: "exams/pond.ode", Path: "exams/pond.ode"}
		class.Publish(classroom.Lesson{Scene: s})
		var got scene.Scene
		go class.Join(true).Attend(t.Context(), func(l classroom.Lesson) { got = l.Scene })
		synctest.Wait()
		if got.Model != s.Model || got.Target != "pond" || got.Path != "" {
			t.Errorf("got %+v", got)
		}
	})
}

func TestFollowersAreCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		class := classroom.NewClass()
		var followers atomic.Int64
		go class.WatchFollowers(t.Context(), func(count int) { followers.Store(int64(count)) })
		expect := func(want int64, when string) {
			t.Helper()
			synctest.Wait()
			if got := followers.Load(); got != want {
				t.Errorf("%s: %d followers, want %d", when, got, want)
			}
		}
		first, second := class.Join(true), class.Join(false)
		visit, leave := context.WithCancel(t.Context())
		go first.Attend(visit, func(classroom.Lesson) {})
		expect(1, "one of two follows")
		second.Follow(true)
		second.Follow(true)
		expect(2, "both follow")
		leave()
		expect(1, "one has left")
		first.Follow(true)
		expect(1, "a seat that was given up cannot follow")
		second.Follow(false)
		expect(0, "the other goes their own way")
	})
}

// workFor returns work that lasts a while, unless its context ends first.
func workFor(length time.Duration) func(context.Context) error {
	return func(ctx context.Context) error {
		select {
		case <-time.After(length):
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func TestWorkQueuesForTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		// The last job waits for longer than the limit, which must not count against it.
		turns := classroom.NewTurns(2, 3*time.Second)
		start := time.Now()
		const jobs = 5
		results := make(chan error)
		for range jobs {
			go func() { results <- turns.Take(t.Context(), workFor(2*time.Second)) }()
		}
		for range jobs {
			if err := <-results; err != nil {
				t.Error(err)
			}
		}
		if got := time.Since(start); got != 6*time.Second {
			t.Errorf("five jobs of 2s, two at a time, took %v", got)
		}
	})
}

func TestWorkStopsAtTheLimitAndFreesItsTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns := classroom.NewTurns(0, time.Second) // there is always one turn
		err := turns.Take(t.Context(), workFor(time.Hour))
		if err == nil || !strings.Contains(err.Error(), "work limit of 1s") {
			t.Errorf("got %v", err)
		}
		if err := turns.Take(t.Context(), workFor(time.Millisecond)); err != nil {
			t.Error(err)
		}
	})
}

func TestLeavingTheQueueSkipsTheWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns := classroom.NewTurns(1, time.Hour)
		go func() { _ = turns.Take(t.Context(), workFor(time.Minute)) }()
		synctest.Wait()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		err := turns.Take(ctx, func(context.Context) error { return errors.New("the work ran") })
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

func TestEachStageHasItsOwnTurnAndLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns := classroom.NewTurns(1, 3*time.Second)
		start := time.Now()
		staged := make(chan error)
		go func() {
			staged <- turns.Stages(t.Context(), func(ctx context.Context, wait func()) error {
				for range 3 {
					wait()
					time.Sleep(2 * time.Second)
				}
				return ctx.Err()
			})
		}()
		synctest.Wait()
		if err := turns.Take(t.Context(), workFor(0)); err != nil || time.Since(start) != 2*time.Second {
			t.Errorf("other work got its turn after %v, error %v; want it after one stage", time.Since(start), err)
		}
		if err := <-staged; err != nil {
			t.Error(err)
		}
	})
}

func TestNilTurnsImposeNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var turns *classroom.Turns
		start := time.Now()
		if err := turns.Take(t.Context(), workFor(time.Hour)); err != nil || time.Since(start) != time.Hour {
			t.Errorf("an hour's work ended after %v, error %v", time.Since(start), err)
		}
	})
}
