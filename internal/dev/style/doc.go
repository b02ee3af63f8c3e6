// Package style tests the whole source for a rule that no linter holds: an if or switch header only tests.
package style
