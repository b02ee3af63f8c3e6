package study

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

// lengths is a table of texts whose size is their length.
func lengths(cacheSize int) *table[string] {
	return newTable(newCache(cacheSize), func(text string) int { return len(text) })
}

func TestAskersShareWorkInFlight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		texts := lengths(PersonalCache)
		release := make(chan struct{})
		var started atomic.Int64
		var askers sync.WaitGroup
		for range 20 {
			askers.Go(func() {
				got, err := texts.ask(t.Context(), New(0).turns, request{}, func(context.Context) (string, error) {
					started.Add(1)
					<-release
					return "answer", nil
				})
				if got != "answer" || err != nil {
					t.Errorf("got %q, %v", got, err)
				}
			})
		}
		synctest.Wait()
		close(release)
		askers.Wait()
		if started.Load() != 1 {
			t.Errorf("the work was done %d times", started.Load())
		}
	})
}

func TestWorkStopsWhenItsLastAskerLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		texts := lengths(PersonalCache)
		var stopped atomic.Bool
		ask := func() context.CancelFunc {
			ctx, leave := context.WithCancel(t.Context())
			go func() {
				_, err := texts.ask(ctx, New(0).turns, request{}, func(ctx context.Context) (string, error) {
					<-ctx.Done()
					stopped.Store(true)
					return "half an answer", nil
				})
				if !errors.Is(err, context.Canceled) {
					t.Errorf("an asker who left got the error %v", err)
				}
			}()
			synctest.Wait()
			return leave
		}
		first := ask()
		second := ask()
		first()
		synctest.Wait()
		if stopped.Load() {
			t.Error("the work stopped with its first asker")
		}
		second()
		synctest.Wait()
		if !stopped.Load() || len(texts.entries) != 0 {
			t.Errorf("stopped: %v, with %d answers kept", stopped.Load(), len(texts.entries))
		}
	})
}

func TestALateAskerSeesTheLatestPartialResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		texts := lengths(PersonalCache)
		release := make(chan struct{})
		work := func(task task[string]) (string, error) {
			task.publish("coarse", 0.25)
			task.publish("finer", 0.5)
			<-release
			return "whole", task.Err()
		}
		go func() { _, _ = texts.askInStages(t.Context(), New(0).turns, request{}, nil, work) }()
		synctest.Wait()
		var seen []string
		got, _ := texts.askInStages(t.Context(), New(0).turns, request{}, func(partial string, _ float64) {
			seen = append(seen, partial)
			close(release)
		}, work)
		if got != "whole" || strings.Join(seen, " ") != "finer" {
			t.Errorf("saw %q, then %q", seen, got)
		}
	})
}

func TestTheCacheForgetsTheLeastRecentlyUsed(t *testing.T) {
	const answerSize = 10_000
	texts := lengths(2*answerSize + answerSize/2)
	computed := ""
	for _, name := range strings.Fields("a b a c a b huge a b") {
		size := answerSize
		if name == "huge" {
			size *= 3
		}
		got, err := texts.ask(t.Context(), New(0).turns, request{subject: name}, func(context.Context) (string, error) {
			computed += name + " "
			return strings.Repeat("x", size), nil
		})
		if len(got) != size || err != nil || texts.cache.used > texts.cache.limit {
			t.Fatalf("%s: %d bytes, error %v, %d bytes kept", name, len(got), err, texts.cache.used)
		}
	}
	if computed != "a b c b huge " {
		t.Errorf("computed %q", computed)
	}
}

func TestAPanicIsAnErrorAndIsNotKept(t *testing.T) {
	texts := lengths(PersonalCache)
	_, err := texts.ask(t.Context(), New(0).turns, request{}, func(context.Context) (string, error) { panic("a bug") })
	if err == nil || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got the error %v", err)
	}
	mended := func(context.Context) (string, error) { return "ok", nil }
	got, err := texts.ask(t.Context(), New(0).turns, request{}, mended)
	if got != "ok" || err != nil {
		t.Errorf("asked again, got %q, %v", got, err)
	}
}
