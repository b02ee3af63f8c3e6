package tui

import (
	"io"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// The modes of a visitor's terminal. Without wrapping, a window that has just shrunk does not scroll.
const (
	takeTerminal = ansi.SetModeAltScreenSaveCursor + ansi.HideCursor + ansi.ResetModeAutoWrap +
		ansi.SetModeBracketedPaste + ansi.SetModeMouseButtonEvent + ansi.SetModeMouseExtSgr
	restoreTerminal = ansi.ResetModeMouseExtSgr + ansi.ResetModeMouseButtonEvent + ansi.ResetModeBracketedPaste +
		ansi.SetModeAutoWrap + ansi.ShowCursor + ansi.ResetModeAltScreenSaveCursor
)

// painter sends a visitor the cells that change. Bubble Tea's renderer parses each frame back into cells,
// which takes longer than drawing it, and a class multiplies that by a hundred.
type painter struct {
	// latest holds the picture that is still to be sent. A slow reader skips the ones before.
	latest   chan canvas.Canvas
	finished chan struct{}
	// stale says that the terminal may not show what was sent.
	stale atomic.Bool
}

func startPainter(terminal io.Writer) *painter {
	p := &painter{latest: make(chan canvas.Canvas, 1), finished: make(chan struct{})}
	go p.paint(terminal)
	return p
}

// paint ignores errors, since a connection that fails ends the visit.
func (p *painter) paint(terminal io.Writer) {
	defer close(p.finished)
	_, _ = io.WriteString(terminal, takeTerminal)
	var shown canvas.Canvas
	for picture := range p.latest {
		if p.stale.Swap(false) {
			shown = canvas.Canvas{}
		}
		if changes := picture.ChangesFrom(shown); changes != "" {
			_, _ = io.WriteString(terminal, changes)
			time.Sleep(time.Second / framesPerSecond)
		}
		shown = picture
	}
	_, _ = io.WriteString(terminal, restoreTerminal)
}

// show never waits. Only one goroutine may call it.
func (p *painter) show(picture canvas.Canvas) {
	select {
	case <-p.latest:
	default:
	}
	p.latest <- picture
}

// repaint has the next picture sent whole.
func (p *painter) repaint() { p.stale.Store(true) }

// stop returns once the terminal is restored.
func (p *painter) stop() {
	close(p.latest)
	<-p.finished
}
