package tui

import (
	"time"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

// frame is the last picture drawn.
type frame struct {
	// drawn is false until there is one of the terminal's size. text stays empty where a painter shows it.
	drawn bool
	text  string
	scene scene.Scene
	// While holder is busy, the last picture stays up. A quick result then appears with its values
	// in one frame, without a flash of the computing mark.
	holder worker
	// heldFor is the run that the picture was last held for, so that it is held only once.
	heldFor int
}

// longestHold is under the time in which a key's echo starts to feel late.
const longestHold = 25 * time.Millisecond

func (f *frame) shows(s scene.Scene) bool { return f.scene.Model == s.Model && f.scene.View == s.View }

// holdFor keeps a complete picture up while the next run is on its way.
func (f *frame) holdFor(run *liveRun) {
	if run.isFramedFor(run.scene) {
		f.holder.stop()
		return
	}
	complete := f.drawn && run.latest() != nil && f.scene.SameBut(run.latest().Scene)
	if complete && !f.holder.busy && f.heldFor != run.worker.serial {
		f.heldFor = run.worker.serial
		run.start(&f.holder, func(j job) error {
			sleep(j, longestHold)
			return nil
		})
	}
}

// pacer keeps a large class's frames from taking the processor from the teacher. A follower's frames lie
// at least as far apart as it takes to draw one for everybody, and an incomplete one first waits a few
// times as long for its results.
type pacer struct {
	holds bool
	timer worker
	// drawn is when the last frame was let through, and waiting since when the next has been held.
	drawn, waiting time.Time
	// due is when the timer ends.
	due time.Time
}

// incompleteWait, in frame times, leaves most of the processor to the work that the frame waits for.
const incompleteWait = 3

func (p *pacer) release() {
	p.timer.stop()
	p.holds = false
}

func (p *pacer) consider(all *jobs, frameTime time.Duration, incomplete bool) {
	now := time.Now()
	if !p.holds {
		p.waiting = now
	}
	due := p.drawn.Add(frameTime)
	if incomplete {
		due = p.waiting.Add(incompleteWait * frameTime)
	}
	if !now.Before(due) {
		p.release()
		p.drawn = now
		return
	}
	p.holds = true
	if p.timer.busy && due.Equal(p.due) {
		return
	}
	p.due = due
	all.start(&p.timer, func(j job) error {
		sleep(j, due.Sub(now))
		return nil
	})
}
