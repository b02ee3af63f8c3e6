//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/nullcline/nullcline/internal/dev/termtest"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

// server is nullcline serve on a free port of 127.0.0.1.
type server struct {
	*termtest.Terminal
	folder, port string
}

func serve(t testing.TB, folder string, arguments ...string) server {
	t.Helper()
	options := termtest.Options{Dir: folder, Environ: []string{"HOME=" + folder}}
	arguments = append([]string{"serve", "--listen", "127.0.0.1:0"}, arguments...)
	s := server{Terminal: start(t, options, binary, arguments...), folder: folder}
	invitation := regexp.MustCompile(`ssh -t -p (\d+) 127\.0\.0\.1`)
	check(t, s.Until(func(string) bool { return invitation.MatchString(s.Raw()) }))
	s.port = invitation.FindStringSubmatch(s.Raw())[1]
	return s
}

func (s server) dial(t testing.TB, methods ...ssh.AuthMethod) (*ssh.Client, error) {
	t.Helper()
	config := &ssh.ClientConfig{User: "student", Auth: methods, HostKeyCallback: ssh.InsecureIgnoreHostKey()}
	client, err := ssh.Dial("tcp", net.JoinHostPort("127.0.0.1", s.port), config)
	if err == nil {
		t.Cleanup(func() { _ = client.Close() })
	}
	return client, err
}

func (s server) session(t testing.TB) *ssh.Session {
	t.Helper()
	client, err := s.dial(t)
	check(t, err)
	session, err := client.NewSession()
	check(t, err)
	return session
}

func (s server) run(t testing.TB, command string) (status int, output string) {
	t.Helper()
	data, err := s.session(t).CombinedOutput(command)
	if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
		status = exit.ExitStatus()
	}
	return status, string(data)
}

// openSSH returns the arguments with which ssh reaches the server as the student.
func (s server) openSSH(arguments ...string) []string { return s.openSSHAs("student", arguments...) }

func (s server) openSSHAs(keyName string, arguments ...string) []string {
	return append([]string{
		"-F", "none", "-p", s.port, "-o", "StrictHostKeyChecking=no",
		"-o", "UserKnownHostsFile=" + filepath.Join(s.folder, "known"),
		"-o", "BatchMode=yes", "-o", "IdentitiesOnly=yes", "-o", "IdentityAgent=none", "-o", "LogLevel=ERROR",
		"-i", filepath.Join(s.folder, keyName),
	}, arguments...)
}

func write(t testing.TB, path, contents string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	check(t, os.WriteFile(path, []byte(contents), 0o600))
}

func TestAVisitorGetsModelsAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "class", "lesson.ode"), "x'=7-x")
	write(t, filepath.Join(folder, "private.ode"), "x'=1-x")
	check(t, os.Symlink("../private.ode", filepath.Join(folder, "class", "link.ode")))
	s := serve(t, folder, "--models", "class", "--work-limit", "3s")
	for command, want := range map[string]string{
		"analyze refuge-constant/focus":           "stable focus",
		"analyze lesson":                          "x = 7",
		"simulate lesson --samples 2 --time 1e-9": "t,x\n0,0\n",
		"list":                   "lesson",
		"":                       "ssh -t",
		"analyze private.ode":    "opens no files",
		"analyze ../private.ode": "opens no files",
		"analyze link":           "unknown model",
		"analyze " + filepath.Join(folder, "private.ode"): "opens no files",
		"export lesson -o stolen.csv":                     "nullcline: ",
		"serve":                                           "not available",
		"regimes switching-harvest --vary c1 --vary c2 --grid 500x500": "work limit",
	} {
		if _, output := s.run(t, command); !strings.Contains(output, want) {
			t.Errorf("%q: got %q, want %q", command, output, want)
		}
	}
	if status, _ := s.run(t, "analyze nothing"); status != 2 {
		t.Errorf("status %d for a wrong call", status)
	}
	if _, err := os.Stat(filepath.Join(folder, "stolen.csv")); err == nil {
		t.Error("a visitor wrote a file")
	}
	wantNoTunnels(t, s)
	wantPrivateHostKey(t, folder)
}

func wantNoTunnels(t *testing.T, s server) {
	t.Helper()
	client, err := s.dial(t)
	check(t, err)
	if _, err := client.Dial("tcp", net.JoinHostPort("127.0.0.1", s.port)); err == nil {
		t.Error("local forwarding was allowed")
	}
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("remote forwarding was allowed")
	}
	if s.session(t).RequestSubsystem("sftp") == nil {
		t.Error("a subsystem was allowed")
	}
}

func wantPrivateHostKey(t *testing.T, home string) {
	t.Helper()
	key := filepath.Join(home, ".config", "nullcline", "host_ed25519")
	// macOS keeps it in Library/Application Support.
	if deeper, _ := filepath.Glob(filepath.Join(home, "*", "*", "nullcline", "host_ed25519")); deeper != nil {
		key = deeper[0]
	}
	if info, err := os.Stat(key); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("host key: %v, %v", info, err)
	}
}

func TestPassword(t *testing.T) {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "password"), "lynx\r\n")
	s := serve(t, folder, "--password-file", "password")
	_, err := s.dial(t, ssh.Password("lynx"))
	check(t, err)
	const allowedFailures = 60
	for try := range allowedFailures + 1 {
		password := "hare"
		if try == allowedFailures {
			password = "lynx" // right, but too late
		}
		if _, err := s.dial(t, ssh.Password(password)); err == nil {
			t.Fatalf("try %d got in", try)
		}
	}
}

// visit opens an explorer and returns its output, once that holds the first frame.
func (s server) visit(t testing.TB, target string) io.Reader {
	t.Helper()
	session := s.session(t)
	check(t, session.RequestPty("xterm-256color", 24, 80, nil))
	_, err := session.StdinPipe() // keeps the input open
	check(t, err)
	output, err := session.StdoutPipe()
	check(t, err)
	check(t, session.Start(target))
	var seen []byte
	buffer := make([]byte, 4096)
	for !bytes.Contains(seen, []byte("Parameters")) {
		n, err := output.Read(buffer)
		check(t, err)
		seen = append(seen, buffer[:n]...)
	}
	return output
}

func TestLimitsExplainThemselves(t *testing.T) {
	full := serve(t, t.TempDir(), "--max-visitors", "1")
	full.visit(t, "lotka-volterra")
	if status, output := full.run(t, "list"); status != 1 || !strings.Contains(output, "the server is full") {
		t.Errorf("status %d: %q", status, output)
	}
	output := serve(t, t.TempDir(), "--idle-timeout", "2s").visit(t, "lotka-volterra")
	if rest, _ := io.ReadAll(output); !bytes.Contains(rest, []byte("idle")) {
		t.Errorf("got %q", rest)
	}
}

func TestAStalledVisitorHoldsNoOneUp(t *testing.T) {
	s := serve(t, t.TempDir())
	for range 6 {
		session := s.session(t)
		_, err := session.StdoutPipe() // never read
		check(t, err)
		check(t, session.Start("simulate lotka-volterra --samples 5000000"))
	}
	if status, output := s.run(t, "analyze lotka-volterra"); status != 0 {
		t.Errorf("status %d: %s", status, output)
	}
	check(t, s.Command.Process.Signal(syscall.SIGTERM))
	if status := s.Wait(); status != 0 {
		t.Errorf("status %d", status)
	}
}

func TestAClassWithOpenSSH(t *testing.T) {
	xpptest.Need(t, "ssh")
	folder := t.TempDir()
	for _, name := range []string{"student", "stranger"} {
		check(t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(folder, name)).Run())
	}
	teacher := serve(t, folder, "--present", "refuge-constant/focus", "--authorized-keys", "student.pub")
	simulate := teacher.openSSH("127.0.0.1", "simulate", "lotka-volterra", "--samples", "2")
	csv, err := exec.Command("ssh", simulate...).Output()
	if err != nil || !strings.HasPrefix(string(csv), "t,x,y\n0,4,2\n40,") {
		t.Errorf("got %q, %v", csv, err)
	}
	if exec.Command("ssh", teacher.openSSHAs("stranger", "127.0.0.1", "list")...).Run() == nil {
		t.Error("a stranger got in")
	}

	student := start(t, termtest.Options{Width: 120, Height: 40}, "ssh", teacher.openSSH("-t", "127.0.0.1")...)
	check(t, student.Await("refuge-constant/focus", "following the teacher"))
	teacher.Type("tt")
	check(t, teacher.Await("1 following"))
	check(t, student.Await("step 2 of 8", "stable node"))
	student.Type("l")
	check(t, teacher.Await("0 following"))
	check(t, student.Resize(80, 24))
	student.Type("fs")
	check(t, student.Await("ssh -t -p "+teacher.port+" 127.0.0.1 refuge-constant/node"))
	check(t, student.Until(func(string) bool { return strings.Contains(student.Raw(), "\x1b]52;c;") }))

	check(t, teacher.Command.Process.Signal(syscall.SIGTERM))
	if teacher.Wait() != 0 || student.Wait() != 0 || !strings.Contains(student.Screen(), "the server is closing") {
		t.Errorf("the student sees:\n%s", student.Screen())
	}
	wantRestored(t, student)
}
