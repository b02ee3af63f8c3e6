package tui

import (
	"fmt"
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// slider is a parameter, a start or the time span, with its current value.
type slider struct {
	dynamics.Variable
	value float64
}

func sliderCount(s scene.Scene) int { return len(s.Model.Parameters) + len(s.Model.States) + 1 }

func sliderOf(s scene.Scene, i int) slider {
	m := s.Model
	var sl slider
	switch state := i - len(m.Parameters); {
	case state < 0:
		sl = slider{m.Parameters[i], s.Values.Parameters[i]}
		sl.Range = s.Range(i)
	case state < len(m.States):
		sl = slider{m.States[state], s.Values.Start[state]}
		sl.Meaning = "start of " + sl.Name + map[bool]string{true: ", "}[sl.Meaning != ""] + sl.Meaning
	default:
		usual := s.Base().Time
		sl = slider{dynamics.Variable{Name: "time", Meaning: "length of the run", Log: true, Integer: m.Discrete}, s.Values.Time}
		if sl.Range = (dynamics.Range{Min: usual / 20, Max: usual * 50}); m.Discrete {
			sl.Range.Min = math.Ceil(sl.Range.Min)
		}
	}
	sl.Log = sl.Log && sl.Range.Min > 0
	return sl
}

func withSlider(s scene.Scene, i int, value float64) scene.Scene {
	s.Values = s.Values.Clone()
	switch state := i - len(s.Model.Parameters); {
	case state < 0:
		s.Values.Parameters[i] = value
	case state < len(s.Model.States):
		s.Values.Start[state] = value
	default:
		s.Values.Time = value
	}
	return s
}

// share is where a value lies along the track, from 0 to 1.
func (s slider) share(value float64) float64 {
	r := s.Range
	share := (value - r.Min) / (r.Max - r.Min)
	if s.Log {
		share = math.Log(max(value, r.Min)/r.Min) / math.Log(r.Max/r.Min)
	}
	if !(share > 0) {
		return 0
	}
	return min(share, 1)
}

func (s slider) at(share float64) float64 {
	if s.Log {
		return s.Range.Min * math.Pow(s.Range.Max/s.Range.Min, share)
	}
	return s.Range.Min + share*(s.Range.Max-s.Range.Min)
}

// The sizes of a step, in normal steps.
const (
	fineStep   = 0.1
	normalStep = 1
	coarseStep = 10
)

// stride is the round step that crosses the track in about a hundred presses.
func (s slider) stride(size float64) float64 {
	stride := number.RoundUp((s.Range.Max - s.Range.Min) / 150)
	if s.Log {
		stride = number.RoundUp(max(s.value, s.Range.Min) / 20)
		size = min(size, 5)
	}
	if s.Integer && !s.Log {
		return max(1, math.Round(size/2))
	} else if s.Integer {
		return max(1, math.Round(stride*size))
	}
	return stride * size
}

// stepped returns the next round value in a direction. It stops at the ends of the track.
func (s slider) stepped(direction, size float64) float64 {
	stride := s.stride(size)
	next := number.Round((direction*math.Floor(direction*s.value/stride+1e-6)+direction)*stride, 14)
	if size > normalStep { // a coarse step keeps the digits that finer ones chose
		next = number.Round(s.value+direction*stride, 14)
	}
	return min(max(next, min(s.Range.Min, s.value)), max(s.Range.Max, s.value)) + 0
}

// rounded returns the nearest value on the track that a step could reach.
func (s slider) rounded(value float64) float64 {
	s.value = value
	return min(max(number.RoundTo(value, s.stride(normalStep)), s.Range.Min), s.Range.Max) + 0
}

func (m *model) selectSlider(i int) {
	m.slider = (i + sliderCount(m.scene)) % sliderCount(m.scene)
	if s := m.scene; m.slider < len(s.Model.Parameters) {
		s.Vary = m.slider
		m.scene = s.Tidy()
	}
	m.tracks.jump = 0
}

func (m *model) step(i int, direction, size float64) {
	s := sliderOf(m.scene, i)
	next := s.stepped(direction, size)
	if next == s.value {
		m.inform(fmt.Sprintf("%s is at the end of its slider; Enter types any value.", s.Name))
		return
	}
	m.setSlider(i, next)
}

func (m *model) setSlider(i int, value float64) {
	before := sliderOf(m.scene, i).value
	m.tracks.jump = 0
	if m.change(withSlider(m.scene, i, value)) && i == m.scene.Vary {
		m.notice = notice{}
		m.frame.crossedFrom, m.frame.crossedAt = before, m.scene
	}
}

func (m *model) typeValue() {
	i := m.slider
	s := sliderOf(m.scene, i)
	m.dialog = newPrompt(s.Name+" =", "", "now "+number.Exact(s.value)+"; Enter sets it, Esc cancels", func(text string) {
		if value, err := number.Parse(text); err != nil {
			m.fail(err)
		} else {
			m.setSlider(i, value)
		}
	})
}

// zoom scales the selected parameter's range about its value, and shifts it by a share of its width.
func (m *model) zoom(factor, shift float64) {
	s, i := m.scene, m.scene.Vary
	if i < 0 || s.Model.Parameters[i].Integer {
		return
	}
	r, value := s.Range(i), s.Values.Parameters[i]
	width, centre := (r.Max-r.Min)*factor, (r.Min+r.Max)/2
	if factor < 1 && value >= r.Min && value <= r.Max {
		centre = value
	}
	grain := number.RoundUp(width / 50)
	round := func(v float64) float64 { return number.RoundTo(v, grain) }
	if factor != 1 {
		r = dynamics.Range{Min: round(centre - width/2), Max: round(centre + width/2)}
	}
	r = dynamics.Range{Min: number.Round(r.Min+round(shift*width), 14), Max: number.Round(r.Max+round(shift*width), 14)}
	sweep := s.Model.Allowed(s.Values, dynamics.Sweep{Parameter: i, Range: r})
	if sweep.Max-sweep.Min < width/4 || width < 1e-6*math.Abs(centre) || s.Model.CheckSweep(s.Values, sweep) != nil {
		m.inform("The range of " + s.Model.Parameters[i].Name + " goes no further that way.")
		return
	}
	m.change(s.WithZoom(i, sweep.Range))
}
