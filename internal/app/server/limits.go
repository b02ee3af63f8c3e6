package server

import (
	"context"
	"image"
	"io"
	"net"
	"sync/atomic"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
)

const (
	// loginLimit is OpenSSH's own time for accepting the host key and typing a password.
	loginLimit = 2 * time.Minute
	// idleMargin lets the explorer's own idle limit come first, since that gives a message.
	idleMargin = time.Minute
	// stallLimit is how long a visitor may leave output unread before the link counts as dead.
	// It outlasts a passing drop of a wireless network.
	stallLimit = time.Minute
	// shutdownGrace is enough for a last frame to cross a slow link, and short enough to wait for.
	shutdownGrace = 2 * time.Second
)

const (
	// Connections are bounded well above MaxVisitors. That leaves room for those who are still logging in,
	// and for a visitor too many to be told why.
	connectionsPerVisitor = 2
	spareConnections      = 20
	// sessionsPerConnection is enough for a client that shares one connection among its windows.
	sessionsPerConnection = 8
)

const (
	// The classic terminal stands in for one whose size is unknown.
	defaultColumns, defaultRows = 80, 24
	// The largest window is about a 4K screen in a small font.
	mostColumns, mostRows = 500, 200
)

// boundedSize keeps a claimed window size from taking the server's memory. A size of zero is unknown.
func boundedSize(w ssh.Window) image.Point {
	if w.Width <= 0 || w.Height <= 0 {
		return image.Pt(defaultColumns, defaultRows)
	}
	return image.Pt(min(w.Width, mostColumns), min(w.Height, mostRows))
}

// enter counts a visitor in, if there is room. leave must then follow.
func (s *Server) enter() bool {
	s.admission.Lock()
	defer s.admission.Unlock()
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

// accept bounds the connections, those that have not logged in too.
func (s *Server) accept(ctx ssh.Context, conn net.Conn) net.Conn {
	limit := int64(connectionsPerVisitor*s.config.MaxVisitors + spareConnections)
	open := s.connections.Add(1)
	if open > limit {
		s.connections.Add(-1)
		return nil
	}
	context.AfterFunc(ctx, func() { s.connections.Add(-1) })
	ctx.SetValue(sessionCountKey{}, new(atomic.Int64))
	return conn
}

// sessionCountKey finds the number of a connection's open sessions in its context.
type sessionCountKey struct{}

// openSession bounds the sessions that one connection may hold open.
func openSession(server *ssh.Server, conn *gossh.ServerConn, channel gossh.NewChannel, ctx ssh.Context) {
	count, _ := ctx.Value(sessionCountKey{}).(*atomic.Int64)
	open := count.Add(1)
	defer count.Add(-1)
	if open > sessionsPerConnection {
		_ = channel.Reject(gossh.ResourceShortage, "too many sessions on one connection")
		return
	}
	ssh.DefaultSessionHandler(server, conn, timedNewChannel{NewChannel: channel, conn: conn}, ctx)
}

// timedNewChannel is a request for a channel that, once accepted, is a timedChannel.
type timedNewChannel struct {
	gossh.NewChannel
	conn io.Closer
}

func (c timedNewChannel) Accept() (gossh.Channel, <-chan *gossh.Request, error) {
	channel, requests, err := c.NewChannel.Accept()
	return timedChannel{Channel: channel, conn: c.conn}, requests, err
}

// timedChannel closes the connection when a write stalls, which frees whatever waits on it.
type timedChannel struct {
	gossh.Channel
	conn io.Closer
}

func (c timedChannel) Write(data []byte) (int, error) {
	timer := time.AfterFunc(stallLimit, func() { _ = c.conn.Close() })
	defer timer.Stop()
	return c.Channel.Write(data)
}
