package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLiveReload(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "mine.ode", "x'=a-b*x\npar a=1,b=1")
	d := open(t, "").shows("mine.ode").keys("enter").shows("Phase line").keys("enter '6' enter").shows("x 6")
	write(t, "mine.ode", "x'=a-b*x\npar b=2,a=1")
	d.shows("Reloaded", "x 3")
	write(t, "mine.ode", "x'=a-b*z\npar b=2,a=1")
	d.shows(`mine.ode:1:8: unknown name "z"`, "x 3")
	write(t, "mine.ode", "x(t+1)=a-x/2\npar a=1")
	d.shows("Cobweb", "x 4", "sink")
}

func TestSavingAsksBeforeOverwriting(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.csv", "precious")
	d := open(t, "refuge-constant/focus").keys("l s ctrl+u 'a.ode' tab enter").shows("a.csv exists").keys("n esc")
	if contents, _ := os.ReadFile("a.csv"); string(contents) != "precious" {
		t.Errorf("overwritten with %q", contents)
	}
	d.keys("s ctrl+u '"+filepath.Join("missing", "a.ode")+"' enter").shows("cannot write", "0.102")
	d.keys("s ctrl+u 'a.csv' enter").shows("exists").keys("y").shows("Saved a.csv")
	if contents, _ := os.ReadFile("a.csv"); !strings.HasPrefix(string(contents), "t,x,y\n0,0.6,0.2\n") {
		t.Errorf("saved %.40q", contents)
	}
}
