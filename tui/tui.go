// Package tui is the explorer. Its options are made of this module's internal types,
// so it serves the nullcline command alone.
package tui

import (
	"context"
	"errors"
	"io"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/app/classroom"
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

	// Visit is set for a visitor over SSH, who can neither save nor suspend.
	Visit *classroom.Visit
	// Teach is the class that this explorer leads.
	Teach *classroom.Class
}

// Run shows the explorer until the person quits or ctx ends, and returns the last scene.
func Run(ctx context.Context, options Options) (scene.Scene, error) {
	m := newModel(ctx, options)
	defer m.close()
	settings := []tea.ProgramOption{
		tea.WithInput(options.Input), tea.WithOutput(options.Output), tea.WithEnvironment(options.Terminal.Environ),
		tea.WithColorProfile(options.Terminal.Profile), tea.WithFPS(120), tea.WithoutSignalHandler(),
	}
	if visit := options.Visit; visit != nil {
		settings = append(settings, tea.WithWindowSize(visit.Size.X, visit.Size.Y))
	}
	program := tea.NewProgram(m, settings...)
	if visit := options.Visit; visit != nil {
		m.idle = time.AfterFunc(visit.IdleLimit, func() { m.cancel(visit.IdleError()) })
		defer m.idle.Stop()
		m.jobs.Go(func() {
			for {
				select {
				case size := <-visit.Resizes:
					program.Send(tea.WindowSizeMsg{Width: size.X, Height: size.Y})
				case <-m.ctx.Done():
					return
				}
			}
		})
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
