package server

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

func keyLine(key ssh.Signer) string {
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key.PublicKey())))
}

// writeKeys writes a key file, with the key in place of each KEY.
func writeKeys(t *testing.T, text string, key ssh.Signer) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "keys")
	check(t, os.WriteFile(path, []byte(strings.ReplaceAll(text, "KEY", keyLine(key))), 0o600))
	return path
}

// entry is how far a client gets.
type entry string

const (
	refused         entry = "refused"
	withoutTerminal entry = "admitted without a terminal"
	withTerminal    entry = "admitted"
)

func (r running) expectEntry(t *testing.T, want entry, methods ...ssh.AuthMethod) {
	t.Helper()
	got := refused
	if client, err := r.dial(t, methods...); err == nil {
		session, err := client.NewSession()
		check(t, err)
		got = withTerminal
		if session.RequestPty("vt100", 24, 80, nil) != nil {
			got = withoutTerminal
		}
		check(t, client.Close())
	}
	if got != want {
		t.Errorf("%s, want %s", got, want)
	}
}

func TestKeyOptionsAreHonoured(t *testing.T) {
	key := newKey(t)
	for text, want := range map[string]entry{
		"\ufeffKEY Zoë's \"laptop\r\n":                     withTerminal,
		"\r\n \t# note\r\n\r\n\tKEY\r\n":                   withTerminal,
		`FROM="127.0.0.0/8",Expiry-Time="29990101" KEY`:    withTerminal,
		`from="10.*" KEY`:                                  refused,
		`from="*,!127.0.0.1" KEY`:                          refused,
		"No-Pty KEY":                                       withoutTerminal,
		"restrict KEY":                                     withoutTerminal,
		"restrict,pty KEY":                                 withTerminal,
		"pty,restrict KEY":                                 withoutTerminal,
		`no-X11-forwarding,permitopen="a \"b\", c:1" KEY`:  withTerminal,
		"no-pty KEY\nKEY":                                  withoutTerminal,
		"from=\"10.*\",no-pty KEY\nfrom=\"127.*\" KEY":     withTerminal,
		"from=\"10.*\" KEY\nfrom=\"127.0.0.?\",no-pty KEY": withoutTerminal,
		"cert-authority KEY":                               refused,
	} {
		t.Run(text, func(t *testing.T) {
			s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: writeKeys(t, text, key)})
			s.expectEntry(t, want, ssh.PublicKeys(key))
			if len(s.Warnings) > 0 {
				t.Error(s.Warnings)
			}
		})
	}
}

func TestARefusedLineIsNamedAndHidesNoOther(t *testing.T) {
	key := newKey(t)
	below := newKey(t)
	for line, want := range map[string]string{
		"ssh-ed25519 AAAA":                    "not of the form",
		`from="127.0.0.1 KEY`:                 "not of the form",
		`Command="echo \"a, b\"" KEY`:         "this key's command option",
		"command=\"true\" KEY\nKEY":           "this key's command option",
		`environment="A=b" KEY`:               "this key's environment option",
		"verify-required KEY":                 "this key's verify-required option",
		"no-ptty KEY":                         `unknown option "no-ptty"`,
		`pty="no" KEY`:                        `unknown option "pty="`,
		"from=127.0.0.1 KEY":                  "double quotes",
		`from="*""" KEY`:                      "double quotes",
		`from="" KEY`:                         "not an address",
		`from="*,!*.example.org" KEY`:         "host names",
		`from="127.0.0.1/8" KEY`:              "beyond its mask",
		`from="!10.*" KEY`:                    "negated",
		`from="10.*",from="*" KEY`:            "twice",
		`expiry-time="20010101" KEY`:          "has passed",
		`expiry-time="29991301" KEY`:          "YYYYMMDD",
		`expiry-time="00010101Z" KEY`:         "YYYYMMDD",
		`principals="student" KEY`:            "needs cert-authority",
		`cert-authority,principals="" KEY`:    "empty",
		keyLine(certify(t, key, key, asItIs)): "a certificate",
	} {
		t.Run(want, func(t *testing.T) {
			path := writeKeys(t, "# class\n"+line+"\n"+keyLine(below), key)
			s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: path})
			s.expectEntry(t, refused, ssh.PublicKeys(key))
			s.expectEntry(t, withTerminal, ssh.PublicKeys(below))
			reason, named := strings.CutPrefix(strings.Join(s.Warnings, "\n"), path+":2: ")
			if !named || !strings.Contains(reason, want) {
				t.Errorf("%s: got %q", line, s.Warnings)
			}
		})
	}
}

func TestFromMatchesBothFamilies(t *testing.T) {
	patterns, err := parseAddressPatterns("!10.1.2.3,10.0.0.0/8,192.0.2.?,2001:DB8::/32,!2001:db8:bad:*,0:0::1")
	check(t, err)
	for address, want := range map[string]bool{
		"10.1.2.4":        true,
		"::ffff:10.1.2.4": true,
		"10.1.2.3":        false,
		"192.0.2.7":       true,
		"192.0.2.77":      false,
		"2001:db8:1::1":   true,
		"2001:db8:bad::1": false,
		"::1":             true,
		"::2":             false,
	} {
		if got := patterns.allow(client(address)); got != want {
			t.Errorf("%s: allowed = %v", address, got)
		}
	}
}

func TestAKeyExpiresAtItsTime(t *testing.T) {
	key := newKey(t)
	for options, last := range map[string]time.Time{
		`expiry-time="20300607"`:                          time.Date(2030, 6, 7, 0, 0, 0, 0, time.Local),
		`expiry-time="203006070809Z"`:                     time.Date(2030, 6, 7, 8, 9, 0, 0, time.UTC),
		`expiry-time="20300607080910"`:                    time.Date(2030, 6, 7, 8, 9, 10, 0, time.Local),
		`expiry-time="20300607Z",expiry-time="20400101Z"`: time.Date(2030, 6, 7, 0, 0, 0, 0, time.UTC),
	} {
		line := options + " " + keyLine(key)
		_, err := parseKeyLine(line, last)
		check(t, err)
		if _, err := parseKeyLine(line, last.Add(time.Second)); err == nil {
			t.Errorf("%s: still valid", options)
		}
	}
}

func TestWithNoUsableKeyOnlyAPasswordLetsTheServerStart(t *testing.T) {
	key := newKey(t)
	path := writeKeys(t, `command="true" KEY`, key)
	_, err := Listen(Config{Address: "127.0.0.1:0", HostKey: t.TempDir(), AuthorizedKeys: path})
	if err == nil || !strings.Contains(err.Error(), path+":1: ") {
		t.Errorf("got %v", err)
	}
	s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: path, Password: "lynx"})
	s.expectEntry(t, refused, ssh.PublicKeys(key))
	s.expectEntry(t, withTerminal, ssh.Password("lynx"))
}

func TestEditsOfTheKeyFileNeedNoRestart(t *testing.T) {
	first := newKey(t)
	second := newKey(t)
	path := writeKeys(t, "KEY", first)
	s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: path})
	check(t, os.WriteFile(path, []byte("broken\nno-pty "+keyLine(second)), 0o600))
	s.expectEntry(t, refused, ssh.PublicKeys(first))
	s.expectEntry(t, withoutTerminal, ssh.PublicKeys(second))
	check(t, os.Remove(path))
	s.expectEntry(t, refused, ssh.PublicKeys(second))
}

// lostKey is a public key whose private half is gone. It can be offered, but signs in a format that no server takes.
type lostKey struct{ ssh.Signer }

func (lostKey) Sign(io.Reader, []byte) (*ssh.Signature, error) {
	return &ssh.Signature{Format: "none"}, nil
}

// withdrawnKey is taken off the list between its offer and its signature.
type withdrawnKey struct {
	ssh.Signer
	path string
}

func (k withdrawnKey) Sign(random io.Reader, data []byte) (*ssh.Signature, error) {
	signature, err := k.Signer.Sign(random, data)
	return signature, errors.Join(err, os.Truncate(k.path, 0))
}

func TestOnlyTheKeyThatSignedCounts(t *testing.T) {
	free := newKey(t)
	restricted := newKey(t)
	path := writeKeys(t, "KEY\nno-pty "+keyLine(restricted), free)
	s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: path, Password: "lynx"})
	s.expectEntry(t, refused, ssh.PublicKeys(lostKey{free}))
	s.expectEntry(t, withoutTerminal, ssh.PublicKeys(lostKey{free}, restricted))
	s.expectEntry(t, withTerminal, ssh.PublicKeys(lostKey{restricted}, free))
	s.expectEntry(t, withTerminal, ssh.PublicKeys(lostKey{restricted}), ssh.Password("lynx"))
	s.expectEntry(t, refused, ssh.PublicKeys(withdrawnKey{free, path}))
}

type certificateEdit func(*ssh.Certificate)

func asItIs(*ssh.Certificate) {}

func withCriticalOption(name, value string) certificateEdit {
	return func(c *ssh.Certificate) { c.CriticalOptions = map[string]string{name: value} }
}

func forPrincipals(names ...string) certificateEdit {
	return func(c *ssh.Certificate) { c.ValidPrincipals = names }
}

func certify(t *testing.T, authority, key ssh.Signer, edit certificateEdit) ssh.Signer {
	t.Helper()
	certificate := &ssh.Certificate{
		Key:             key.PublicKey(),
		CertType:        ssh.UserCert,
		ValidPrincipals: []string{"student"},
		ValidBefore:     ssh.CertTimeInfinity,
		Permissions:     ssh.Permissions{Extensions: map[string]string{permitTerminal: ""}},
	}
	edit(certificate)
	check(t, certificate.SignCert(rand.Reader, authority))
	signer, err := ssh.NewCertSigner(certificate, key)
	check(t, err)
	return signer
}

func TestCertificatesAreChecked(t *testing.T) {
	authority := newKey(t)
	key := newKey(t)
	const plain = "cert-authority KEY"
	const named = `cert-authority,principals="bio,eco" KEY`
	for name, c := range map[string]struct {
		line string
		edit certificateEdit
		want entry
	}{
		"valid":               {plain, asItIs, withTerminal},
		"not an authority":    {"KEY", asItIs, refused},
		"another authority":   {"cert-authority " + keyLine(key), asItIs, refused},
		"another user":        {plain, forPrincipals("teacher"), refused},
		"a listed principal":  {named, forPrincipals("art", "eco"), withTerminal},
		"no listed principal": {named, asItIs, refused},
		"no principal at all": {named, forPrincipals(), refused},
		"expired":             {plain, func(c *ssh.Certificate) { c.ValidBefore = 1 }, refused},
		"not yet valid":       {plain, func(c *ssh.Certificate) { c.ValidAfter = 1 << 40 }, refused},
		"a host's":            {plain, func(c *ssh.Certificate) { c.CertType = ssh.HostCert }, refused},
		"no permit-pty":       {plain, func(c *ssh.Certificate) { c.Extensions = nil }, withoutTerminal},
		"waives the touch":    {plain, func(c *ssh.Certificate) { c.Extensions[noTouch] = "" }, refused},
		"a restricted line":   {"restrict," + plain, asItIs, withoutTerminal},
		"a line from afar":    {`from="10.*",` + plain, asItIs, refused},
		"a forced command":    {plain, withCriticalOption("force-command", "true"), refused},
		"from here":           {plain, withCriticalOption(sourceAddress, "127.0.0.0/8"), withTerminal},
		"from elsewhere":      {plain, withCriticalOption(sourceAddress, "10.0.0.0/8"), refused},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: writeKeys(t, c.line, authority)})
			s.expectEntry(t, c.want, ssh.PublicKeys(certify(t, authority, key, c.edit)))
		})
	}
}
