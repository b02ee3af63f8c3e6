package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"maps"
	"net/netip"
	"sync"
	"time"
)

const (
	// mostFailures is the burst of wrong passwords that a network may send. A class of 100 behind one address,
	// a fifth of whom mistype, uses a third of it, and so can reconnect at once with room to spare.
	mostFailures = 60
	// drainTime is how long one wrong password counts, which holds steady guessing to ten tries a minute.
	drainTime = 6 * time.Second
	// mostNetworks is far more than a class comes from, and takes under a megabyte.
	mostNetworks = 4096
	// subnetBits is the IPv6 prefix within which one machine may choose its address freely.
	subnetBits = 64
)

var (
	errWrongPassword = errors.New("wrong password")
	errLocked        = errors.New("too many wrong passwords")
)

// passwordGate checks the class password, and limits each network's wrong tries with a leaky bucket.
// A bucket is kept as the time at which it will be empty (the generic cell rate algorithm).
type passwordGate struct {
	digest  [sha256.Size]byte
	lock    sync.Mutex
	emptyAt map[netip.Prefix]time.Time
}

func newPasswordGate(password string) *passwordGate {
	return &passwordGate{digest: sha256.Sum256([]byte(password)), emptyAt: map[netip.Prefix]time.Time{}}
}

// try checks a password and counts a failure under one lock, so that parallel connections gain no tries.
// A locked network's password is neither compared nor counted: it learns nothing, and its bucket still drains.
func (g *passwordGate) try(address netip.Addr, password string, now time.Time) error {
	digest := sha256.Sum256([]byte(password)) // digests have one length, so the comparison leaks none
	g.lock.Lock()
	defer g.lock.Unlock()
	bucket := g.bucketOf(address, now)
	if g.isFull(bucket, now) {
		return errLocked
	}
	if subtle.ConstantTimeCompare(digest[:], g.digest[:]) == 1 {
		return nil
	}
	g.emptyAt[bucket] = now.Add(g.level(bucket, now) + drainTime)
	return errWrongPassword
}

func (g *passwordGate) isLocked(address netip.Addr, now time.Time) bool {
	g.lock.Lock()
	defer g.lock.Unlock()
	return g.isFull(g.bucketOf(address, now), now)
}

// level is the time that a bucket needs to drain.
func (g *passwordGate) level(bucket netip.Prefix, now time.Time) time.Duration {
	return max(0, g.emptyAt[bucket].Sub(now))
}

func (g *passwordGate) isFull(bucket netip.Prefix, now time.Time) bool {
	return g.level(bucket, now)+drainTime > mostFailures*drainTime
}

// bucketOf names the bucket that an address counts in. Networks that find no room share that of the zero
// prefix, since dropping another's bucket would give a guesser a fresh burst.
func (g *passwordGate) bucketOf(address netip.Addr, now time.Time) netip.Prefix {
	network := networkOf(address)
	if _, known := g.emptyAt[network]; known || len(g.emptyAt) < mostNetworks {
		return network
	}
	maps.DeleteFunc(g.emptyAt, func(_ netip.Prefix, empty time.Time) bool { return !empty.After(now) })
	if len(g.emptyAt) < mostNetworks {
		return network
	}
	return netip.Prefix{}
}

func networkOf(address netip.Addr) netip.Prefix {
	bits := min(address.BitLen(), subnetBits)
	return netip.PrefixFrom(address, bits).Masked()
}
