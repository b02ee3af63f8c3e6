package tui

import (
	"image"
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

const (
	// turnStep, in degrees, is small enough for the eye to follow, and meets the views along the axes.
	turnStep = 10
	// A drag across a small pane turns the space about half round. A row is as high as two columns are wide.
	degreesPerColumn, degreesPerRow = 5, 10
	spaceStates                     = 3
)

// toggleSpace adds or removes the depth. The state that points up stays the same.
func (p *phasePane) toggleSpace() {
	s := p.scene
	s.Frame = [2]dynamics.Range{}
	switch {
	case len(s.Model.States) < spaceStates:
		p.inform("Three dimensions need three states; this model has fewer.")
	case compose.InSpace(s):
		s.Y = s.Z
		s.Z = -1
		p.change(s)
	default:
		depth := otherState(s, 0)
		s.Z = s.Y
		s.Y = depth
		p.change(s)
		p.inform("v and the arrows turn the space, as does the mouse.")
		if s.Basins {
			p.inform("Basins are drawn in a plane; D goes back to it.")
		}
	}
}

// otherState returns the first state, from a given one on, that is not in the plane. It is -1 if there is none.
func otherState(s scene.Scene, from int) int {
	for i := from; i < len(s.Model.States); i++ {
		if i != s.X && i != s.Y {
			return i
		}
	}
	return -1
}

// nextTriple puts the next state upright, and after the last moves on to the next floor.
func nextTriple(s scene.Scene) scene.Scene {
	s.Z = otherState(s, s.Z+1)
	if s.Z < 0 {
		s = nextPair(s)
		s.Z = otherState(s, 0)
	}
	return s
}

func nextPair(s scene.Scene) scene.Scene {
	states := len(s.Model.States)
	if s.Y+1 < states && s.Y > s.X {
		s.Y++
		return s
	}
	s.X = (s.X + 1) % (states - 1)
	s.Y = s.X + 1
	return s
}

// turn moves the viewpoint, which stays between straight above and straight below.
func (p *phasePane) turn(round, up float64) {
	const fullTurn, overhead = 360, 90
	next := p.scene
	next.Turn = math.Remainder(next.Turn+round, fullTurn) + 0 // adding 0 turns -0 into 0
	next.Tilt = min(max(next.Tilt+up, -overhead-compose.UsualTilt), overhead-compose.UsualTilt)
	p.change(next)
}

// turnWithMouse lets a drag over c pull the near side of the space along.
func (p *phasePane) turnWithMouse(c canvas.Canvas) {
	var last *image.Point
	p.mouse.targets = append(p.mouse.targets, target{
		area:  c.Bounds(),
		click: func() { last = nil },
		drag: func(at image.Point) {
			if last != nil {
				p.turn(float64(last.X-at.X)*degreesPerColumn, float64(at.Y-last.Y)*degreesPerRow)
			}
			last = &at
		},
	})
}
