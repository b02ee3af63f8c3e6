//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

const (
	shiftLeft = "\x1b[1;2D"
	controlC  = "\x03"
	controlZ  = "\x1a"
)

func wantRestored(t *testing.T, terminal *termtest.Terminal) {
	t.Helper()
	raw := terminal.Raw()
	cursorHidden := strings.LastIndex(raw, ansi.ShowCursor) < strings.LastIndex(raw, ansi.HideCursor)
	mouseHeld := strings.LastIndex(raw, ansi.ResetModeMouseButtonEvent) <
		strings.LastIndex(raw, ansi.SetModeMouseButtonEvent)
	if terminal.IsAltScreen() || cursorHidden || mouseHeld {
		t.Errorf("the terminal is not restored: %q", raw[max(0, len(raw)-300):])
	}
}

func TestFromPickerToTheReopeningCommand(t *testing.T) {
	terminal := start(t, termtest.Options{}, binary)
	check(t, terminal.Await("Choose a model", "logistic-harvest"))
	terminal.Type("refuge-c" + termtest.Enter)
	check(t, terminal.Await("stable focus", "Spirals in to coexistence. Hopf at h = 0.1277."))
	terminal.Type(strings.Repeat(termtest.Right, 15) + termtest.Down + shiftLeft)
	check(t, terminal.Await("0.13 ", "0.15 ", "unstable node"))
	check(t, terminal.Resize(50, 12))
	check(t, terminal.Await("too small"))
	check(t, terminal.Resize(140, 45))
	check(t, terminal.Await("nullcline  refuge-constant/focus *"))
	terminal.Type("q")
	const reopening = "nullcline refuge-constant/focus --set h=0.13,d=0.15"
	if status := terminal.Wait(); status != 0 || !strings.Contains(terminal.Screen(), reopening) {
		t.Errorf("status %d:\n%s", status, terminal.Screen())
	}
	wantRestored(t, terminal)
}

func TestTerminals(t *testing.T) {
	nonASCII := regexp.MustCompile(`[^\x00-\x7f]`)
	colour := regexp.MustCompile(`\x1b\[(\d+;)*(3[0-8]|9[0-7]|4[0-8])[;m]`)
	richColour := regexp.MustCompile(`[34]8[;:][25][;:]`)
	for name, c := range map[string]struct {
		environ   []string
		flag      string
		forbidden []*regexp.Regexp
	}{
		"xterm-256color": {},
		"tmux":           {environ: []string{"TERM=tmux-256color"}},
		"screen":         {environ: []string{"TERM=screen"}},
		"16 colours":     {environ: []string{"TERM=xterm", "COLORTERM="}, forbidden: []*regexp.Regexp{richColour}},
		"linux": {
			environ:   []string{"TERM=linux", "COLORTERM="},
			forbidden: []*regexp.Regexp{nonASCII, richColour},
		},
		"vt100": {
			environ:   []string{"TERM=vt100", "COLORTERM="},
			forbidden: []*regexp.Regexp{nonASCII, colour},
		},
		"LANG=C":   {environ: []string{"LANG=C"}, forbidden: []*regexp.Regexp{nonASCII}},
		"NO_COLOR": {environ: []string{"NO_COLOR=1"}, forbidden: []*regexp.Regexp{colour}},
		"--ascii":  {flag: "--ascii", forbidden: []*regexp.Regexp{nonASCII}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			arguments := strings.Fields("refuge-constant/focus " + c.flag)
			terminal := start(t, termtest.Options{Environ: c.environ, Mute: true}, binary, arguments...)
			for _, step := range []struct{ keys, shows string }{
				{"", "stable focus"}, {"2", "0.127743"}, {"3", "collapse"}, {"4", "differs"},
				{"?", "Keys"}, {" xm", "Presets"},
			} {
				terminal.Type(step.keys)
				check(t, terminal.Await(step.shows))
			}
			terminal.Type(controlC)
			if status := terminal.Wait(); status != 0 {
				t.Errorf("status %d", status)
			}
			for _, pattern := range c.forbidden {
				if found := pattern.FindString(terminal.Raw()); found != "" {
					t.Errorf("it wrote %q", found)
				}
			}
			wantRestored(t, terminal)
		})
	}
}

func TestSignalsRestoreTheTerminal(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGINT} {
		terminal := start(t, termtest.Options{}, binary, "crime-effort/dataset1", "--view", "regimes")
		check(t, terminal.Until(func(screen string) bool { return strings.Contains(screen, "Cursor") }))
		check(t, terminal.Command.Process.Signal(signal))
		if status := terminal.Wait(); status != 0 || !strings.Contains(terminal.Screen(), "To reopen") {
			t.Errorf("%v: status %d:\n%s", signal, status, terminal.Screen())
		}
		wantRestored(t, terminal)
	}
}

func TestSuspendAndResume(t *testing.T) {
	shell := start(t, termtest.Options{Environ: []string{"PS1=ready> "}}, "sh", "-i")
	shell.Type(binary + " refuge-constant/focus\r")
	check(t, shell.Await("stable focus"))
	shell.Type(controlZ)
	check(t, shell.Until(func(screen string) bool { return strings.Count(screen, "ready>") == 2 }))
	wantRestored(t, shell)
	shell.Type("fg\r")
	check(t, shell.Await("stable focus"))
	shell.Type("]")
	check(t, shell.Await("heteroclinic"))
	shell.Type("q")
	check(t, shell.Await("To reopen"))
}

func TestSimulateEndsQuietlyOnAClosedPipe(t *testing.T) {
	command := exec.Command(binary, "simulate", "crime-effort/limit-cycle", "--time", "1e6", "--samples", "100000000")
	var errors bytes.Buffer
	command.Stderr = &errors
	output, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	header, _ := bufio.NewReader(output).ReadString('\n')
	check(t, output.Close())
	_ = command.Wait() // SIGPIPE ends it, as it ends any filter
	if header != "t,V1,V2,y\n" || errors.Len() > 0 {
		t.Errorf("header %q, errors %q", header, errors.String())
	}
}
