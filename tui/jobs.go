package tui

import (
	"context"
	"errors"
	"fmt"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/app/classroom"
)

// letter is a job's result, as the change that it makes to the model.
type letter func()

func (m *model) listen() tea.Msg {
	select {
	case apply := <-m.mail:
		return letter(apply)
	case <-m.ctx.Done():
		return nil
	}
}

// lane runs one job at a time. Starting another cancels the one before and drops its results,
// so a held key never builds a queue.
type lane struct {
	cancel  context.CancelFunc
	serial  int
	running bool
}

func (l *lane) stop() {
	if l.cancel != nil {
		l.cancel()
	}
	l.serial++
	l.running = false
}

// job is what the work on a lane may use. It must not touch the model, except inside post.
type job struct {
	context.Context
	post  func(apply func())
	turns *classroom.Turns
}

// start runs work on a lane. An error or a panic in it becomes a notice.
func (m *model) start(l *lane, work func(job) error) {
	l.stop()
	ctx, cancel := context.WithCancel(m.ctx)
	l.cancel, l.running = cancel, true
	serial := l.serial
	j := job{Context: ctx, post: func(apply func()) {
		select {
		case m.mail <- func() {
			if l.serial == serial {
				apply()
			}
		}:
		case <-ctx.Done():
		}
	}}
	if m.Visit != nil {
		j.turns = m.Visit.Turns
	}
	m.jobs.Go(func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error, please report it: %v", cause)
			}
			j.post(func() {
				l.running = false
				cancel()
				if err != nil && !errors.Is(err, context.Canceled) {
					m.fail(err)
				}
			})
		}()
		err = work(j)
	})
}

// sleep reports whether the job is still wanted after a pause.
func (j job) sleep(pause time.Duration) bool {
	timer := time.NewTimer(pause)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-j.Done():
		return false
	}
}
