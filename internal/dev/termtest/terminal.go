//go:build unix

// Package termtest runs a real program in an emulated terminal, for tests, benchmarks and screenshots.
package termtest

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// Keys, as a terminal sends them.
const (
	Up    = "\x1b[A"
	Down  = "\x1b[B"
	Right = "\x1b[C"
	Left  = "\x1b[D"
	Enter = "\r"
	Esc   = "\x1b"
)

// patience only guards against a hang; nothing is timed by it.
const patience = 60 * time.Second

// Build compiles nullcline into a folder and returns the binary's path.
func Build(folder string) (string, error) {
	binary := filepath.Join(folder, "nullcline")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "github.com/nullcline/nullcline")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return binary, nil
}

// Options describe the terminal.
type Options struct {
	Width, Height int
	Light         bool
	// Mute makes it answer no query.
	Mute bool
	// Environ is added to a UTF-8, true-colour environment.
	Environ []string
	Dir     string
}

// Terminal is a running program and its screen.
type Terminal struct {
	Command *exec.Cmd
	// Pty is the terminal's own end.
	Pty *os.File

	light    bool
	lock     sync.Mutex
	emulator *vt.Emulator
	raw      []byte
	// changed is signalled after each read, and closed when the program has closed the terminal.
	changed chan struct{}
}

// Start runs a command.
func Start(o Options, name string, arguments ...string) (*Terminal, error) {
	t := &Terminal{
		Command:  exec.Command(name, arguments...),
		light:    o.Light,
		emulator: vt.NewEmulator(o.Width, o.Height),
		changed:  make(chan struct{}, 1),
	}
	t.Command.Dir = o.Dir
	t.Command.Env = []string{"PATH=" + os.Getenv("PATH"), "TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8"}
	t.Command.Env = append(t.Command.Env, o.Environ...)
	if o.Light {
		t.emulator.SetBackgroundColor(color.White)
	}
	var err error
	t.Pty, err = pty.StartWithSize(t.Command, windowSize(o.Width, o.Height))
	if err != nil {
		return nil, err
	}
	replies := io.Writer(t.Pty)
	if o.Mute {
		replies = io.Discard
	}
	go func() {
		_, _ = io.Copy(replies, t.emulator)
		_, _ = io.Copy(io.Discard, t.emulator)
	}()
	go t.read()
	return t, nil
}

func windowSize(width, height int) *pty.Winsize {
	return &pty.Winsize{Cols: uint16(width), Rows: uint16(height)} //nolint:gosec // small numbers
}

func (t *Terminal) read() {
	defer close(t.changed)
	const wholeFrame = 1 << 16
	buffer := make([]byte, wholeFrame)
	for {
		n, err := t.Pty.Read(buffer)
		t.lock.Lock()
		t.raw = append(t.raw, buffer[:n]...)
		_, _ = t.emulator.Write(buffer[:n])
		t.lock.Unlock()
		select {
		case t.changed <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

// Type sends keys.
func (t *Terminal) Type(keys string) { _, _ = t.Pty.WriteString(keys) }

// Resize changes the terminal's size.
func (t *Terminal) Resize(width, height int) error {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.emulator.Resize(width, height)
	return pty.Setsize(t.Pty, windowSize(width, height))
}

// Screen returns the text on the screen.
func (t *Terminal) Screen() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.emulator.String()
}

// Raw returns every byte that the program has written.
func (t *Terminal) Raw() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	return string(t.raw)
}

// IsAltScreen reports whether the program still holds the alternate screen.
func (t *Terminal) IsAltScreen() bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.emulator.IsAltScreen()
}

// Until waits for the screen to meet a condition.
func (t *Terminal) Until(met func(screen string) bool) error {
	deadline := time.After(patience)
	for open := true; !met(t.Screen()); {
		if !open {
			return errors.New("the program ended with this screen:\n" + t.Screen())
		}
		select {
		case _, open = <-t.changed:
		case <-deadline:
			return errors.New("gave up waiting, with this screen:\n" + t.Screen())
		}
	}
	return nil
}

// Await waits until the screen shows all the texts, and nothing is marked as computing.
func (t *Terminal) Await(texts ...string) error {
	return t.Until(func(screen string) bool {
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return !strings.Contains(screen, "computing")
	})
}

// Rest waits until nothing has been written for a while.
func (t *Terminal) Rest(quiet time.Duration) {
	for open := true; open; {
		select {
		case _, open = <-t.changed:
		case <-time.After(quiet):
			return
		}
	}
}

// Settle waits until something is shown, nothing is marked as computing, and the screen has been still for a while.
func (t *Terminal) Settle(quiet time.Duration) error {
	const looksPerQuiet = 10 // so that the wait is at most a tenth longer than it must be
	last, stillSince := "", time.Now()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(quiet / looksPerQuiet) {
		screen := t.Screen()
		working := strings.Contains(screen, "computing") || strings.Contains(screen, "following cycles")
		unfinished := strings.TrimSpace(screen) == "" || working
		if unfinished || screen != last {
			last = screen
			stillSince = time.Now()
		} else if time.Since(stillSince) >= quiet {
			return nil
		}
	}
	return errors.New("the screen never came to rest:\n" + t.Screen())
}

// Wait waits for the program to end, reads its last output, and returns its exit status.
func (t *Terminal) Wait() int {
	timer := time.AfterFunc(patience, func() { _ = t.Command.Process.Kill() })
	defer timer.Stop()
	_ = t.Command.Wait() // the status says it all
	t.Rest(patience)
	return t.Command.ProcessState.ExitCode()
}

// Close ends the program if it still runs.
func (t *Terminal) Close() {
	if t.Command.ProcessState == nil {
		_ = t.Command.Process.Signal(syscall.SIGKILL)
		_ = t.Command.Wait()
	}
	_ = t.Pty.Close()
	if pipe, ok := t.emulator.InputPipe().(io.Closer); ok {
		_ = pipe.Close()
	}
}
