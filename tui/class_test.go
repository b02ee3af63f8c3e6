package tui

import (
	"testing"

	"github.com/nullcline/nullcline/internal/app/classroom"
)

func TestFollowingTheTeacher(t *testing.T) {
	class := classroom.NewClass()
	teacher := open(t, "refuge-constant/focus", func(o *Options) { o.Teach = class }).shows("0 following")
	student := open(t, "", func(o *Options) { o.Visit = &classroom.Visit{Class: class} })
	student.shows("refuge-constant/focus", "following the teacher")
	teacher.shows("1 following").keys("L 2")
	student.shows("0.12 ", "Bifurcation diagram").keys("l").shows("f rejoins")
	teacher.shows("0 following").keys("p 1")
	student.shows("0.122", "refuge-constant/focus").keys("f").shows("refuge-constant/node", "Phase plane")
	student.keys("s").shows("Nothing is saved on the server")
	teacher.shows("1 following")
	student.close()
	teacher.shows("0 following")
}
