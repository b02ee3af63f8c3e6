//go:build unix

package e2e

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

func TestAPipedModelIsEditedAndOutlivesASignal(t *testing.T) {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "my.ode"), "x'=7-x\n")
	terminal := start(t, termtest.Options{Dir: folder}, "sh", "-c", `exec "$0" - < my.ode`, binary)
	check(t, terminal.Await("stdin", "x 7"))
	terminal.Type("E+q")
	check(t, terminal.Await("q has no value"))
	check(t, terminal.Command.Process.Signal(syscall.SIGTERM))
	terminal.Wait()
	if screen := terminal.Screen(); !strings.Contains(screen, "x'=7-x+q") || !strings.Contains(screen, "par q=1") {
		t.Errorf("the text is not printed:\n%s", screen)
	}
	wantRestored(t, terminal)
}

func TestAVisitorsOwnModel(t *testing.T) {
	s := serve(t, t.TempDir())
	piped := s.session(t)
	piped.Stdin = strings.NewReader("x'=7-x")
	if output, err := piped.CombinedOutput("analyze -"); err != nil || !bytes.Contains(output, []byte("x = 7")) {
		t.Errorf("%v: %s", err, output)
	}

	checking := s.session(t)
	checking.Stdin = strings.NewReader("x'=7-x\n#: claim x=6.0")
	output, err := checking.CombinedOutput("check - --strict")
	if err == nil || !bytes.Contains(output, []byte("printed 6.0, computed 7")) {
		t.Errorf("a strict check that differs: %v: %s", err, output)
	}

	typing := s.session(t)
	check(t, typing.RequestPty("xterm", 24, 80, nil))
	keys, err := typing.StdinPipe()
	check(t, err)
	screen, err := typing.StdoutPipe()
	check(t, err)
	check(t, typing.Start("refuge-constant"))
	var seen []byte
	readUntil := func(text string) {
		for chunk := make([]byte, 4096); !bytes.Contains(seen, []byte(text)); {
			count, err := screen.Read(chunk)
			check(t, err)
			seen = append(seen, chunk[:count]...)
		}
	}
	readUntil("Phase")
	_, err = io.WriteString(keys, "E\x01"+ansi.BracketedPasteStart+"z'=5-z"+ansi.BracketedPasteEnd)
	check(t, err)
	readUntil("unsaved")
	check(t, s.Command.Process.Signal(syscall.SIGTERM))
	rest, _ := io.ReadAll(screen) // the server ends the connection
	if _, after, _ := bytes.Cut(
		rest,
		[]byte(ansi.ResetModeAltScreenSaveCursor),
	); !bytes.Contains(
		after,
		[]byte("z'=5-z"),
	) {
		t.Errorf("a closing server printed %q", after)
	}
}
