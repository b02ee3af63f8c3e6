package study

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func TestARequestDependsOnTheFilesOfTables(t *testing.T) {
	with := func(table string) request {
		read := func(string) ([]byte, error) { return []byte(table), nil }
		m, err := dynamics.ParseWithFiles("m.ode", []byte("x'=f(t)\ntable f f.tab"), read)
		if err != nil {
			t.Fatal(err)
		}
		return about(scene.New(m, "m", ""))
	}
	first, again, changed := with("2\n0\n1\n5\n6"), with("2\n0\n1\n5\n6"), with("2\n0\n1\n5\n7")
	if first != again || first == changed {
		t.Errorf("the same table shares results: %v; another does: %v", first == again, first == changed)
	}
}
