package tui

import "testing"

func TestPopulationsLastAcrossAReload(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "mine.ode", "x'=a-x\npar a=2\ninit x=1")
	asPopulations := func(o *Options) { o.Catalog = o.Catalog.AsPopulations() }
	d := open(t, "", asPopulations).shows("mine.ode").keys("enter").shows("x 2")
	write(t, "mine.ode", "x'=a-x\npar a=3\ninit x=1")
	d.shows("Reloaded", "x 3").wantCommand("mine.ode --populations")
	write(t, "mine.ode", "x'=a-x\npar a=4\ninit x=-1")
	d.shows("a population cannot be negative", "x 3")
}
