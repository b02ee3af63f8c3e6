package odefile

import (
	"bytes"
	"errors"
	"fmt"
)

// defaultTotal is the length of a run in XPPAUT, if the file gives none.
const defaultTotal = 20

// reader collects a file's statements. Most are resolved only at the end,
// since a name may be used before it is defined.
type reader struct {
	name    string
	file    *File
	symbols map[string]*symbol // by name in lower case
	order   []*symbol          // the same, as they were defined

	rates, aux []*formula
	events     []event
	starts     []item
	options    []item
	base       []item
	sets, tour []block
	marks      []span
	claims     []span
	// arrayStarts are those of the lines x[1..9](0)=, and arrayBytes the size of all arrays written out.
	arrayStarts []item
	arrayBytes  int
	shelves     shelves
	// readFile may be nil. The counts that follow it are of all tables so far.
	readFile                      ReadFile
	tables, tableBytes, drawnRows int
	// These wait for checkLooseNames: par x(0)=2, par meth=euler, and the k of f(u, k).
	startsAsParameters, wordValues []item
	spacedArguments                []span
	// warned holds the places that have a warning, so that an array gives one and not one for each member.
	warned map[warning]bool
	// mapForm says that an equation is written x(t+1)=.
	mapForm bool
}

// Parse reads a model. name appears in errors and warnings. A fault that has a place is an [*Error].
func Parse(name string, data []byte) (*File, error) { return ParseWithFiles(name, data, nil) }

// ParseWithFiles is Parse for a model whose tables may name files.
func ParseWithFiles(name string, data []byte, readFile ReadFile) (*File, error) {
	name = Printable(name)
	text, err := decode(data)
	if err == nil {
		err = otherFormat(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &reader{
		name:     name,
		file:     &File{Contents: bytes.Clone(data), Text: text, Total: defaultTotal, places: newPlaces()},
		symbols:  map[string]*symbol{},
		readFile: readFile,
	}
	steps := []func() error{
		r.readStatements, r.build, r.applyStarts, r.applyOptions, r.applyArrayStarts, r.applyChanges, r.applyMarks,
	}
	steps = append(steps, r.checkEvents, r.readClaims)
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.file, nil
}

func (r *reader) readStatements() error {
	lines := splitLines(r.file.Text)
	var err error
	if count, isOld := oldFormatCount(lines); isOld {
		err = r.readOldFormat(lines, count)
	} else {
		err = r.readLines(lines)
	}
	if err != nil {
		return err
	}
	if len(r.file.States) == 0 {
		return fmt.Errorf("%s: no equation found; a model needs a line such as x'=r*x*(1-x)", r.name)
	}
	if err := r.checkLooseNames(); err != nil {
		return err
	}
	r.shelve()
	return nil
}

func (r *reader) readLines(lines []*line) error {
	for len(lines) > 0 {
		l := lines[0]
		var err error
		used := 1
		if header, opens := opensBlock(l); opens {
			used, err = r.readBlock(lines, header)
		} else {
			err = r.readLine(l)
		}
		lines = lines[used:]
		if errors.Is(err, errDone) {
			r.file.places.done = l
			r.collectLateClaims(lines)
			break
		}
		if err != nil {
			return err
		}
	}
	return nil
}
