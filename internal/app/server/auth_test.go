package server

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"golang.org/x/crypto/ssh"
)

func newKey(t *testing.T) ssh.Signer {
	t.Helper()
	key, err := loadHostKey(filepath.Join(t.TempDir(), "key"))
	check(t, err)
	return key
}

func TestAKeyOrThePasswordAdmits(t *testing.T) {
	student := newKey(t)
	authorized := filepath.Join(t.TempDir(), "authorized")
	check(t, os.WriteFile(authorized, ssh.MarshalAuthorizedKey(student.PublicKey()), 0o600))
	s := start(t, Config{MaxVisitors: 1, AuthorizedKeys: authorized, Password: "lynx"})
	for name, c := range map[string]struct {
		method   ssh.AuthMethod
		admitted bool
	}{
		"the key":          {ssh.PublicKeys(student), true},
		"the password":     {ssh.Password("lynx"), true},
		"another key":      {ssh.PublicKeys(newKey(t)), false},
		"another password": {ssh.Password("hare"), false},
	} {
		if _, err := s.dial(t, c.method); (err == nil) != c.admitted {
			t.Errorf("%s: got error %v, want admitted = %v", name, err, c.admitted)
		}
	}
	if _, err := s.dial(t); err == nil {
		t.Error("a visitor with neither got in")
	}
}

func TestTheWholeNetworkIsNotLetInUnasked(t *testing.T) {
	// The host key is a folder, so that nothing would listen even if the refusal failed.
	if _, err := Listen(Config{Address: "0.0.0.0:0", HostKey: t.TempDir()}); !errors.Is(err, ErrUnprotected) {
		t.Errorf("got %v", err)
	}
}

func TestTheHostKeyIsMadeOnceAndKeptPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "key")
	made, err := loadHostKey(path)
	check(t, err)
	read, err := loadHostKey(path)
	check(t, err)
	if ssh.FingerprintSHA256(made.PublicKey()) != ssh.FingerprintSHA256(read.PublicKey()) {
		t.Error("the key changed")
	}
	info, err := os.Stat(path)
	check(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the key's mode is %v", info.Mode())
	}
}
