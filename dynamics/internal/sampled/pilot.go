package sampled

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
)

// Pilot is a run in search of an event that keeps firing.
type Pilot struct {
	flow.Progress
	// Found says that there is one. State then lies just after it, and is otherwise the run's last.
	Found bool
	State []float64
	// Quiet says that no event fired in the second half of the work, or for as long as anyone waits.
	Quiet bool
}

// firing is a jump of a pilot.
type firing struct {
	t      float64
	events []int
	state  []float64
}

// FindSection runs from x for at most some steps, and makes an event that keeps firing the Section.
// span is the length of time of interest.
func (m *Map) FindSection(x []float64, span float64, steps int) Pilot {
	// jumpsPerEvent lets each event fire twice in the second half of the run, where transients are over.
	const jumpsPerEvent = 4
	m.follow()
	options := flow.Options{RelTol: m.Tolerance, Span: span}
	run := flow.NewEventRun(flow.NewResettableRun(m.system, 0, x, options), m.system, m.events, span)
	var firings []firing
	wanted := jumpsPerEvent * len(m.events.Jumps)
	p := run.Progress()
	lastWork := 0
	for p.Status == flow.Running && p.Work < steps && p.To < longestWait*span && m.Context.Err() == nil {
		run.Step(longestWait * span)
		p = run.Progress()
		if !p.Jumped || p.Status != flow.Running {
			continue
		}
		lastWork = p.Work
		firings = append(firings, firing{t: p.To, events: slices.Clone(run.Fired), state: slices.Clone(run.Now())})
		if len(firings) < wanted {
			continue
		}
		if last, found := m.chooseSection(firings[len(firings)/2:]); found {
			m.Work += p.Work
			m.Elapsed += last.t
			return Pilot{Progress: p, Found: true, State: last.state}
		}
	}
	m.Work += p.Work
	quiet := p.Status == flow.Running && (2*lastWork < p.Work || p.Work < steps)
	return Pilot{Progress: p, State: slices.Clone(run.Now()), Quiet: quiet}
}

// chooseSection takes the rarest of the events that fired again, so that a cycle has few samples.
// It returns that one's last firing.
func (m *Map) chooseSection(firings []firing) (last firing, found bool) {
	fewest := len(firings) + 1
	for event := range m.events.Jumps {
		own := slices.DeleteFunc(
			slices.Clone(firings),
			func(f firing) bool { return !slices.Contains(f.events, event) },
		)
		if len(own) < 2 || len(own) >= fewest || m.KeepSection && event != m.Section {
			continue
		}
		fewest = len(own)
		last = own[len(own)-1]
		found = true
		m.Found = true
		m.Section = event
		m.Usual = (last.t - own[0].t) / float64(len(own)-1)
	}
	return last, found
}
