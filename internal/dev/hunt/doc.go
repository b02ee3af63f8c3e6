// Package hunt tests the analyses on generated models, by properties that need no known answer.
//
// go test runs a quick sample. To try more, or others, and to count what stays undecided:
//
//	go test ./internal/dev/hunt -v -timeout 0 -hunt.first=1000 -hunt.count=1000
//
// A failure prints the model, which opens like any other file.
package hunt
