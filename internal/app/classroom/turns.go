package classroom

import (
	"context"
	"fmt"
	"io"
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
	overrun := func() { cancel(t.limitError()) }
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

func (t *Turns) limitError() error {
	return fmt.Errorf("stopped at this server's work limit of %v; ask for less", t.limit)
}

// Stream does work that writes to w as it goes, from one goroutine. Its context ends once the time between
// writes adds up to the limit. It takes no turn, so a slow reader costs neither the work nor anyone else.
func (t *Turns) Stream(ctx context.Context, w io.Writer, work func(context.Context, io.Writer) error) error {
	if t == nil {
		return work(ctx, w)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	deadline := time.AfterFunc(t.limit, func() { cancel(t.limitError()) })
	defer deadline.Stop()
	err := work(ctx, &untimedWriter{writer: w, deadline: deadline, due: time.Now().Add(t.limit)})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// untimedWriter puts a deadline off by as long as each write takes.
type untimedWriter struct {
	writer   io.Writer
	deadline *time.Timer
	due      time.Time
}

func (w *untimedWriter) Write(data []byte) (int, error) {
	left := time.Until(w.due)
	if left <= 0 { // the timer is left to fire
		return w.writer.Write(data)
	}
	w.deadline.Stop()
	count, err := w.writer.Write(data)
	w.due = time.Now().Add(left)
	w.deadline.Reset(left)
	return count, err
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
