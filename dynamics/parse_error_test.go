package dynamics_test

import (
	"errors"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestParseErrorGivesThePlace(t *testing.T) {
	_, err := dynamics.Parse("test.ode", []byte("x'=1+\\\r\n  2*(x"))
	var fault *dynamics.ParseError
	if !errors.As(err, &fault) {
		t.Fatalf("got %#v, want a ParseError", err)
	}
	if fault.File != "test.ode" || fault.Line != 2 || fault.Column != 5 {
		t.Errorf("got %s:%d:%d, want test.ode:2:5", fault.File, fault.Line, fault.Column)
	}
	const message = "this ( is never closed; add a )"
	if fault.Message != message {
		t.Errorf("got the message %q", fault.Message)
	}
	if want := "test.ode:2:5: " + message + "\n      2*(x\n        ^"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}

func TestFaultOfTheWholeFileIsNoParseError(t *testing.T) {
	_, err := dynamics.Parse("test.ode", []byte("# nothing"))
	var fault *dynamics.ParseError
	if err == nil || errors.As(err, &fault) {
		t.Errorf("got %#v, want a plain error", err)
	}
}
