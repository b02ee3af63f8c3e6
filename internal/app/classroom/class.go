// Package classroom holds what the explorers of one server share: the teacher's lesson, and turns
// at the processor.
package classroom

import (
	"context"
	"fmt"
	"image"
	"slices"
	"sync"
	"time"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Visit is one visitor's connection, as their explorer sees it.
type Visit struct {
	Size    image.Point
	Resizes <-chan image.Point
	// IdleLimit ends the visit after that long without a key or a move of the teacher's.
	IdleLimit time.Duration
	// Turns ration the explorers' background work. Commands have their own, so a long one holds no explorer up.
	Turns, Commands *Turns
	// Class is nil unless a teacher presents.
	Class *Class
}

// IdleError says why an idle visit was ended.
func (v *Visit) IdleError() error {
	return fmt.Errorf("closed after %v idle; connect again to go on", v.IdleLimit)
}

// Lesson is what the teacher sees.
type Lesson struct {
	Scene                  scene.Scene
	Slider, Pane, TourStep int
	Focus                  []float64
	Cursor                 compose.Cursor
}

// Equal reports whether two lessons look the same.
func (l Lesson) Equal(other Lesson) bool {
	sameSelection := l.Slider == other.Slider && l.Pane == other.Pane && l.TourStep == other.TourStep
	return sameSelection && l.Cursor == other.Cursor && l.Scene.Equal(other.Scene) && slices.Equal(l.Focus, other.Focus)
}

// Class passes the teacher's lesson on. A slow visitor skips to the latest, and holds no one up.
type Class struct {
	lock      sync.Mutex
	lesson    Lesson
	followers int
	// Each channel is closed, and replaced, when its subject changes.
	lessonChanged, followersChanged chan struct{}
}

// NewClass returns a class without a lesson.
func NewClass() *Class {
	return &Class{lessonChanged: make(chan struct{}), followersChanged: make(chan struct{})}
}

func announce(changed *chan struct{}) {
	close(*changed)
	*changed = make(chan struct{})
}

// watch calls deliver with the result of read, and again after each change, until ctx ends.
func watch[T any](ctx context.Context, c *Class, read func() (T, chan struct{}), deliver func(T)) {
	for ctx.Err() == nil {
		c.lock.Lock()
		value, changed := read()
		c.lock.Unlock()
		deliver(value)
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}

// Publish shows a lesson to the followers. They learn nothing of where the teacher's file lies.
func (c *Class) Publish(lesson Lesson) {
	if lesson.Scene.Path != "" {
		lesson.Scene.Path = ""
		lesson.Scene.Target = lesson.Scene.Model.Name
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	c.lesson = lesson
	announce(&c.lessonChanged)
}

// WatchFollowers reports the number of followers until ctx ends.
func (c *Class) WatchFollowers(ctx context.Context, deliver func(int)) {
	watch(ctx, c, func() (int, chan struct{}) { return c.followers, c.followersChanged }, deliver)
}

// Seat is one visitor's place in the class.
type Seat struct {
	class           *Class
	following, left bool
}

// Join takes a seat, which Attend gives up when it returns.
func (c *Class) Join(following bool) *Seat {
	s := &Seat{class: c}
	s.Follow(following)
	return s
}

// Follow sets whether the seat counts as following.
func (s *Seat) Follow(following bool) { s.update(func() { s.following = following && !s.left }) }

func (s *Seat) update(change func()) {
	c := s.class
	c.lock.Lock()
	defer c.lock.Unlock()
	if s.following {
		c.followers--
	}
	change()
	if s.following {
		c.followers++
	}
	announce(&c.followersChanged)
}

// Attend reports each lesson until ctx ends.
func (s *Seat) Attend(ctx context.Context, deliver func(Lesson)) {
	defer s.update(func() {
		s.following = false
		s.left = true
	})
	watch(ctx, s.class, func() (Lesson, chan struct{}) { return s.class.lesson, s.class.lessonChanged }, deliver)
}
