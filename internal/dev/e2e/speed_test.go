//go:build linux

package e2e

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nullcline/nullcline/internal/dev/termtest"
	"github.com/nullcline/nullcline/presets"
)

// firstSliderValue reads the last word of the first pane's first row.
func firstSliderValue(screen string) string {
	const sliderRow = 2
	row := strings.TrimPrefix(strings.Split(screen, "\n")[sliderRow], "│")
	slider, _, _ := strings.Cut(row, "│")
	slider = strings.TrimSpace(slider)
	return slider[strings.LastIndex(slider, " ")+1:]
}

// hasResults reports whether a frame has been drawn to its last line, with no pane that is computing.
func hasResults(screen string) bool {
	paneIsComputing := regexp.MustCompile(`computing [╮┬┤─]`)
	return strings.Contains(screen, "? help") && !paneIsComputing.MatchString(screen)
}

// timeKey presses the k-th key of right, right, left, left, and so on. It returns the time until the screen
// shows a new value, with its results.
func timeKey(terminal *termtest.Terminal, k int) (time.Duration, error) {
	keys := []string{termtest.Right, termtest.Right, termtest.Left, termtest.Left}
	before := firstSliderValue(terminal.Screen())
	begin := time.Now()
	terminal.Type(keys[k%len(keys)])
	err := terminal.Until(func(screen string) bool {
		return firstSliderValue(screen) != before && hasResults(screen)
	})
	return time.Since(begin), err
}

func targets(b *testing.B) []string {
	b.Helper()
	var all []string
	for _, name := range presets.Names() {
		m, err := presets.Load(name)
		check(b, err)
		for _, p := range m.Presets {
			all = append(all, name+"/"+p.Name)
		}
	}
	return all
}

func reportTimes(b *testing.B, times []time.Duration) {
	b.Helper()
	slices.Sort(times)
	for name, share := range map[string]float64{"median-ms": 0.5, "p95-ms": 0.95, "worst-ms": 1} {
		b.ReportMetric(times[int(share*float64(len(times)-1))].Seconds()*1000, name)
	}
	b.ReportMetric(0, "ns/op")
}

func peakMegabytes(b *testing.B, pid int) float64 {
	b.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	check(b, err)
	peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(string(status))[1]
	kilobytes, _ := strconv.ParseFloat(peak, 64)
	return kilobytes / 1000
}

// processorTime is what all the threads of a process have used so far.
func processorTime(b *testing.B, pid int) time.Duration {
	b.Helper()
	const userField, systemField, tick = 13, 14, 10 * time.Millisecond // see proc(5)
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	check(b, err)
	fields := strings.Fields(string(stat))
	user, _ := strconv.Atoi(fields[userField])
	system, _ := strconv.Atoi(fields[systemField])
	return time.Duration(user+system) * tick
}

// processorShare is the share of one core that a process uses over a few seconds, in per cent.
func processorShare(b *testing.B, pid int, over time.Duration) float64 {
	b.Helper()
	before := processorTime(b, pid)
	time.Sleep(over)
	return 100 * (processorTime(b, pid) - before).Seconds() / over.Seconds()
}

func BenchmarkFirstFrame(b *testing.B) {
	var times []time.Duration
	memory := 0.0
	for b.Loop() {
		for _, target := range targets(b) {
			begin := time.Now()
			terminal := start(b, termtest.Options{Width: 120, Height: 40, Mute: true}, binary, target)
			check(b, terminal.Until(hasResults))
			times = append(times, time.Since(begin))
			memory = max(memory, peakMegabytes(b, terminal.Command.Process.Pid))
			terminal.Close()
		}
	}
	reportTimes(b, times)
	b.ReportMetric(memory, "MB")
}

// BenchmarkKeyToFrame times an arrow key until the screen shows the new value with its run and equilibria.
func BenchmarkKeyToFrame(b *testing.B) {
	var times []time.Duration
	for b.Loop() {
		for _, target := range targets(b) {
			terminal := start(b, termtest.Options{Width: 120, Height: 40}, binary, target)
			check(b, terminal.Until(hasResults))
			for k := range 20 {
				time.Sleep(33 * time.Millisecond) // a held key
				elapsed, err := timeKey(terminal, k)
				check(b, err)
				times = append(times, elapsed)
			}
			terminal.Close()
		}
	}
	reportTimes(b, times)
}

// BenchmarkClass has 30 visitors press 5 keys a second for 10 seconds, each in a real SSH session.
// A key counts as answered when the visitor's screen shows the new value with its results.
func BenchmarkClass(b *testing.B) {
	const visitors, keys, pause = 30, 50, 200 * time.Millisecond
	var times []time.Duration
	for b.Loop() {
		s := serve(b, b.TempDir())
		all := targets(b)
		var lock sync.Mutex
		var group sync.WaitGroup
		var screens []*termtest.Terminal
		for i := range visitors {
			screens = append(screens, s.watch(b, all[i*len(all)/visitors]))
		}
		for i, screen := range screens {
			group.Go(func() {
				time.Sleep(pause * time.Duration(i) / visitors)
				for k := range keys {
					elapsed, err := timeKey(screen, k)
					if err != nil {
						b.Error(err)
						return
					}
					lock.Lock()
					times = append(times, elapsed)
					lock.Unlock()
					time.Sleep(pause - elapsed)
				}
			})
		}
		group.Wait()
		b.ReportMetric(peakMegabytes(b, s.Command.Process.Pid), "MB")
		for _, screen := range screens {
			screen.Close()
		}
		time.Sleep(time.Second)
		b.ReportMetric(processorShare(b, s.Command.Process.Pid, 2*time.Second), "%core-after")
	}
	reportTimes(b, times)
}

func (s server) watch(b *testing.B, target string) *termtest.Terminal {
	b.Helper()
	terminal := start(b, termtest.Options{}, "ssh", s.openSSH("-t", "127.0.0.1", target)...)
	check(b, terminal.Until(hasResults))
	return terminal
}

type counter struct{ atomic.Int64 }

func (c *counter) Write(data []byte) (int, error) {
	c.Add(int64(len(data)))
	return len(data), nil
}

func BenchmarkIdleVisitors(b *testing.B) {
	for b.Loop() {
		s := serve(b, b.TempDir())
		all := targets(b)
		var sent counter
		for i := range 100 {
			output := s.visit(b, all[i%len(all)])
			go func() { _, _ = io.Copy(&sent, output) }()
		}
		// The slider marks and cycles of 100 explorers are computed first.
		const busyPercent, patience = 20, 3 * time.Minute
		pid := s.Command.Process.Pid
		begin := time.Now()
		for processorShare(b, pid, 2*time.Second) > busyPercent && time.Since(begin) < patience {
			continue
		}
		b.ReportMetric(time.Since(begin).Seconds(), "s-to-settle")
		before := sent.Load()
		b.ReportMetric(processorShare(b, pid, 5*time.Second), "%core")
		b.ReportMetric(float64(sent.Load()-before), "bytes")
		b.ReportMetric(peakMegabytes(b, pid), "MB")
		b.ReportMetric(0, "ns/op")
	}
}
