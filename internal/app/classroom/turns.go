package classroom

import (
	"context"
	"fmt"
	"time"
)

// Turns rations heavy work among visitors, so that their keys are still answered.
// A nil Turns imposes nothing.
type Turns struct {
	slots chan struct{}
	limit time.Duration
}

// NewTurns returns turns that each last at most limit, of which a number may run at once.
func NewTurns(atOnce int, limit time.Duration) *Turns {
	return &Turns{slots: make(chan struct{}, max(1, atOnce)), limit: limit}
}

// Take waits for a turn and does work in it.
func (t *Turns) Take(ctx context.Context, work func(context.Context) error) error {
	return t.Stages(ctx, func(ctx context.Context, wait func()) error {
		wait()
		if err := ctx.Err(); err != nil {
			return err
		}
		return work(ctx)
	})
}

// Stages starts work at once. Each time work calls wait, it gives up any turn it holds and waits
// for the next. Its context ends if a stage outlasts the limit.
func (t *Turns) Stages(ctx context.Context, work func(ctx context.Context, wait func()) error) error {
	if t == nil {
		return work(ctx, func() {})
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	overrun := func() { cancel(fmt.Errorf("stopped at this server's work limit of %v; ask for less", t.limit)) }
	h := holder{turns: t, deadline: time.AfterFunc(t.limit, overrun)}
	defer h.release()
	err := work(ctx, func() {
		h.release()
		h.acquire(ctx)
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// holder is one piece of work's hold on a turn. Its deadline does not run while it waits.
type holder struct {
	turns    *Turns
	deadline *time.Timer
	hasTurn  bool
}

// acquire waits for a turn, or for ctx to end.
func (h *holder) acquire(ctx context.Context) {
	select {
	case h.turns.slots <- struct{}{}:
		h.hasTurn = true
		h.deadline.Reset(h.turns.limit)
	case <-ctx.Done():
	}
}

func (h *holder) release() {
	h.deadline.Stop()
	if h.hasTurn {
		<-h.turns.slots
		h.hasTurn = false
	}
}
