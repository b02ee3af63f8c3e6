package tui

import (
	"fmt"
	"time"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// class is the explorer's part in a lesson: as the teacher's, or as a follower's.
type class struct {
	*explorer
	worker worker
	seat   *classroom.Seat
	// lesson is the last one published, or received.
	lesson    classroom.Lesson
	following bool
	followers int
}

func (c *class) join() {
	switch {
	case c.Teach != nil:
		c.countFollowers(c.Teach)
	case c.Visit != nil && c.Visit.Class != nil:
		c.attend(c.Visit.Class)
	}
}

// classFrameTime is how long a frame for every follower takes. It is zero outside a class.
func (s *session) classFrameTime() time.Duration {
	switch {
	case s.Teach != nil:
		return s.Teach.FrameTime()
	case s.Visit != nil && s.Visit.Class != nil:
		return s.Visit.Class.FrameTime()
	}
	return 0
}

func (c *class) countFollowers(led *classroom.Class) {
	c.start(&c.worker, func(j job) error {
		led.WatchFollowers(j, func(count int) { j.post(func() { c.followers = count }) })
		return nil
	})
}

func (c *class) attend(attended *classroom.Class) {
	c.following = c.scene.Model == nil // a visitor who names a model has come for that one
	seat := attended.Join(c.following)
	c.seat = seat
	c.start(&c.worker, func(j job) error {
		seat.Attend(j, func(lesson classroom.Lesson) { j.post(func() { c.receive(lesson) }) })
		return nil
	})
}

func (c *class) publish() {
	if c.Teach == nil {
		return
	}
	now := classroom.Lesson{Scene: c.scene, Run: c.run.latest(), Fit: c.fitted, Selection: classroom.Selection{
		Slider: c.slider, Pane: int(c.pane), TourStep: c.tourStep, Focus: c.focus, Cursor: c.cursor,
		Precise: c.precise, PaperTab: c.paperTab, Claim: c.claim,
	}}
	if !now.Equal(c.lesson) {
		c.lesson = now
		c.Teach.Publish(now)
	}
}

func (c *class) receive(lesson classroom.Lesson) {
	c.lesson = lesson
	if !c.following || lesson.Scene.Model == nil {
		return
	}
	if c.scene.Model == nil {
		c.dialog = nil
	}
	c.stillHere()
	c.show(lesson.Scene)
	c.selection = selection{
		slider: lesson.Slider, pane: pane(lesson.Pane), tourStep: lesson.TourStep,
		focus: lesson.Focus, cursor: lesson.Cursor,
		precise: lesson.Precise, paperTab: lesson.PaperTab, claim: lesson.Claim, fitted: lesson.Fit,
	}
	c.run.adoptAxes(lesson.Run)
}

// noticeChange lets a follower go their own way, once they have changed a value or the view, or begin to type.
func (c *class) noticeChange(before scene.Scene) {
	changed := !c.scene.SameBut(before) || c.scene.View != before.View
	departed := changed && !c.scene.Equal(c.lesson.Scene)
	if c.following && (departed || c.typing) {
		c.setFollowing(false)
	}
}

func (c *class) setFollowing(following bool) {
	c.following = following
	c.seat.Follow(following)
	c.receive(c.lesson)
}

func (c *class) bindings() []binding {
	if c.seat == nil {
		return nil
	}
	return []binding{bind("f", "follow the teacher", "", c.rejoin, "f")}
}

func (c *class) rejoin() {
	if c.lesson.Scene.Model == nil && c.draft.unsaved() {
		c.inform("The teacher is showing no model yet.")
		return
	}
	c.leaveDraft("Drop it, and follow the teacher?", func() {
		c.dropDraft()
		c.setFollowing(true)
	})
}

func (c *class) note() string {
	switch {
	case c.Teach != nil:
		return fmt.Sprint(c.followers, " following")
	case c.following:
		return "following the teacher"
	case c.seat != nil:
		return "f rejoins the teacher"
	}
	return ""
}
