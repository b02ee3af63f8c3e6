// Package tui is the explorer. Its options are made of this module's internal types,
// so it serves the nullcline command alone.
package tui

import (
	"context"
	"errors"
	"image"
	"io"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// Options set up one explorer.
type Options struct {
	Catalog *catalog.Catalog
	// Scene is what to open. Without a model, the picker opens.
	Scene    scene.Scene
	Input    io.Reader
	Output   io.Writer
	Terminal theme.Terminal
	// Command is what a reopening command starts with.
	Command string
	// Banner is shown until the first key.
	Banner string
	// Study computes the results. Explorers that share one share their work; nil gives this one its own.
	Study *study.Study

	// Visit is set for a visitor over SSH, who can neither save nor suspend.
	Visit *classroom.Visit
	// Teach is the class that this explorer leads.
	Teach *classroom.Class
}

const (
	// framesPerSecond is Bubble Tea's highest rate, at which a finished frame waits 8 ms at most.
	framesPerSecond = 120
	// queriesPerSecond is its rate beside a painter, where it sends only queries and the clipboard.
	// Its timer ticks for a while after every event, in each explorer of a class.
	queriesPerSecond = 20
)

// Run shows the explorer until the person quits or ctx ends, and returns the last scene.
// Typed text that no file holds is then written to the output.
func Run(ctx context.Context, options Options) (scene.Scene, error) {
	m := newModel(ctx, options)
	defer m.close()
	defer m.printDraft(options.Output) // after the painter has restored the terminal
	settings := []tea.ProgramOption{
		tea.WithInput(options.Input),
		tea.WithOutput(options.Output),
		tea.WithEnvironment(options.Terminal.Environ),
		tea.WithColorProfile(options.Terminal.Profile),
		tea.WithFPS(framesPerSecond),
		tea.WithoutSignalHandler(),
	}
	if visit := options.Visit; visit != nil {
		settings = append(settings,
			tea.WithWindowSize(visit.Size.X, visit.Size.Y), tea.WithoutRenderer(), tea.WithFPS(queriesPerSecond))
		m.painter = startPainter(options.Output)
		defer m.painter.stop()
	}
	program := tea.NewProgram(m, settings...)
	if visit := options.Visit; visit != nil {
		m.idle = time.AfterFunc(visit.IdleLimit, func() { m.cancel(visit.IdleError()) })
		defer m.idle.Stop()
		m.running.Go(func() { forwardResizes(m.ctx, visit.Resizes, program) })
	}
	// Quitting, unlike killing, draws a last frame and so leaves the terminal tidy.
	stop := context.AfterFunc(m.ctx, program.Quit)
	defer stop()
	_, err := program.Run()
	if cause := context.Cause(m.ctx); cause != nil && !errors.Is(cause, context.Canceled) && ctx.Err() == nil {
		err = cause
	}
	return m.scene, err
}

func forwardResizes(ctx context.Context, sizes <-chan image.Point, program *tea.Program) {
	for {
		select {
		case size := <-sizes:
			program.Send(tea.WindowSizeMsg{Width: size.X, Height: size.Y})
		case <-ctx.Done():
			return
		}
	}
}
