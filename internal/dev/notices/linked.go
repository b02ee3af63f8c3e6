package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// component is a module or Go itself. The exported fields are those of `go list -json`.
type component struct {
	Path, Version, Dir string
	Main               bool
	// packages holds the folders of its linked packages, relative to Dir and with forward slashes.
	packages []string
}

// listedPackage is an entry of `go list -json`. The standard library has no module.
type listedPackage struct {
	Dir    string
	Module *component
}

// linkedComponents lists, by name, all that a release of the program links but its own module.
func linkedComponents(program, system, processor string) ([]component, error) {
	environment := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}
	listing, err := runGo(program, environment, "list", "-deps", "-json=Dir,Module", ".")
	if err != nil {
		return nil, err
	}
	standard, err := standardLibrary(program)
	if err != nil {
		return nil, err
	}
	byPath := map[string]component{}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var p listedPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		owner := standard
		if p.Module != nil {
			owner = *p.Module
		}
		if owner.Main {
			continue
		}
		folder, err := filepath.Rel(owner.Dir, p.Dir)
		if err != nil {
			return nil, err
		}
		if known, ok := byPath[owner.Path]; ok {
			owner = known
		}
		owner.packages = append(owner.packages, filepath.ToSlash(folder))
		byPath[owner.Path] = owner
	}
	byName := func(a, b component) int { return strings.Compare(a.Path, b.Path) }
	return slices.SortedFunc(maps.Values(byPath), byName), nil
}

func standardLibrary(program string) (component, error) {
	output, err := runGo(program, nil, "env", "GOVERSION", "GOROOT")
	version, root, _ := strings.Cut(strings.TrimSpace(string(output)), "\n")
	return component{Path: "Go runtime and standard library", Version: version, Dir: root}, err
}

func runGo(folder string, environment []string, arguments ...string) ([]byte, error) {
	var complaint strings.Builder
	command := exec.Command("go", arguments...)
	command.Dir = folder
	command.Env = append(os.Environ(), environment...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w: %s", arguments[0], err, strings.TrimSpace(complaint.String()))
	}
	return output, nil
}
