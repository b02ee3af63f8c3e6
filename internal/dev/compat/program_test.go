package compat

import (
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// jsonCalls between them show every JSON field, the optional ones too.
func jsonCalls() []string {
	return []string{
		"list",
		"check",
		"analyze refuge-constant/focus",
		"analyze refuge-constant/focus --init x=0.5,y=0.6",          // a collapse, with its time
		"analyze refuge-constant/focus --init x=0.5,y=0.6 --time 1", // undecided, with a reason and a later outcome
		"analyze lotka-volterra",                                    // a neutral cycle
		"analyze discrete-harvest/chaos",                            // an exponent, and an extinct species
		"analyze switching-harvest/set1",                            // an equilibrium with a note
		"analyze testdata/line.ode",                                 // a set of equilibria
		"bifurcate refuge-constant/focus --vary h=0:0.2",
		"bifurcate discrete-harvest/stationary --vary r=2.6:3.5", // a point with a period
		"orbit discrete-harvest/stationary --vary r=2.6:3.5 --samples 4",
		"orbit rosenzweig-macarthur/cycle --vary K --samples 2", // a Hopf point
		"cycles crime-effort/dataset1 --set eps1=0.99 --vary eps1=0.85:1.05",
		"regimes refuge-constant/focus --vary h --vary d --grid 3x3",
	}
}

// program is a nullcline binary, which is asked only as a user would ask it.
type program struct {
	t    *testing.T
	path string
}

// offers returns a line for each command, flag, model, preset and JSON field.
func (p program) offers() []string {
	lines := slices.Concat(p.commandsAndFlags(nil), p.modelsAndPresets())
	for _, call := range jsonCalls() {
		arguments := strings.Fields(call + " --json")
		lines = append(lines, jsonFields(p.t, "json "+arguments[0], p.run(arguments...))...)
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func (p program) run(arguments ...string) []byte {
	var complaint strings.Builder
	command := exec.CommandContext(p.t.Context(), p.path, arguments...)
	command.Env = append(os.Environ(), actAsProgram+"=1")
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		p.t.Fatalf("nullcline %s: %v\n%s", strings.Join(arguments, " "), err, complaint.String())
	}
	return output
}

// commandsAndFlags reads the help of a command, and of those beneath it.
func (p program) commandsAndFlags(command []string) []string {
	help := string(p.run(slices.Concat(command, []string{"--help"})...))
	name := strings.TrimSpace("nullcline " + strings.Join(command, " "))
	lines := []string{"command " + name}

	flagLine := regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`)
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long := match[1], match[2]
		lines = append(lines, "flag "+name+" "+long)
		if short != "" {
			lines = append(lines, "shorthand "+name+" "+short+" "+long)
		}
	}

	_, section, _ := strings.Cut(help, "Available Commands:\n")
	section, _, _ = strings.Cut(section, "\n\n")
	for line := range strings.Lines(section) {
		subcommand := strings.Fields(line)[:1]
		lines = append(lines, p.commandsAndFlags(slices.Concat(command, subcommand))...)
	}
	return lines
}

func (p program) modelsAndPresets() []string {
	var listing struct {
		Models []struct {
			Name    string
			Presets []struct{ Name string }
		}
	}
	check(p.t, json.Unmarshal(p.run("list", "--json"), &listing))
	var lines []string
	for _, model := range listing.Models {
		lines = append(lines, "model "+model.Name)
		for _, preset := range model.Presets {
			lines = append(lines, "preset "+model.Name+"/"+preset.Name)
		}
	}
	return lines
}

// jsonFields returns the path and type of a value and of everything in it. A null has no type, and is left out.
func jsonFields(t *testing.T, path string, value json.RawMessage) []string {
	switch value[0] {
	case '{':
		var members map[string]json.RawMessage
		check(t, json.Unmarshal(value, &members))
		lines := []string{path + " object"}
		for name, member := range members {
			lines = append(lines, jsonFields(t, path+"."+name, member)...)
		}
		return lines
	case '[':
		var items []json.RawMessage
		check(t, json.Unmarshal(value, &items))
		lines := []string{path + " array"}
		for _, item := range items {
			lines = append(lines, jsonFields(t, path+"[]", item)...)
		}
		return lines
	case '"':
		return []string{path + " string"}
	case 't', 'f':
		return []string{path + " boolean"}
	case 'n':
		return nil
	}
	return []string{path + " number"}
}
