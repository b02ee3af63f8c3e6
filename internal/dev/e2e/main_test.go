//go:build unix

package e2e

import (
	"fmt"
	"os"
	"testing"

	"github.com/nullcline/nullcline/internal/dev/termtest"
)

var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "nullcline")
	if err == nil {
		binary, err = termtest.Build(folder)
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	status := m.Run()
	_ = os.RemoveAll(folder)
	os.Exit(status)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, o termtest.Options, program string, arguments ...string) *termtest.Terminal {
	t.Helper()
	if o.Width == 0 {
		o.Width, o.Height = 80, 24
	}
	if o.Dir == "" {
		o.Dir = t.TempDir()
	}
	terminal, err := termtest.Start(o, program, arguments...)
	check(t, err)
	t.Cleanup(terminal.Close)
	return terminal
}
