package server

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
)

func authentication(config Config) ([]ssh.Option, error) {
	var options []ssh.Option
	if path := config.AuthorizedKeys; path != "" {
		contents, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("authorized keys: %w", err)
		}
		if _, _, _, _, err := gossh.ParseAuthorizedKey(contents); err != nil { //nolint:dogsled // only validity matters
			return nil, fmt.Errorf("authorized keys: %s holds no public key", path)
		}
		options = append(options, wish.WithAuthorizedKeys(path))
	}
	if config.Password != "" {
		gate := newPasswordGate(config.Password)
		options = append(options, wish.WithPasswordAuth(func(ctx ssh.Context, password string) bool {
			return gate.admits(hostOf(ctx.RemoteAddr()), password, time.Now())
		}), wish.WithBannerHandler(func(ctx ssh.Context) string {
			if gate.isLocked(hostOf(ctx.RemoteAddr()), time.Now()) {
				return "Too many wrong passwords from your address. Wait a minute, then try again.\n"
			}
			return ""
		}))
	}
	return options, nil
}

func hostOf(address net.Addr) string {
	host, _, _ := net.SplitHostPort(address.String())
	return host
}

// A whole class may share one address, so a few typing errors must not lock it out for long.
const (
	mostFailures  = 10
	failureWindow = time.Minute
)

// passwordGate checks the class password, and limits the wrong tries from each address.
type passwordGate struct {
	digest   [sha256.Size]byte
	lock     sync.Mutex
	failures map[string]failures
}

type failures struct {
	count int
	since time.Time
}

func newPasswordGate(password string) *passwordGate {
	return &passwordGate{digest: sha256.Sum256([]byte(password)), failures: map[string]failures{}}
}

// recent forgets old failures and returns the host's. The lock must be held.
func (g *passwordGate) recent(host string, now time.Time) failures {
	for other, f := range g.failures {
		if now.Sub(f.since) > failureWindow {
			delete(g.failures, other)
		}
	}
	return g.failures[host]
}

func (g *passwordGate) isLocked(host string, now time.Time) bool {
	g.lock.Lock()
	defer g.lock.Unlock()
	return g.recent(host, now).count >= mostFailures
}

func (g *passwordGate) admits(host, password string, now time.Time) bool {
	digest := sha256.Sum256([]byte(password)) // digests have one length, so the comparison leaks none
	g.lock.Lock()
	defer g.lock.Unlock()
	f := g.recent(host, now)
	if f.count >= mostFailures {
		return false
	}
	if subtle.ConstantTimeCompare(digest[:], g.digest[:]) == 1 {
		return true
	}
	g.failures[host] = failures{f.count + 1, now}
	return false
}

// loadHostKey reads the host key, which it first makes if there is none.
func loadHostKey(path string) (gossh.Signer, error) {
	contents, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		contents, err = makeHostKey(path)
	}
	if err != nil {
		return nil, err
	}
	return gossh.ParsePrivateKey(contents)
}

func makeHostKey(path string) ([]byte, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	block, err := gossh.MarshalPrivateKey(key, "nullcline")
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	contents := pem.EncodeToMemory(block)
	_, err = file.Write(contents)
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(path) // half a key would block every later start
	}
	return contents, err
}
