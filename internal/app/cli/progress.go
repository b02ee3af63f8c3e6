package cli

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/study"
)

// progress is how far a computation has come.
type progress struct{ percent atomic.Int64 }

// watch returns a watcher that records the share done.
func watch[T any](p *progress) study.Watcher[T] {
	return func(_ T, done float64) { p.percent.Store(int64(100 * done)) }
}

func (a *app) turns() *classroom.Turns {
	if a.visit == nil {
		return nil
	}
	return a.visit.Commands
}

// compute does a command's work, under the server's limits if there are any. On a terminal,
// work that takes a while shows its progress.
func (a *app) compute(command *cobra.Command, work func(context.Context, *progress) error) error {
	var p progress
	if a.showsProgress {
		done := make(chan struct{})
		var painter sync.WaitGroup
		painter.Go(func() { a.paintProgress(command.Name(), &p, done) })
		defer painter.Wait()
		defer close(done)
	}
	return failed(a.turns().Take(command.Context(), func(ctx context.Context) error { return work(ctx, &p) }))
}

// writer reports a result.
type writer func() error

// answer computes a result and then writes it, so that a slow reader holds no turn.
func (a *app) answer(command *cobra.Command, work func(context.Context, *progress) (writer, error)) error {
	var write writer
	err := a.compute(command, func(ctx context.Context, p *progress) (err error) {
		write, err = work(ctx, p)
		return err
	})
	if err != nil {
		return err
	}
	return failed(write())
}

// progressInterval is also the time before any progress shows, which quick commands never reach.
const progressInterval = 200 * time.Millisecond

func (a *app) paintProgress(name string, p *progress, done <-chan struct{}) {
	start := time.Now()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	line := ""
	for {
		select {
		case <-ticker.C:
			line = fmt.Sprintf("%s: computing, %.1f s", name, time.Since(start).Seconds())
			if percent := p.percent.Load(); percent > 0 {
				line += fmt.Sprintf(", %d%%", percent)
			}
			fmt.Fprint(a.errors, "\r", line)
		case <-done:
			if line != "" {
				fmt.Fprintf(a.errors, "\r%*s\r", len(line), "")
			}
			return
		}
	}
}
