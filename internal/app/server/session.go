package server

import (
	"context"
	"fmt"
	"image"
	"io"
	"sync"

	"charm.land/ssh"
)

// Session is one visitor's command or terminal.
type Session struct {
	Arguments, Environ []string
	Input              io.Reader
	Output, Errors     io.Writer
	// Size is the terminal's, and Resizes its later sizes. Resizes is nil without a terminal.
	Size    image.Point
	Resizes <-chan image.Point
}

func (s *Server) handle(session ssh.Session) {
	ctx, cancel := context.WithCancel(session.Context())
	defer cancel()
	stopWatching := context.AfterFunc(s.closing, cancel)
	defer stopWatching()
	stopListening := onSignal(session, cancel)
	defer stopListening()
	status := s.serveVisitor(ctx, newSession(session, cancel))
	_ = session.Exit(status) // the visitor may be gone
}

// onSignal calls interrupt when the client sends a signal that would end a local command, until stop is called.
func onSignal(session ssh.Session, interrupt func()) (stop func()) {
	const earlySignals = 128 // as many as the library keeps for a session that has not started
	signals := make(chan ssh.Signal, earlySignals)
	stopped := make(chan struct{})
	session.Signals(signals)
	go func() {
		for {
			select {
			case signal := <-signals:
				switch signal {
				case ssh.SIGINT, ssh.SIGTERM, ssh.SIGHUP, ssh.SIGQUIT, ssh.SIGKILL:
					interrupt()
				}
			case <-stopped:
				return
			}
		}
	}()
	return func() {
		session.Signals(nil)
		close(stopped)
	}
}

// serialWriter allows one write at a time, as an SSH channel requires. An interrupted command's message
// may come while its last output is still under way.
type serialWriter struct {
	lock   sync.Mutex
	writer io.Writer
}

func (w *serialWriter) Write(data []byte) (int, error) {
	w.lock.Lock()
	defer w.lock.Unlock()
	return w.writer.Write(data)
}

// newSession calls closed when the visitor's terminal, if there is one, goes.
func newSession(session ssh.Session, closed func()) Session {
	visit := Session{
		Arguments: session.Command(),
		Environ:   session.Environ(),
		Input:     session,
		Output:    &serialWriter{writer: session},
		Errors:    &serialWriter{writer: session.Stderr()},
	}
	if pty, windows, ok := session.Pty(); ok {
		visit.Environ = append(visit.Environ, "TERM="+pty.Term)
		visit.Errors = visit.Output // a terminal has one stream
		visit.Size = boundedSize(pty.Window)
		visit.Resizes = forwardSizes(windows, closed)
	}
	return visit
}

// serveVisitor returns the session's exit status. A panic ends this session alone.
func (s *Server) serveVisitor(ctx context.Context, visit Session) (status int) {
	const failed = 1
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintln(visit.Errors, "nullcline: internal error, please report it:", cause)
			status = failed
		}
	}()
	if !s.enter() {
		fmt.Fprintf(visit.Errors, "nullcline: the server is full, with its limit of %d visitors; try again later\n",
			s.config.MaxVisitors)
		return failed
	}
	defer s.leave()
	status = s.config.Handle(ctx, visit)
	if s.closing.Err() != nil {
		fmt.Fprintln(visit.Errors, "nullcline: the server is closing")
	}
	return status
}

// forwardSizes passes on the latest size without ever blocking, until the session closes.
func forwardSizes(windows <-chan ssh.Window, closed func()) <-chan image.Point {
	sizes := make(chan image.Point, 1)
	go func() {
		defer closed()
		for w := range windows {
			select {
			case <-sizes: // drops a size that was never read
			default:
			}
			sizes <- boundedSize(w)
		}
	}()
	return sizes
}
