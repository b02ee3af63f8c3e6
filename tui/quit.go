package tui

import (
	"fmt"
	"strings"
)

// students describes those who depend on this explorer, or is empty.
func (s *session) students() string {
	count := 0
	if s.Teach != nil {
		count = s.Teach.Students()
	}
	switch count {
	case 0:
		return ""
	case 1:
		return "1 student is connected."
	}
	return fmt.Sprint(count, " students are connected.")
}

// confirm does something at once if there is no objection, and otherwise asks.
func (s *session) confirm(objection, query string, act func()) {
	if objection == "" {
		act()
		return
	}
	before := s.dialog
	s.dialog = question{
		session: s, text: objection + " " + query, yes: act, no: func() { s.dialog = before }, urgent: true,
	}
}

// quit ends the explorer. It asks first if that would end a class, or lose typed text or a file being written.
func (s *session) quit() {
	leave := func() { s.cancel(nil) }
	if s.saving > 0 {
		s.confirm(strings.TrimSpace("A file is still being saved. "+s.students()), "Quit all the same?", leave)
		return
	}
	if s.draft.unsaved() {
		s.confirm(strings.TrimSpace(unsavedWarning+" "+s.students()), "Quit, and have it printed?", leave)
		return
	}
	s.confirm(s.students(), "Quit, and end the class?", leave)
}

// interruptAll answers Ctrl-C, which asks only a teacher or someone with unsaved text, and only once.
func (s *session) interruptAll() {
	harmless := s.students() == "" && !s.draft.unsaved()
	if asked, ok := s.dialog.(question); harmless || ok && asked.urgent {
		s.cancel(nil)
		return
	}
	s.quit()
}

func (s *session) suspend() {
	s.confirm(s.students(), "Suspend, and freeze their screens?", func() { s.suspending = true })
}
