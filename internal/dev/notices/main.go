// Notices prints the licence notices of all that the program in the current folder links on one
// system: the Go runtime, libraries and fonts. It fails if a module has no licence file.
//
//	go run ./internal/dev/notices linux amd64
package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: notices SYSTEM PROCESSOR")
		os.Exit(2)
	}
	text, err := gather(".", os.Args[1], os.Args[2])
	if err == nil {
		_, err = os.Stdout.WriteString(text)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

// The FreeType License asks a program's documentation for this credit.
const (
	freetypeModule = "github.com/golang/freetype"
	freetypeCredit = "This software is based in part on the work of the FreeType Team, under the FreeType License."
)

// gather returns the notices for the program in a folder.
func gather(program, system, processor string) (string, error) {
	components, err := linkedComponents(program, system, processor)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	fmt.Fprintf(&out, "This program, built for %s/%s, contains the following software and fonts.\n", system, processor)
	rule := strings.Repeat("=", 80)
	for _, c := range components {
		files, err := c.noticeFiles()
		if err != nil {
			return "", fmt.Errorf("%s %s: %w", c.Path, c.Version, err)
		}
		fmt.Fprintf(&out, "\n%s\n%s %s\n%s\n", rule, c.Path, c.Version, rule)
		if c.Path == freetypeModule {
			fmt.Fprintf(&out, "\n%s\n", freetypeCredit)
		}
		for _, name := range files {
			text, err := readText(filepath.Join(c.Dir, name))
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&out, "\n--- %s ---\n\n%s\n", name, bytes.TrimRight(text, "\r\n"))
		}
	}
	return out.String(), nil
}

// readText reads a file as UTF-8, or else as Latin-1, in which old licences write ©.
func readText(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if err != nil || utf8.Valid(text) {
		return text, err
	}
	return charmap.ISO8859_1.NewDecoder().Bytes(text)
}
