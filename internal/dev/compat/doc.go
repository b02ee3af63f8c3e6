// Package compat tests that the program keeps every released command, flag, JSON field, model and preset.
//
// testdata/released.txt lists them, one a line, and only ever grows. At each release:
//
//  1. Extend jsonCalls until some call shows each new JSON field.
//  2. Run go test ./internal/dev/compat -record=BINARY, with the absolute path of the release's binary.
//  3. Add the release's commit to .ci/releases, which does the same for Go names.
package compat
