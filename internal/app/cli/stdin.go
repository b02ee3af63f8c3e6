package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// pasteAdvice is how a visitor gets a model of their own into the explorer.
const pasteAdvice = `connect with ssh -t, choose "new model" in the picker (m), press Ctrl-A and paste the text`

// openTarget is the catalog's Open, with - for the model on standard input.
func (a *app) openTarget(name string) (scene.Scene, error) {
	if name == catalog.Typed && a.piped.Model != nil {
		return a.piped, nil
	}
	return a.catalog.Open(name)
}

// readPiped reads the model on standard input. explores says that the command will need keys too.
func (a *app) readPiped(ctx context.Context, explores bool) error {
	switch {
	case a.visit != nil && explores:
		return errors.New("over SSH the explorer's keys take up standard input, so it cannot read TARGET -; " +
			pasteAdvice)
	case a.visit != nil && a.inputIsTerminal:
		return errors.New("TARGET - reads a model from standard input, which is a terminal; " +
			"leave out -t and redirect a file, as in: ssh HOST analyze - < my.ode")
	case a.inputIsTerminal:
		return errors.New("TARGET - reads a model from standard input, which is a terminal; " +
			`redirect a file, as in: nullcline analyze - < my.ode, or choose "new model" in the picker`)
	}
	contents, err := a.readInput(ctx, catalog.MostBytes)
	switch {
	case err != nil:
		return failed(fmt.Errorf("cannot read standard input: %w", err))
	case len(bytes.TrimSpace(contents)) == 0:
		return failed(errors.New("standard input is empty; TARGET - reads a model from it, as in: analyze - < my.ode"))
	}
	return failed(a.turns().Take(ctx, func(context.Context) (err error) {
		a.piped, err = a.catalog.OpenContents("stdin", contents)
		return err
	}))
}

// readInput reads at most one byte past a limit. A read that it leaves waiting ends with the
// process or the session.
func (a *app) readInput(ctx context.Context, limit int64) ([]byte, error) {
	type result struct {
		contents []byte
		err      error
	}
	read := make(chan result, 1)
	input := a.input
	go func() {
		contents, err := io.ReadAll(io.LimitReader(input, limit+1))
		read <- result{contents, err}
	}()
	var idle <-chan time.Time
	if a.visit != nil && a.visit.IdleLimit > 0 {
		idle = time.After(a.visit.IdleLimit)
	}
	select {
	case r := <-read:
		return r.contents, r.err
	case <-idle:
		return nil, a.visit.IdleError()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// useControllingTerminal takes the keys from there, once a model has used up standard input.
// It stays open until the process ends.
func (a *app) useControllingTerminal() error {
	keys, _, err := tea.OpenTTY()
	if err != nil {
		return failed(errors.New("the model came on standard input, and there is no controlling terminal " +
			"to take keys from; name a file instead, or use a command such as analyze"))
	}
	a.input = keys
	a.interactive = true
	return nil
}

// reopening says how to get back to a scene.
func (a *app) reopening(last scene.Scene) string {
	switch {
	case last.Target != catalog.Typed:
		return "To reopen:\n" + last.Command(a.command, a.visit != nil)
	case a.visit != nil:
		return "To reopen, " + pasteAdvice + "."
	}
	last.Target = "model.ode"
	return "To reopen, put the model's text in model.ode and run:\n" + last.Command(a.command, false)
}
