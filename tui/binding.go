package tui

import "slices"

// binding ties keys to an action. The help page and the hint line are built from the bindings.
type binding struct {
	keys []string
	// label names the keys. hint is the word for the hint line, if it has a place there.
	label, help, hint string
	act               func(pressed string)
}

func bind(label, help, hint string, act func(), keys ...string) binding {
	return binding{keys: keys, label: label, help: help, hint: hint, act: func(string) { act() }}
}

// bindPair binds keys that come in pairs: the first of each acts with -1, and the second with 1.
func bindPair(label, help, hint string, act func(direction int), keys ...string) binding {
	b := bind(label, help, hint, nil, keys...)
	b.act = func(pressed string) {
		if slices.Index(keys, pressed)%2 == 0 {
			act(-1)
		} else {
			act(1)
		}
	}
	return b
}

// wrapped returns the index i in a ring of count places.
func wrapped(i, count int) int { return (i%count + count) % count }
