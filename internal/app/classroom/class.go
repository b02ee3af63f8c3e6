// Package classroom holds what the explorers of one server share: the teacher's lesson, and turns
// at the processor.
package classroom

import (
	"context"
	"fmt"
	"image"
	"reflect"
	"sync"
	"time"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// Visit is one visitor's connection, as their explorer sees it.
type Visit struct {
	Size    image.Point
	Resizes <-chan image.Point
	// IdleLimit ends the visit after that long without a key or a move of the teacher's.
	IdleLimit time.Duration
	// Commands ration the visitors' commands, apart from their explorers, which a long one would hold up.
	Commands *Turns
	// Deprecated: Turns has no effect, since the study schedules the explorers' work.
	Turns *Turns
	// Class is nil unless a teacher presents.
	Class *Class
}

// IdleError says why an idle visit was ended.
func (v *Visit) IdleError() error {
	return fmt.Errorf("closed after %v idle; connect again to go on", v.IdleLimit)
}

// Lesson is what the teacher sees.
type Lesson struct {
	Scene scene.Scene
	Selection
	// Run gives the teacher's axes, which depend on the way that the sliders have come. It may be nil.
	Run *compose.Run
	// Fit is the teacher's latest. It may be nil.
	Fit *compose.Fitted
}

// Selection is what a person has chosen that neither a file nor undo keeps.
type Selection struct {
	Slider, Pane, TourStep int
	Focus                  []float64
	Cursor                 compose.Cursor
	Precise                bool
	// PaperTab and Claim are the place in the Paper view.
	PaperTab, Claim int
}

// Equal reports whether two lessons look the same.
func (l Lesson) Equal(other Lesson) bool {
	sameResults := l.Run == other.Run && l.Fit == other.Fit
	return sameResults && l.Scene.Equal(other.Scene) && reflect.DeepEqual(l.Selection, other.Selection)
}

// Class passes the teacher's lesson on. A slow visitor skips to the latest, and holds no one up.
type Class struct {
	lock   sync.Mutex
	lesson Lesson
	// Of the students with an explorer, some are followers.
	students, followers int
	// models are those on offer to the students. It may be nil.
	models *catalog.Catalog
	// Each channel is closed, and replaced, when its subject changes.
	lessonChanged, followersChanged chan struct{}
}

// NewClass returns a class without a lesson.
func NewClass() *Class {
	return &Class{lessonChanged: make(chan struct{}), followersChanged: make(chan struct{})}
}

// OfferIn has each file or typed model that is presented offered in a catalog, so that a student can reopen it.
// It must come before any lesson.
func (c *Class) OfferIn(models *catalog.Catalog) { c.models = models }

// Students counts the visitors who have an explorer open.
func (c *Class) Students() int {
	c.lock.Lock()
	defer c.lock.Unlock()
	return c.students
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
	if lesson.Scene.Path != "" || lesson.Scene.Target == catalog.Typed {
		lesson.Scene.Path = ""
		lesson.Scene.Target = lesson.Scene.Model.Name
		if c.models != nil {
			lesson.Scene.Target = c.models.Offer(lesson.Scene.Model)
		}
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
	s.update(func() {
		c.students++
		s.following = following
	})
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

// framePerFollower is about what it costs to draw and send one follower's frame.
const framePerFollower = 4 * time.Millisecond

// FrameTime is how long it takes one core to show a frame to every follower.
func (c *Class) FrameTime() time.Duration {
	c.lock.Lock()
	defer c.lock.Unlock()
	return time.Duration(c.followers) * framePerFollower
}

// Attend reports each lesson until ctx ends.
func (s *Seat) Attend(ctx context.Context, deliver func(Lesson)) {
	defer s.update(func() {
		s.following = false
		s.left = true
		s.class.students--
	})
	watch(ctx, s.class, func() (Lesson, chan struct{}) { return s.class.lesson, s.class.lessonChanged }, deliver)
}
