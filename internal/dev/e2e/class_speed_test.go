//go:build linux

package e2e

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
)

// These benchmarks set a whole class against one visitor alone. Each reports both, and their ratio.

// recording is what a visitor has been sent. It is drawn only afterwards, so that the clients leave
// the processor to the server.
type recording struct {
	width, height int
	lock          sync.Mutex
	chunks        [][]byte
	times         []time.Time
}

func (r *recording) Write(data []byte) (int, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.chunks = append(r.chunks, bytes.Clone(data))
	r.times = append(r.times, time.Now())
	return len(data), nil
}

// reached returns when a measure of the screen first had the value that it ends with, which must not be zero.
func (r *recording) reached(b *testing.B, measure func(screen string) int) time.Time {
	r.lock.Lock()
	defer r.lock.Unlock()
	emulator := vt.NewEmulator(r.width, r.height)
	go func() { _, _ = io.Copy(io.Discard, emulator) }()
	var values []int
	for _, chunk := range r.chunks {
		_, _ = emulator.Write(chunk)
		values = append(values, measure(emulator.String()))
	}
	if len(values) == 0 || values[len(values)-1] == 0 {
		b.Fatalf("a visitor was left with:\n%s", emulator.String())
	}
	return r.times[slices.Index(values, values[len(values)-1])]
}

type crowd []*recording

// wait is the time from begin until the last visitor's screen reached its final measure.
func (c crowd) wait(b *testing.B, begin time.Time, measure func(screen string) int) time.Duration {
	var longest time.Duration
	for _, r := range c {
		longest = max(longest, r.reached(b, measure).Sub(begin))
	}
	return longest
}

// arrive connects visitors all at once, with windows of many sizes.
func (s server) arrive(b *testing.B, count int, command string) crowd {
	var c crowd
	var group sync.WaitGroup
	for i := range count {
		r := &recording{width: 80 + i%41, height: 24 + i%17}
		c = append(c, r)
		group.Go(func() {
			session := s.session(b)
			session.Stdout = r
			_, err := session.StdinPipe() // kept open, or the explorer would see its input end
			err = errors.Join(err, session.RequestPty("xterm-256color", r.height, r.width, nil), session.Start(command))
			if err != nil {
				b.Error(err)
			}
		})
	}
	group.Wait()
	return c
}

// settle waits until a server has used no processor time for a while, and returns what it has used in all.
func (s server) settle(b *testing.B) time.Duration {
	b.Helper()
	const quiet, idlePercent, patience = 2 * time.Second, 5, 3 * time.Minute
	pid := s.Command.Process.Pid
	for begin := time.Now(); processorShare(b, pid, quiet) > idlePercent; {
		if time.Since(begin) > patience {
			b.Fatal("the server never idles")
		}
	}
	return processorTime(b, pid)
}

func reportRatio(b *testing.B, alone, together time.Duration) {
	b.ReportMetric(alone.Seconds(), "s-alone")
	b.ReportMetric(together.Seconds(), "s-together")
	b.ReportMetric(together.Seconds()/alone.Seconds(), "times")
	b.ReportMetric(0, "ns/op")
}

func forLightAndHeavy(b *testing.B, benchmark func(b *testing.B, target string)) {
	for _, target := range []string{"refuge-constant/focus", "crime-effort/dataset1"} {
		b.Run(strings.ReplaceAll(target, "/", "-"), func(b *testing.B) {
			for b.Loop() {
				benchmark(b, target)
			}
		})
	}
}

// BenchmarkSharedWork gives the server's processor time until it idles, for 20 visitors on one preset.
func BenchmarkSharedWork(b *testing.B) {
	forLightAndHeavy(b, func(b *testing.B, target string) {
		cost := func(visitors int) time.Duration {
			s := serve(b, b.TempDir())
			defer s.Close()
			before := s.settle(b)
			s.arrive(b, visitors, target)
			return s.settle(b) - before
		}
		reportRatio(b, cost(1), cost(20))
	})
}

// BenchmarkArrival gives the time until 100 visitors who arrive at once have the marks on their sliders.
func BenchmarkArrival(b *testing.B) {
	track := regexp.MustCompile(`(?m)^│[^│]*[━╌]`)
	markedSliders := func(screen string) int { return len(track.FindAllString(screen, -1)) }
	forLightAndHeavy(b, func(b *testing.B, target string) {
		wait := func(visitors int) time.Duration {
			s := serve(b, b.TempDir())
			defer s.Close()
			begin := time.Now()
			c := s.arrive(b, visitors, target)
			s.settle(b)
			b.ReportMetric(processorShare(b, s.Command.Process.Pid, 2*time.Second), "%core-after")
			b.ReportMetric(peakMegabytes(b, s.Command.Process.Pid), "MB")
			return c.wait(b, begin, markedSliders)
		}
		reportRatio(b, wait(1), wait(100))
	})
}

// BenchmarkFollowedMap gives the time from the teacher's key until 100 followers have the whole regime map.
func BenchmarkFollowedMap(b *testing.B) {
	hasMap := func(screen string) int {
		if strings.Contains(screen, "computing") {
			return 0
		}
		return strings.Count(screen, "Cursor")
	}
	forLightAndHeavy(b, func(b *testing.B, target string) {
		wait := func(followers int) time.Duration {
			s := serve(b, b.TempDir(), "--present", target)
			defer s.Close()
			c := s.arrive(b, followers, "")
			s.settle(b)
			begin := time.Now()
			s.Type("3")
			check(b, s.Await("Regimes", "Cursor"))
			teacher := time.Since(begin)
			s.settle(b)
			return max(teacher, c.wait(b, begin, hasMap))
		}
		reportRatio(b, wait(0), wait(100))
	})
}
