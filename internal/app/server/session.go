package server

import (
	"context"
	"fmt"
	"image"
	"io"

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
	status := s.serveVisitor(ctx, newSession(session, cancel))
	_ = session.Exit(status) // the visitor may be gone
}

// newSession calls closed when the visitor's terminal, if there is one, goes.
func newSession(session ssh.Session, closed func()) Session {
	visit := Session{
		Arguments: session.Command(),
		Environ:   session.Environ(),
		Input:     session,
		Output:    session,
		Errors:    session.Stderr(),
	}
	if pty, windows, ok := session.Pty(); ok {
		visit.Environ = append(visit.Environ, "TERM="+pty.Term)
		visit.Errors = session // a terminal has one stream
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
