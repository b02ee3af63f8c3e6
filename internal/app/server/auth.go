package server

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
)

const lockedNotice = "Too many wrong passwords from your address. Wait ten seconds, then try again.\n"

// access says who may enter. With neither keys nor a password, anyone may.
type access struct {
	keyFile   string
	passwords *passwordGate
}

// newAccess also returns a warning for each line of the key file that admits no one.
func newAccess(config Config) (access, []string, error) {
	a := access{keyFile: config.AuthorizedKeys}
	if config.Password != "" {
		a.passwords = newPasswordGate(config.Password)
	}
	if a.keyFile == "" {
		return a, nil, nil
	}
	keys, warnings, err := readKeyFile(a.keyFile, time.Now())
	if err != nil {
		return access{}, nil, fmt.Errorf("authorized keys: %w", err)
	}
	if len(keys) > 0 {
		return a, warnings, nil
	}
	warnings = append([]string{a.keyFile + " holds no public key that can be admitted"}, warnings...)
	if a.passwords == nil {
		return access{}, nil, fmt.Errorf("authorized keys: %s", strings.Join(warnings, "\n"))
	}
	return a, warnings, nil
}

func (a access) install(server *ssh.Server) error {
	server.ServerConfigCallback = a.loginConfig
	server.PtyCallback = allowsTerminal
	return nil
}

// loginConfig returns restrictions as Permissions, which the library keeps only from the login that succeeds.
// The connection's context would also remember keys that were merely offered.
func (a access) loginConfig(ssh.Context) *gossh.ServerConfig {
	config := &gossh.ServerConfig{}
	if a.keyFile != "" {
		config.PublicKeyCallback = a.checkKey
		config.VerifiedPublicKeyCallback = a.checkProvenKey
	}
	if a.passwords != nil {
		config.PasswordCallback = a.checkPassword
		config.BannerCallback = a.banner
	}
	return config
}

// checkKey reads the file afresh, so that edits need no restart. The first line that admits the key applies.
func (a access) checkKey(conn gossh.ConnMetadata, key gossh.PublicKey) (*gossh.Permissions, error) {
	now := time.Now()
	keys, _, err := readKeyFile(a.keyFile, now)
	if err != nil {
		return nil, err
	}
	offer := keyOffer{key: key, user: conn.User(), address: addressOf(conn.RemoteAddr()), time: now}
	for _, authorized := range keys {
		if permissions, ok := authorized.admit(offer); ok {
			return permissions, nil
		}
	}
	return nil, errors.New("the key is not authorized")
}

// checkProvenKey looks again once the client has signed, since the key may have expired or gone since its offer.
func (a access) checkProvenKey(
	conn gossh.ConnMetadata, key gossh.PublicKey, _ *gossh.Permissions, _ string,
) (*gossh.Permissions, error) {
	return a.checkKey(conn, key)
}

func (a access) checkPassword(conn gossh.ConnMetadata, password []byte) (*gossh.Permissions, error) {
	err := a.passwords.try(addressOf(conn.RemoteAddr()), string(password), time.Now())
	if errors.Is(err, errLocked) {
		return nil, &gossh.BannerError{Err: err, Message: lockedNotice}
	}
	if err != nil {
		return nil, err
	}
	return &gossh.Permissions{}, nil
}

func (a access) banner(conn gossh.ConnMetadata) string {
	if a.passwords.isLocked(addressOf(conn.RemoteAddr()), time.Now()) {
		return lockedNotice
	}
	return ""
}

func allowsTerminal(ctx ssh.Context, _ ssh.Pty) bool {
	permissions := ctx.Permissions().Permissions
	if permissions == nil { // no login was asked for
		return true
	}
	_, denied := permissions.Extensions[noTerminal]
	return !denied
}

// addressOf gives an IPv4 client its IPv4 address, even on a socket that serves both families.
func addressOf(remote net.Addr) netip.Addr {
	tcp, _ := remote.(*net.TCPAddr)
	return tcp.AddrPort().Addr().Unmap().WithZone("")
}
