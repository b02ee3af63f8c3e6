// Package presets holds the built-in models, each an XPPAUT .ode file.
package presets

import (
	"embed"
	"io/fs"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

//go:embed models/*.ode
var files embed.FS

// Names lists the built-in models in alphabetical order.
func Names() []string {
	entries, _ := fs.ReadDir(files, "models") // embedded, so it cannot fail
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".ode")
	}
	slices.Sort(names)
	return names
}

// Load parses a built-in model, named in any letter case.
func Load(name string) (*dynamics.Model, error) {
	names := Names()
	i := suggest.Index(name, names)
	if i < 0 {
		return nil, suggest.Unknown("model", name, names)
	}
	contents, err := files.ReadFile("models/" + names[i] + ".ode")
	if err != nil {
		return nil, err
	}
	return dynamics.Parse(names[i]+".ode", contents)
}
