package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"
)

// Priority says how long work may wait on a server. Work that several ask for has the highest of theirs.
type Priority int

// The priorities, from the lowest.
const (
	// Background is work that may add to a picture, such as the cycles along every slider.
	Background Priority = iota
	// Marks is the bifurcations on the sliders.
	Marks
	// Shown is work for a pane that says "computing" meanwhile.
	Shown
	// Keypress never waits.
	Keypress
	// Teacher never waits and has no time limit. While it runs, no Marks or Background work starts.
	Teacher
)

// scheduler gives out turns at the processor, by priority and then in order of asking.
type scheduler struct {
	// limit is the longest that one turn may last. At zero there is neither a limit nor any waiting.
	limit time.Duration

	lock sync.Mutex
	// free counts the turns left for work that waits, and teaching the teacher's work under way.
	free, teaching int
	waiting        []*ticket
}

// ticket is the claim of one piece of work on the processor.
type ticket struct {
	scheduler *scheduler
	priority  Priority
	// granted is closed when a turn that was waited for begins.
	granted chan struct{}
	// holdsTurn says that it has one of the counted turns.
	holdsTurn, finished bool
	deadline            *time.Timer
}

// newTicket starts the clock at once, for work that begins with a cheap stage. It calls overrun if a
// stage outlasts the limit.
func (s *scheduler) newTicket(p Priority, overrun func(error)) *ticket {
	t := &ticket{scheduler: s}
	t.deadline = time.AfterFunc(cmp.Or(s.limit, math.MaxInt64), func() {
		overrun(fmt.Errorf("stopped at this server's work limit of %v; ask for less", s.limit))
	})
	t.raise(p)
	return t
}

// raise gives the work at least a priority.
func (t *ticket) raise(p Priority) {
	s := t.scheduler
	s.lock.Lock()
	defer s.lock.Unlock()
	if p <= t.priority || t.finished {
		return
	}
	t.priority = p
	if p == Teacher {
		s.teaching++
		t.deadline.Stop()
	}
	s.grant()
}

// wait gives up any turn that the work holds, and waits for the next or for ctx to end.
func (t *ticket) wait(ctx context.Context) {
	s := t.scheduler
	if s.limit == 0 {
		return
	}
	granted := make(chan struct{})
	s.lock.Lock()
	t.giveUp()
	t.granted = granted
	s.waiting = append(s.waiting, t)
	s.grant()
	s.lock.Unlock()
	select {
	case <-granted:
	case <-ctx.Done():
	}
}

func (t *ticket) finish() {
	s := t.scheduler
	s.lock.Lock()
	defer s.lock.Unlock()
	t.giveUp()
	t.finished = true
	if t.priority == Teacher {
		s.teaching--
	}
	s.grant()
}

// giveUp ends the ticket's turn, or its place in the queue. The lock must be held.
func (t *ticket) giveUp() {
	s := t.scheduler
	t.deadline.Stop()
	s.waiting = slices.DeleteFunc(s.waiting, func(other *ticket) bool { return other == t })
	if t.holdsTurn {
		t.holdsTurn = false
		s.free++
	}
}

// grant starts every turn that may start. The lock must be held.
func (s *scheduler) grant() {
	slices.SortStableFunc(s.waiting, func(a, b *ticket) int { return cmp.Compare(b.priority, a.priority) })
	for len(s.waiting) > 0 {
		t := s.waiting[0]
		if t.priority < Keypress {
			if s.free == 0 || s.teaching > 0 && t.priority < Shown {
				return
			}
			s.free--
			t.holdsTurn = true
		}
		if t.priority < Teacher {
			t.deadline.Reset(s.limit)
		}
		s.waiting = s.waiting[1:]
		close(t.granted)
	}
}
