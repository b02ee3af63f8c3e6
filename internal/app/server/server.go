// Package server lets visitors in over SSH. It knows nothing of what they then run.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"strings"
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
	// Warnings name the lines of the key file that admit no one, and say why.
	Warnings []string

	// closing ends when the server starts to shut down.
	closing context.Context
	// admission orders each visitor's entry before or after that moment, so that sessions misses none.
	admission             sync.Mutex
	sessions              sync.WaitGroup
	visitors, connections atomic.Int64
}

// ErrUnprotected is the refusal to let the whole network in unasked.
var ErrUnprotected = errors.New("other machines can reach this address, so say who may enter: " +
	"--authorized-keys, --password-file or NULLCLINE_PASSWORD, or --open for anyone")

// Listen binds the address. Serve must follow.
func Listen(config Config) (*Server, error) {
	address, err := net.ResolveTCPAddr("tcp", config.Address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %q: %w; write it like 127.0.0.1:2222", config.Address, err)
	}
	if !address.IP.IsLoopback() && !config.saysWhoMayEnter() {
		return nil, ErrUnprotected
	}
	logins, warnings, err := newAccess(config)
	if err != nil {
		return nil, err
	}
	key, err := loadHostKey(config.HostKey)
	if err != nil {
		return nil, fmt.Errorf("host key %s: %w", config.HostKey, err)
	}
	s := &Server{config: config, Fingerprint: gossh.FingerprintSHA256(key.PublicKey()), Warnings: warnings}
	s.ssh, err = wish.NewServer(logins.install, s.sessionsOnly(key))
	if err != nil {
		return nil, err
	}
	s.listener, err = net.ListenTCP("tcp", address)
	return s, err
}

func (c Config) saysWhoMayEnter() bool { return c.AuthorizedKeys != "" || c.Password != "" || c.Open }

// sessionsOnly sets up a server that has no handlers but those for sessions, and so refuses
// forwarding of any kind and subsystems such as sftp.
func (s *Server) sessionsOnly(key gossh.Signer) ssh.Option {
	return func(server *ssh.Server) error {
		server.AddHostKey(key)
		server.Handler = s.handle
		server.ConnCallback = s.accept
		server.ChannelHandlers = map[string]ssh.ChannelHandler{"session": openSession}
		server.RequestHandlers = map[string]ssh.RequestHandler{}
		server.SubsystemHandlers = map[string]ssh.SubsystemHandler{}
		server.HandshakeTimeout = loginLimit
		server.IdleTimeout = s.config.IdleLimit + idleMargin
		return nil
	}
}

// WarningSummary is the count of the warnings and the first of them, short enough for a status line.
func (s *Server) WarningSummary() string {
	if len(s.Warnings) == 0 {
		return ""
	}
	folder, _ := filepath.Split(s.config.AuthorizedKeys)
	return fmt.Sprintf("Warning 1 of %d: %s", len(s.Warnings), strings.TrimPrefix(s.Warnings[0], folder))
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
	s.admission.Lock()
	cancel()
	s.admission.Unlock()
	s.shutDown()
	return err
}

func (s *Server) shutDown() {
	grace, stop := context.WithTimeout(context.Background(), shutdownGrace)
	defer stop()
	_ = s.listener.Close()
	_ = s.ssh.Shutdown(grace) // those still connected are cut off next
	_ = s.ssh.Close()
	s.sessions.Wait()
}
