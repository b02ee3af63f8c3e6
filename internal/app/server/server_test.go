package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// handle does what a session's first argument says.
func handle(ctx context.Context, s Session) int {
	switch s.Arguments[0] {
	case "panic":
		panic("on purpose")
	case "echo":
		_, _ = io.Copy(s.Output, s.Input)
	case "stay":
		fmt.Fprintln(s.Output, "here")
		<-ctx.Done()
	case "sizes":
		fmt.Fprintln(s.Output, s.Environ, s.Size)
		for {
			select {
			case size := <-s.Resizes:
				fmt.Fprintln(s.Output, size)
			case <-ctx.Done():
				return 0
			}
		}
	default:
		fmt.Fprintf(s.Output, "%q", s.Arguments)
		return len(s.Arguments)
	}
	return 0
}

// running is a server on a free port of 127.0.0.1.
type running struct {
	*Server
	stop context.CancelFunc
}

func start(t *testing.T, config Config) running {
	t.Helper()
	config.Address = "127.0.0.1:0"
	config.HostKey = filepath.Join(t.TempDir(), "key")
	config.Handle = handle
	s, err := Listen(config)
	check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- s.Serve(ctx) }()
	t.Cleanup(func() { check(t, <-served) })
	return running{Server: s, stop: stop}
}

func (r running) dial(t *testing.T, methods ...ssh.AuthMethod) (*ssh.Client, error) {
	t.Helper()
	key, err := loadHostKey(r.config.HostKey)
	check(t, err)
	config := &ssh.ClientConfig{User: "student", Auth: methods, HostKeyCallback: ssh.FixedHostKey(key.PublicKey())}
	client, err := ssh.Dial("tcp", r.Address().String(), config)
	if err == nil {
		t.Cleanup(func() { _ = client.Close() })
	}
	return client, err
}

// visitor is a session on a connection of its own.
type visitor struct {
	*ssh.Session
	t      *testing.T
	input  io.WriteCloser
	output *bufio.Reader
	errors strings.Builder
}

func (r running) connect(t *testing.T) *visitor {
	t.Helper()
	client, err := r.dial(t)
	check(t, err)
	session, err := client.NewSession()
	check(t, err)
	input, err := session.StdinPipe()
	check(t, err)
	output, err := session.StdoutPipe()
	check(t, err)
	v := &visitor{Session: session, t: t, input: input, output: bufio.NewReader(output)}
	session.Stderr = &v.errors
	return v
}

func (r running) visit(t *testing.T, command string) *visitor {
	t.Helper()
	v := r.connect(t)
	check(t, v.Start(command))
	return v
}

func (v *visitor) readLine() string {
	v.t.Helper()
	line, err := v.output.ReadString('\n')
	check(v.t, err)
	return strings.TrimSpace(line)
}

func (v *visitor) expectLine(want string) {
	v.t.Helper()
	if got := v.readLine(); got != want {
		v.t.Fatalf("got %q, want %q", got, want)
	}
}

func (v *visitor) expectEcho(line string) {
	v.t.Helper()
	fmt.Fprintln(v.input, line)
	v.expectLine(line)
}

// ending is a session's exit status, the rest of its output, and its errors.
type ending struct {
	status         int
	output, errors string
}

func (v *visitor) expectEnding(want ending) {
	v.t.Helper()
	output, err := io.ReadAll(v.output)
	check(v.t, err)
	got := ending{output: string(output)}
	err = v.Wait()
	if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
		got.status = exit.ExitStatus()
	} else {
		check(v.t, err)
	}
	got.errors = v.errors.String()
	if got != want {
		v.t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestASessionCarriesArgumentsAndStatus(t *testing.T) {
	s := start(t, Config{MaxVisitors: 1})
	s.visit(t, "analyze 'my pond' --json").expectEnding(ending{status: 3, output: `["analyze" "my pond" "--json"]`})
}

func TestAPanicEndsOneVisitAndNoOther(t *testing.T) {
	// With room for two, the later visitors get in only if a panic gives its place up.
	s := start(t, Config{MaxVisitors: 2})
	bystander := s.visit(t, "echo")
	bystander.expectEcho("before")
	told := ending{status: 1, errors: "nullcline: internal error, please report it: on purpose\n"}
	s.visit(t, "panic").expectEnding(told)
	s.visit(t, "panic").expectEnding(told)
	bystander.expectEcho("after")
	s.visit(t, "list all").expectEnding(ending{status: 2, output: `["list" "all"]`})
}

func TestAFullServerSaysSo(t *testing.T) {
	s := start(t, Config{MaxVisitors: 1})
	first := s.visit(t, "echo")
	first.expectEcho("in")
	const full = "nullcline: the server is full, with its limit of 1 visitors; try again later\n"
	s.visit(t, "echo").expectEnding(ending{status: 1, errors: full})
	check(t, first.input.Close())
	first.expectEnding(ending{})
	s.visit(t, "echo").expectEcho("in at last")
}

func TestClosingTellsTheVisitors(t *testing.T) {
	s := start(t, Config{MaxVisitors: 1})
	v := s.visit(t, "stay")
	v.expectLine("here")
	s.stop()
	v.expectEnding(ending{errors: "nullcline: the server is closing\n"})
}

func TestTerminalSizesArriveBounded(t *testing.T) {
	v := start(t, Config{MaxVisitors: 1}).connect(t)
	check(t, v.RequestPty("vt100", 30, 90, nil))
	check(t, v.Start("sizes"))
	v.expectLine("[TERM=vt100] (90,30)")
	v.expectLine("(90,30)")
	check(t, v.WindowChange(9000, 9000))
	v.expectLine("(500,200)")
}

func TestSessionsOnOneConnectionAreBounded(t *testing.T) {
	client, err := start(t, Config{MaxVisitors: 1}).dial(t)
	check(t, err)
	for range sessionsPerConnection {
		_, err := client.NewSession()
		check(t, err)
	}
	if _, err := client.NewSession(); err == nil || !strings.Contains(err.Error(), "too many sessions") {
		t.Errorf("got %v", err)
	}
}

func TestOnlySessionsAreServed(t *testing.T) {
	s := start(t, Config{MaxVisitors: 1})
	client, err := s.dial(t)
	check(t, err)
	if _, err := client.Dial("tcp", s.Address().String()); err == nil {
		t.Error("local forwarding was allowed")
	}
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("remote forwarding was allowed")
	}
	if s.connect(t).RequestSubsystem("sftp") == nil {
		t.Error("sftp was allowed")
	}
}
