package cli

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/app/classroom"
)

// progress is how far a computation has come.
type progress struct{ percent atomic.Int64 }

func (p *progress) set(done, total int) { p.percent.Store(int64(100 * done / total)) }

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

func (a *app) paintProgress(name string, p *progress, done <-chan struct{}) {
	ticker, start := time.NewTicker(200*time.Millisecond), time.Now()
	defer ticker.Stop()
	for width := 0; ; {
		select {
		case <-ticker.C:
			line := fmt.Sprintf("%s: computing, %.1f s", name, time.Since(start).Seconds())
			if percent := p.percent.Load(); percent > 0 {
				line += fmt.Sprintf(", %d%%", percent)
			}
			width = len(line)
			fmt.Fprint(a.errors, "\r", line)
		case <-done:
			if width > 0 {
				fmt.Fprintf(a.errors, "\r%*s\r", width, "")
			}
			return
		}
	}
}
