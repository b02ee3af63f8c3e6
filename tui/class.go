package tui

import (
	"fmt"
	"slices"

	"github.com/nullcline/nullcline/internal/app/classroom"
)

// class is the explorer's part in a lesson: as the teacher's, or as a follower's.
type class struct {
	lane
	seat *classroom.Seat
	// lesson is the last one published, or received.
	lesson    classroom.Lesson
	following bool
	followers int
}

func (m *model) joinClass() {
	switch c := &m.class; {
	case m.Teach != nil:
		lead := m.Teach
		m.start(&c.lane, func(j job) error {
			lead.WatchFollowers(j, func(count int) { j.post(func() { c.followers = count }) })
			return nil
		})
	case m.Visit != nil && m.Visit.Class != nil:
		// A visitor who names a model has come for that one.
		seat := m.Visit.Class.Join(m.scene.Model == nil)
		c.seat, c.following = seat, m.scene.Model == nil
		m.start(&c.lane, func(j job) error {
			seat.Attend(j, func(lesson classroom.Lesson) {
				j.post(func() {
					if c.lesson = lesson; c.following {
						m.follow()
					}
				})
			})
			return nil
		})
	}
}

func (m *model) publish() {
	if m.Teach == nil {
		return
	}
	now, last := classroom.Lesson{Scene: m.scene, Slider: m.slider, Pane: int(m.pane), TourStep: m.tour.step, Focus: m.focus, Ghosts: m.ghosts}, m.class.lesson
	if last.Scene.Model == nil || !now.Scene.Equal(last.Scene) || now.Slider != last.Slider || now.Pane != last.Pane || now.TourStep != last.TourStep ||
		!slices.Equal(now.Focus, last.Focus) || !slices.Equal(now.Ghosts, last.Ghosts) {
		m.class.lesson = now
		m.Teach.Publish(now)
	}
}

func (m *model) follow() {
	lesson := m.class.lesson
	if lesson.Scene.Model == nil {
		return
	}
	if m.scene.Model == nil {
		m.dialog = nil
	}
	m.stillHere()
	m.show(lesson.Scene)
	m.slider, m.pane, m.tour.step, m.focus, m.ghosts = lesson.Slider, pane(lesson.Pane), lesson.TourStep, lesson.Focus, lesson.Ghosts
}

func (m *model) goOwnWay() {
	if c := &m.class; c.following && !m.scene.Equal(c.lesson.Scene) {
		c.following = false
		c.seat.Follow(false)
	}
}

func (m *model) classBindings() []binding {
	c := &m.class
	if c.seat == nil {
		return nil
	}
	return []binding{bind("f", "follow the teacher", "", func() {
		c.following = true
		c.seat.Follow(true)
		m.follow()
	}, "f")}
}

func (m *model) classNote() string {
	switch c := &m.class; {
	case m.Teach != nil:
		return fmt.Sprint(c.followers, " following")
	case c.following:
		return "following the teacher"
	case c.seat != nil:
		return "f rejoins the teacher"
	}
	return ""
}
