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
	return &Turns{make(chan struct{}, max(1, atOnce)), limit}
}

// Take waits for a turn and does work in it.
func (t *Turns) Take(ctx context.Context, work func(context.Context) error) error {
	return t.Stages(ctx, func(ctx context.Context, wait func()) error {
		if wait(); ctx.Err() != nil {
			return ctx.Err()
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
	timer := time.AfterFunc(t.limit, func() { cancel(fmt.Errorf("stopped at this server's work limit of %v; ask for less", t.limit)) })
	held := false
	release := func() {
		if timer.Stop(); held {
			<-t.slots
			held = false
		}
	}
	defer release()
	err := work(ctx, func() {
		release()
		select {
		case t.slots <- struct{}{}:
			held = true
			timer.Reset(t.limit)
		case <-ctx.Done():
		}
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
