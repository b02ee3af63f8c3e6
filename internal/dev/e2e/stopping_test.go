//go:build unix

package e2e

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/nullcline/nullcline/internal/dev/termtest"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

const (
	endlessRows = "simulate lotka-volterra --samples 1000000000"
	endlessMap  = "regimes switching-harvest --vary c1 --vary c2 --grid 500x500 --precise"
	// longReport writes several times what a pipe holds.
	longReport  = "orbit refuge-constant/focus --vary h=0:0.01 --samples 2000 --json"
	interrupted = "nullcline: interrupted"
	// hangLimit only ends a test that has failed.
	hangLimit = 30 * time.Second
	// pipeFilling is ample for a command to fill a pipe. If it has not, the test is merely easier.
	pipeFilling = 200 * time.Millisecond
)

func boundedCommand(t *testing.T, program string, arguments ...string) *exec.Cmd {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, program, arguments...)
}

func awaitOutput(t *testing.T, output io.Reader) {
	t.Helper()
	_, err := io.ReadFull(output, make([]byte, 1))
	check(t, err)
}

func TestCtrlCStopsACommandThatNobodyReads(t *testing.T) {
	for _, line := range []string{endlessRows, longReport} {
		command := boundedCommand(t, binary, strings.Fields(line)...)
		var message bytes.Buffer
		command.Stderr = &message
		output, err := command.StdoutPipe()
		check(t, err)
		check(t, command.Start())
		awaitOutput(t, output)
		time.Sleep(pipeFilling)
		check(t, command.Process.Signal(os.Interrupt))
		_ = command.Wait() // the status is checked
		if command.ProcessState.ExitCode() != 1 || message.String() != interrupted+"\n" {
			t.Errorf("%s: %v, %q", line, command.ProcessState, &message)
		}
	}
}

func TestCtrlCLeavesWholeRows(t *testing.T) {
	command := boundedCommand(t, binary, strings.Fields(endlessRows)...)
	output, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	awaitOutput(t, output)
	check(t, command.Process.Signal(os.Interrupt))
	rows, _ := io.ReadAll(output)
	_ = command.Wait() // the status is checked
	if command.ProcessState.ExitCode() != 1 || !bytes.HasSuffix(rows, []byte("\n")) {
		t.Errorf("%v after %q", command.ProcessState, rows[max(0, len(rows)-80):])
	}
}

func TestCtrlCUnderOpenSSH(t *testing.T) {
	xpptest.Need(t, "ssh")
	s := serve(t, t.TempDir(), "--work-limit", "1h")
	for line, started := range map[string]string{endlessMap: "computing", "refuge-constant/focus": "Equilibria"} {
		student := start(t, termtest.Options{}, "ssh", s.openSSH("-t", "127.0.0.1", line)...)
		check(t, student.Until(func(screen string) bool { return strings.Contains(screen, started) }))
		student.Type("\x03")
		want, wantStatus := interrupted, 1
		if line != endlessMap { // the explorer takes the key itself
			want, wantStatus = "To reopen", 0
		}
		check(t, student.Until(func(screen string) bool { return strings.Contains(screen, want) }))
		if status := student.Wait(); status != wantStatus {
			t.Errorf("%s: status %d", line, status)
		}
	}

	command := boundedCommand(t, "ssh", s.openSSH("-tt", "127.0.0.1", endlessRows)...)
	keys, err := command.StdinPipe()
	check(t, err)
	output, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	awaitOutput(t, output)
	_, err = io.WriteString(keys, "other keys\x03")
	check(t, err)
	rest, _ := io.ReadAll(output)
	_ = command.Wait() // the status is checked
	if command.ProcessState.ExitCode() != 1 || !bytes.HasSuffix(rest, []byte("\n"+interrupted+"\r\n")) {
		t.Errorf("%v after %q", command.ProcessState, rest[max(0, len(rest)-80):])
	}
}

func TestWithoutATerminalInputIsNoKey(t *testing.T) {
	session := serve(t, t.TempDir()).session(t)
	session.Stdin = strings.NewReader("\x03")
	rows, err := session.Output("simulate lotka-volterra --samples 50000")
	if count := bytes.Count(rows, []byte("\n")); err != nil || count != 50001 {
		t.Errorf("%d lines, %v", count, err)
	}
}

func TestASignalRequestStopsACommand(t *testing.T) {
	s := serve(t, t.TempDir(), "--work-limit", "1h")
	for _, signal := range []ssh.Signal{ssh.SIGINT, ssh.SIGTERM} {
		session := s.session(t)
		var message bytes.Buffer
		session.Stderr = &message
		output, err := session.StdoutPipe()
		check(t, err)
		check(t, session.Start(endlessRows))
		defer time.AfterFunc(hangLimit, func() { _ = session.Close() }).Stop()
		awaitOutput(t, output)
		check(t, session.Signal(signal))
		_, _ = io.Copy(io.Discard, output)
		exit, ok := errors.AsType[*ssh.ExitError](session.Wait())
		if !ok || exit.ExitStatus() != 1 || message.String() != interrupted+"\n" {
			t.Errorf("%s: %v, %q", signal, exit, &message)
		}
	}
}

func TestTheWorkLimitIsForWorkAlone(t *testing.T) {
	xpptest.Need(t, "ssh")
	const limit = time.Second
	s := serve(t, t.TempDir(), "--work-limit", limit.String())

	// These rows are a tenth of the limit's work, and twice what SSH buffers.
	slow := boundedCommand(t, "ssh", s.openSSH("127.0.0.1", "simulate lotka-volterra --samples 100000")...)
	output, err := slow.StdoutPipe()
	check(t, err)
	check(t, slow.Start())
	awaitOutput(t, output)

	// Meanwhile, which outlasts the limit, a fast reader meets it.
	fast := boundedCommand(t, "ssh", s.openSSH("127.0.0.1", endlessRows)...)
	var message bytes.Buffer
	fast.Stderr = &message
	_ = fast.Run() // the status is checked
	if fast.ProcessState.ExitCode() != 1 || !strings.Contains(message.String(), "work limit of 1s") {
		t.Errorf("the fast reader: %v, %q", fast.ProcessState, &message)
	}

	rows, _ := io.ReadAll(output)
	if count := bytes.Count(rows, []byte("\n")); slow.Wait() != nil || count != 100001 {
		t.Errorf("the slow reader: %v after %d lines", slow.ProcessState, count)
	}
}
