package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
)

// authentication returns the options that say who may enter. With none, anyone may.
func authentication(config Config) ([]ssh.Option, error) {
	var options []ssh.Option
	if config.AuthorizedKeys != "" {
		if err := checkAuthorizedKeys(config.AuthorizedKeys); err != nil {
			return nil, fmt.Errorf("authorized keys: %w", err)
		}
		options = append(options, wish.WithAuthorizedKeys(config.AuthorizedKeys))
	}
	if config.Password != "" {
		options = append(options, passwordOptions(config.Password)...)
	}
	return options, nil
}

// checkAuthorizedKeys refuses a file that would admit no one.
func checkAuthorizedKeys(path string) error {
	contents, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if _, _, _, _, err := gossh.ParseAuthorizedKey(contents); err != nil {
		return fmt.Errorf("%s holds no public key", path)
	}
	return nil
}

func passwordOptions(password string) []ssh.Option {
	gate := newPasswordGate(password)
	admits := func(ctx ssh.Context, typed string) bool {
		return gate.admits(hostOf(ctx.RemoteAddr()), typed, time.Now())
	}
	banner := func(ctx ssh.Context) string {
		if gate.isLocked(hostOf(ctx.RemoteAddr()), time.Now()) {
			return "Too many wrong passwords from your address. Wait a minute, then try again.\n"
		}
		return ""
	}
	return []ssh.Option{wish.WithPasswordAuth(admits), wish.WithBannerHandler(banner)}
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

// failures are one address's wrong passwords.
type failures struct {
	count  int
	latest time.Time
}

func newPasswordGate(password string) *passwordGate {
	return &passwordGate{digest: sha256.Sum256([]byte(password)), failures: map[string]failures{}}
}

// recent forgets old failures and returns the host's. The lock must be held.
func (g *passwordGate) recent(host string, now time.Time) failures {
	for other, f := range g.failures {
		if now.Sub(f.latest) > failureWindow {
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
	g.failures[host] = failures{count: f.count + 1, latest: now}
	return false
}
