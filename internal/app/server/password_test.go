package server

import (
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

func client(address string) netip.Addr {
	return addressOf(net.TCPAddrFromAddrPort(netip.AddrPortFrom(netip.MustParseAddr(address), 1)))
}

// mistype sends wrong passwords, and returns how many of them were compared.
func mistype(gate *passwordGate, address netip.Addr, count int, now time.Time) int {
	compared := 0
	for range count {
		if errors.Is(gate.try(address, "hare", now), errWrongPassword) {
			compared++
		}
	}
	return compared
}

func TestAClassBehindOneAddressGetsInAllDay(t *testing.T) {
	gate := newPasswordGate("lynx")
	lab := client("192.0.2.1")
	now := time.Unix(0, 0)
	for range 50 {
		for range 2 { // they arrive, and reconnect at once
			mistype(gate, lab, 20, now)
			for range 100 {
				check(t, gate.try(lab, "lynx", now))
			}
		}
		now = now.Add(5 * time.Minute)
	}
}

func TestALockedAddressLearnsNothingAndDrains(t *testing.T) {
	gate := newPasswordGate("lynx")
	lab := client("192.0.2.1")
	now := time.Unix(0, 0)
	mistype(gate, lab, 59, now)
	check(t, gate.try(lab, "lynx", now))
	mistype(gate, lab, 1, now)
	for _, password := range []string{"lynx", "hare"} {
		if err := gate.try(lab, password, now.Add(5*time.Second)); !errors.Is(err, errLocked) {
			t.Errorf("%s: got %v", password, err)
		}
	}
	check(t, gate.try(lab, "lynx", now.Add(6*time.Second)))
	if got := mistype(gate, lab, 1000, now.Add(24*time.Hour)); got != 60 {
		t.Errorf("a day's rest gave %d tries, want 60", got)
	}
}

func TestGuessingIsHeldToTenAMinute(t *testing.T) {
	gate := newPasswordGate("lynx")
	lab := client("192.0.2.1")
	var compared atomic.Int64
	for second := range int64(601) {
		now := time.Unix(second, 0)
		var connections sync.WaitGroup
		for range 20 {
			connections.Go(func() {
				_ = gate.try(lab, "lynx", now) // a classmate's success gives no tries back
				compared.Add(int64(mistype(gate, lab, 5, now)))
			})
		}
		connections.Wait()
	}
	if got := compared.Load(); got != 60+100 {
		t.Errorf("%d guesses in ten minutes, want 160", got)
	}
}

func TestAddressesCountByTheirNetwork(t *testing.T) {
	gate := newPasswordGate("lynx")
	now := time.Unix(0, 0)
	mistype(gate, client("192.0.2.1"), mostFailures, now)
	mistype(gate, client("2001:db8:0:2::1"), mostFailures, now)
	for address, want := range map[string]bool{
		"192.0.2.1":            true,
		"::ffff:192.0.2.1":     true,
		"192.0.2.2":            false,
		"::ffff:192.0.2.2":     false,
		"2001:db8:0:2:ffff::9": true,
		"2001:db8:0:2::1%eth0": true,
		"2001:db8:0:3::1":      false,
	} {
		if got := gate.isLocked(client(address), now); got != want {
			t.Errorf("%s: locked = %v", address, got)
		}
	}
}

func TestManyAddressesNeitherGrowTheTableNorUnlockOne(t *testing.T) {
	gate := newPasswordGate("lynx")
	now := time.Unix(0, 0)
	lab := client("192.0.2.1")
	mistype(gate, lab, mostFailures, now)
	address := client("10.0.0.0")
	compared := 0
	for range mostNetworks + 200 {
		address = address.Next()
		compared += mistype(gate, address, 1, now)
	}
	if len(gate.emptyAt) > mostNetworks+1 || compared != mostNetworks-1+mostFailures {
		t.Errorf("%d buckets, %d tries", len(gate.emptyAt), compared)
	}
	if !gate.isLocked(lab, now) {
		t.Error("the lock was forgotten")
	}
	check(t, gate.try(address, "lynx", now.Add(drainTime)))
	if len(gate.emptyAt) != 2 {
		t.Errorf("%d buckets are left, want the lab's and the shared one", len(gate.emptyAt))
	}
}

// typing gives the passwords in turn on one connection.
func typing(passwords ...string) ssh.AuthMethod {
	tries := len(passwords)
	return ssh.RetryableAuthMethod(ssh.PasswordCallback(func() (string, error) {
		next := passwords[0]
		passwords = passwords[1:]
		return next, nil
	}), tries)
}

func TestAHundredClientsLogInAtOnceAndAgain(t *testing.T) {
	s := start(t, Config{MaxVisitors: 100, Password: "lynx"})
	for range 2 {
		var class sync.WaitGroup
		for student := range 100 {
			method := typing("lynx")
			if student%5 == 0 {
				method = typing("lnyx", "lynx")
			}
			class.Go(func() {
				if _, err := s.dial(t, method); err != nil {
					t.Errorf("student %d: %v", student, err)
				}
			})
		}
		class.Wait()
	}
}
