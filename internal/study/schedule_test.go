package study

import (
	"context"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

const turnLimit = time.Minute

// queue is a server with one turn, whose pieces of work each last until they are released.
type queue struct {
	t       *testing.T
	study   *Study
	texts   *table[string]
	lock    sync.Mutex
	started []string
	release map[string]chan struct{}
	errors  map[string]error
}

func newQueue(t *testing.T) *queue {
	return &queue{
		t: t, study: NewShared(1, turnLimit), texts: lengths(ClassCache),
		release: map[string]chan struct{}{}, errors: map[string]error{},
	}
}

func (q *queue) ask(name string, p Priority) {
	if q.release[name] == nil {
		q.release[name] = make(chan struct{})
	}
	release := q.release[name]
	work := func(ctx context.Context) (string, error) {
		q.lock.Lock()
		q.started = append(q.started, name)
		q.lock.Unlock()
		select {
		case <-release:
		case <-ctx.Done():
		}
		return name, ctx.Err()
	}
	go func() {
		_, err := q.texts.ask(q.t.Context(), q.study.At(p).turns, request{subject: name}, work)
		q.lock.Lock()
		defer q.lock.Unlock()
		q.errors[name] = err
	}()
	synctest.Wait()
}

func (q *queue) finish(names ...string) {
	for _, name := range names {
		close(q.release[name])
		synctest.Wait()
	}
}

func (q *queue) wantStarted(want string) {
	q.t.Helper()
	if got := strings.Join(q.started, " "); got != want {
		q.t.Errorf("started %q, want %q", got, want)
	}
}

func TestWorkStartsByPriorityAndAKeypressNeverWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := newQueue(t)
		q.ask("first", Background)
		q.ask("cycles", Background)
		q.ask("marks", Marks)
		q.ask("map", Shown)
		q.ask("key", Keypress)
		q.wantStarted("first key")
		q.finish("first", "map", "marks")
		q.wantStarted("first key map marks cycles")
	})
}

func TestTheTeacherTakesOverWorkAndHoldsTheBackgroundBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := newQueue(t)
		q.ask("first", Background)
		q.ask("cycles", Background)
		q.ask("map", Shown)
		q.ask("map", Teacher)
		q.finish("first")
		q.wantStarted("first map")
		time.Sleep(2 * turnLimit)
		q.finish("map")
		q.wantStarted("first map cycles")
		if q.errors["map"] != nil {
			t.Errorf("the teacher's work met %v", q.errors["map"])
		}
	})
}

func TestTheLimitCountsWorkAndNotWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := newQueue(t)
		q.ask("endless", Shown)
		q.ask("patient", Shown)
		time.Sleep(turnLimit * 3 / 2)
		q.finish("patient")
		if err := q.errors["endless"]; err == nil || !strings.Contains(err.Error(), "work limit of 1m") {
			t.Errorf("endless work met %v", err)
		}
		if err := q.errors["patient"]; err != nil {
			t.Errorf("work that had waited met %v", err)
		}
	})
}
