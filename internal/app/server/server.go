// Package server lets visitors in over SSH. It knows nothing of what they then run.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
)

// Config sets up a server.
type Config struct {
	Address string
	// HostKey is the key's file, which is made if it is missing.
	HostKey string
	// AuthorizedKeys and Password each admit visitors. With neither, anyone may enter, which
	// beyond this machine must be asked for with Open.
	AuthorizedKeys, Password string
	Open                     bool

	MaxVisitors int
	IdleLimit   time.Duration
	// Handle serves one session and returns its exit status.
	Handle func(ctx context.Context, s Session) int
}

// Server is a listening SSH server.
type Server struct {
	config   Config
	ssh      *ssh.Server
	listener net.Listener
	// Fingerprint identifies the host key, as ssh shows it on a first visit.
	Fingerprint string

	closing               context.Context
	sessions              sync.WaitGroup
	admit                 sync.Mutex
	visitors, connections atomic.Int64
}

// ErrUnprotected is the refusal to let the whole network in unasked.
var ErrUnprotected = errors.New("other machines can reach this address, so say who may enter: --authorized-keys, --password-file or NULLCLINE_PASSWORD, or --open for anyone")

// Listen binds the address. Serve must follow.
func Listen(config Config) (*Server, error) {
	address, err := net.ResolveTCPAddr("tcp", config.Address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w; write it like 127.0.0.1:2222", config.Address, err)
	}
	if !address.IP.IsLoopback() && config.AuthorizedKeys == "" && config.Password == "" && !config.Open {
		return nil, ErrUnprotected
	}
	s := &Server{config: config}
	options, err := authentication(config)
	if err != nil {
		return nil, err
	}
	key, err := loadHostKey(config.HostKey)
	if err != nil {
		return nil, fmt.Errorf("host key %s: %w", config.HostKey, err)
	}
	s.Fingerprint = gossh.FingerprintSHA256(key.PublicKey())
	s.ssh, err = wish.NewServer(append(options, func(server *ssh.Server) error {
		server.AddHostKey(key)
		// With no other handlers, forwarding of any kind and subsystems such as sftp are refused.
		server.Handler, server.ConnCallback = s.handle, s.accept
		server.ChannelHandlers = map[string]ssh.ChannelHandler{"session": s.openSession}
		server.RequestHandlers, server.SubsystemHandlers = map[string]ssh.RequestHandler{}, map[string]ssh.SubsystemHandler{}
		// The explorer's own idle limit comes first, with a message.
		server.HandshakeTimeout, server.IdleTimeout = 2*time.Minute, config.IdleLimit+time.Minute
		return nil
	})...)
	if err != nil {
		return nil, err
	}
	s.listener, err = net.ListenTCP("tcp", address)
	return s, err
}

// Address is where the server listens.
func (s *Server) Address() *net.TCPAddr {
	address, _ := s.listener.Addr().(*net.TCPAddr)
	return address
}

// Serve runs until ctx ends. Sessions then get a moment to restore their terminals.
func (s *Server) Serve(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.closing = ctx
	failed := make(chan error, 1)
	go func() { failed <- s.ssh.Serve(s.listener) }()
	var err error
	select {
	case <-ctx.Done():
	case err = <-failed:
	}
	s.admit.Lock()
	cancel()
	s.admit.Unlock()
	grace, stop := context.WithTimeout(context.Background(), 2*time.Second)
	defer stop()
	_ = s.listener.Close()
	_ = s.ssh.Shutdown(grace) // those still connected are cut off next
	_ = s.ssh.Close()
	s.sessions.Wait()
	return err
}

// accept bounds the connections, those that have not logged in too. It leaves room above
// MaxVisitors, so that a visitor too many can be told why.
func (s *Server) accept(ctx ssh.Context, conn net.Conn) net.Conn {
	if s.connections.Add(1) > int64(2*s.config.MaxVisitors+20) {
		s.connections.Add(-1)
		return nil
	}
	context.AfterFunc(ctx, func() { s.connections.Add(-1) })
	ctx.SetValue(channelCount{}, new(atomic.Int64))
	return conn
}

type channelCount struct{}

// openSession bounds the sessions that one connection may hold open.
func (s *Server) openSession(server *ssh.Server, conn *gossh.ServerConn, channel gossh.NewChannel, ctx ssh.Context) {
	const most = 8
	count, _ := ctx.Value(channelCount{}).(*atomic.Int64)
	defer count.Add(-1)
	if count.Add(1) > most {
		_ = channel.Reject(gossh.ResourceShortage, "too many sessions on one connection")
		return
	}
	ssh.DefaultSessionHandler(server, conn, &watchedChannel{NewChannel: channel, conn: conn}, ctx)
}
