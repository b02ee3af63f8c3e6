package server

import (
	"context"
	"fmt"
	"image"
	"io"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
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

// stallLimit is how long a visitor may leave output unread before the link counts as dead.
const stallLimit = time.Minute

func (s *Server) handle(session ssh.Session) {
	ctx, cancel := context.WithCancel(session.Context())
	defer cancel()
	defer context.AfterFunc(s.closing, cancel)()
	visit := Session{Arguments: session.Command(), Environ: session.Environ(), Input: session, Output: session, Errors: session.Stderr()}
	if pty, windows, ok := session.Pty(); ok {
		visit.Environ, visit.Errors = append(visit.Environ, "TERM="+pty.Term), session
		visit.Size, visit.Resizes = bounded(pty.Window), forwardSizes(windows, cancel)
	}
	status := 1
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintln(visit.Errors, "nullcline: internal error, please report it:", cause)
		}
		_ = session.Exit(status) // the visitor may be gone
	}()
	if !s.enter() {
		fmt.Fprintf(visit.Errors, "nullcline: the server is full, with its limit of %d visitors; try again later\n", s.config.MaxVisitors)
		return
	}
	defer s.leave()
	status = s.config.Handle(ctx, visit)
	if s.closing.Err() != nil {
		fmt.Fprintln(visit.Errors, "nullcline: the server is closing")
	}
}

func (s *Server) enter() bool {
	s.admit.Lock()
	defer s.admit.Unlock()
	if s.closing.Err() != nil || s.visitors.Load() >= int64(s.config.MaxVisitors) {
		return false
	}
	s.visitors.Add(1)
	s.sessions.Add(1)
	return true
}

func (s *Server) leave() {
	s.visitors.Add(-1)
	s.sessions.Done()
}

// bounded keeps a claimed window size from taking the server's memory. A size of zero is unknown.
func bounded(w ssh.Window) image.Point {
	if w.Width <= 0 || w.Height <= 0 {
		return image.Pt(80, 24)
	}
	return image.Pt(min(w.Width, 500), min(w.Height, 200))
}

// forwardSizes passes on the latest size without ever blocking, until the session closes.
func forwardSizes(windows <-chan ssh.Window, closed func()) <-chan image.Point {
	sizes := make(chan image.Point, 1)
	go func() {
		defer closed()
		for w := range windows {
			select {
			case <-sizes:
			default:
			}
			sizes <- bounded(w)
		}
	}()
	return sizes
}

// watchedChannel closes the connection when a write stalls, which frees whatever waits on it.
type watchedChannel struct {
	gossh.NewChannel
	conn io.Closer
}

func (w *watchedChannel) Accept() (gossh.Channel, <-chan *gossh.Request, error) {
	channel, requests, err := w.NewChannel.Accept()
	return stallingChannel{channel, w.conn}, requests, err
}

type stallingChannel struct {
	gossh.Channel
	conn io.Closer
}

func (c stallingChannel) Write(data []byte) (int, error) {
	timer := time.AfterFunc(stallLimit, func() { _ = c.conn.Close() })
	defer timer.Stop()
	return c.Channel.Write(data)
}
