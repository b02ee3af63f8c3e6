package tui

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
)

// lesson is a teacher's explorer, and what a student needs to join it.
type lesson struct {
	teacher driver
	class   *classroom.Class
	models  *catalog.Catalog
	study   *study.Study
}

func present(t *testing.T, target string) lesson {
	l := lesson{class: classroom.NewClass(), models: catalog.Sealed(""), study: study.NewShared(1, time.Minute)}
	l.class.OfferIn(l.models)
	l.teacher = open(t, target, func(o *Options) {
		o.Teach = l.class
		o.Study = l.study
	})
	return l
}

func (l lesson) join(t *testing.T) driver {
	return open(t, "", func(o *Options) {
		o.Visit = &classroom.Visit{Class: l.class}
		o.Catalog = l.models
		o.Study = l.study
	}).shows("following the teacher")
}

func TestFollowingTheTeacher(t *testing.T) {
	l := present(t, "refuge-constant/focus")
	teacher := l.teacher.shows("0 following")
	student := l.join(t).shows("refuge-constant/focus")
	teacher.shows("1 following").keys("L 2")
	student.shows("0.12 ", "Bifurcation diagram").keys("l").shows("f rejoins")
	teacher.shows("0 following").keys("p 1")
	student.shows("0.122", "refuge-constant/focus").keys("f").shows("refuge-constant/node", "Phase plane")
	student.keys("s").shows("Nothing is saved on the server")
	teacher.shows("1 following")
	student.close()
	teacher.shows("0 following")
}

// panes is the screen without its footer, which differs between teacher and student.
func (d driver) panes() string {
	lines := strings.Split(d.screen(), "\n")
	return strings.Join(lines[:len(lines)-footerHeight], "\n")
}

func TestAFollowerSeesAllThatTheTeacherSees(t *testing.T) {
	l := present(t, "rosenzweig-macarthur/cycle")
	// The axes and the window now depend on a way that the student has not come.
	l.teacher.shows().keys("L L").shows().keys("H H").shows()
	student := l.join(t)
	for _, keys := range []string{"", "space right", "+ > ) ) )", "n v up + v", "3 w", "4 l j j"} {
		l.teacher.keys(keys).quiet()
		student.until("the teacher's screen after "+keys, func() bool { return student.panes() == l.teacher.panes() })
	}
}

func TestAFollowerSeesTheRunPlayed(t *testing.T) {
	l := present(t, "refuge-constant/focus")
	student := l.join(t)
	l.teacher.shows().keys("g").until("the cursor moving", func() bool { return l.teacher.cursor.Time > 0 })
	student.until("the cursor", func() bool { return student.cursor == l.teacher.cursor })
	student.shows("◆", "following the teacher")
}

func TestATeacherIsAskedBeforeLeavingAClass(t *testing.T) {
	l := present(t, "refuge-constant/focus")
	student := l.join(t)
	for _, keys := range []string{"q", "? q", "m q", "ctrl+c", "ctrl+z"} {
		l.teacher.shows().keys(keys).shows("1 student is connected.", "y/n").keys("n esc")
		if l.teacher.ctx.Err() != nil {
			t.Fatalf("%q ended the class", keys)
		}
	}
	if l.teacher.keys("ctrl+c ctrl+c").ctx.Err() == nil {
		t.Error("a second Ctrl-C did not quit")
	}
	student.close()
	if alone := present(t, "refuge-constant").teacher.keys("q"); alone.ctx.Err() == nil {
		t.Error("a teacher without students was asked")
	}
}

func TestALongStatusLeavesTheCountOfFollowers(t *testing.T) {
	teacher := present(t, "refuge-constant/focus").teacher.shows()
	teacher.inform(strings.Repeat("A very long status. ", 20))
	teacher.shows("0 following")
}

func TestAStudentCanReopenThePresentedFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, want := range map[string]string{
		"lesson.ode": "lesson", "lotka-volterra.ode": "presented-lotka-volterra",
		"week 3.1.ode": "week-3-1", "orbit.ode": "presented-orbit",
	} {
		write(t, file, "x'=mine-x\npar mine=1")
		l := present(t, file)
		student := l.join(t)
		student.wantCommand(want)
		write(t, file, "x'=edited-x\npar edited=1")
		l.teacher.shows("Reloaded")
		if s, err := l.models.Open(want); err != nil || s.Model.Parameters[0].Name != "edited" || s.Path != "" {
			t.Errorf("%s reopens as %+v, with the error %v", file, s.Model, err)
		}
	}
}

func TestALargeClassIsPacedButAKeyIsAnsweredAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := present(t, "refuge-constant/focus")
		for range 99 {
			l.class.Join(true)
		}
		student := l.join(t).quiet()
		begin, frames, last := time.Now(), 0, student.screen()
		l.teacher.quiet().keys("g")
		player := &l.teacher.shown().(*exploreView).series.player
		go l.teacher.until("the end of the run", func() bool { return !player.busy })
		student.until("five seconds", func() bool {
			if screen := student.screen(); screen != last {
				frames++
				last = screen
			}
			return time.Since(begin) > 5*time.Second
		})
		if frames < 5 || frames > 15 {
			t.Errorf("a class of 100 saw %d frames in five seconds", frames)
		}
		if screen := student.keys("?").screen(); !strings.Contains(screen, "Keys of this view") {
			t.Errorf("a key waited:\n%s", screen)
		}
		time.Sleep(time.Minute)
	})
}
