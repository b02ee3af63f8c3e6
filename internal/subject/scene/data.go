package scene

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/observed"
)

// PipedData is the file name that stands for standard input.
const PipedData = "-"

// DataSource names a file of observations, and says how to read it. Its parts are spelt as their flags are.
type DataSource struct{ File, Map, TimeColumn, Where string }

// Data are a file's observations, matched to one model. Nobody changes them.
type Data struct {
	// Data is empty if Fault is set.
	*observed.Data
	Fault error
	// Digest differs if the file or the way of reading it does.
	Digest string

	source   DataSource
	contents []byte
	// written is the model as it was opened, and started the same with its runs starting at the first observation.
	written, started *dynamics.Model
	// successor holds the same file matched to the model's next version, which every scene of a history asks for.
	successor struct {
		sync.Mutex
		data *Data
	}
}

func readData(source DataSource, contents []byte, m *dynamics.Model) *Data {
	d := &Data{Data: &observed.Data{}, source: source, contents: contents, written: m, started: m}
	d.Digest = fmt.Sprintf("%x %q", sha256.Sum256(contents), source)
	d.Fault = d.match()
	return d
}

func (d *Data) match() error {
	options, err := d.source.options()
	if err != nil {
		return err
	}
	table, err := observed.Read(d.source.Name(), d.contents, d.written, options)
	if err != nil {
		return err
	}
	started, err := d.written.StartingAt(table.First)
	if err != nil {
		return err
	}
	d.Data = table
	d.started = started
	return nil
}

// Name is what messages call the file.
func (source DataSource) Name() string {
	if source.File == PipedData {
		return "stdin"
	}
	return filepath.Base(source.File)
}

// Check reports a part that is not written as it should be.
func (source DataSource) Check() error {
	_, err := source.options()
	return err
}

func (source DataSource) options() (observed.Options, error) {
	pairs := func(flag, text string) ([]observed.Pair, error) {
		if text == "" {
			return nil, nil
		}
		return observed.ParsePairs(flag, text)
	}
	columns, mapFault := pairs("--map", source.Map)
	rows, whereFault := pairs("--where", source.Where)
	return observed.Options{Map: columns, TimeColumn: source.TimeColumn, Where: rows}, cmp.Or(mapFault, whereFault)
}

// matchedTo returns the same file's observations of another model.
func (d *Data) matchedTo(m *dynamics.Model) *Data {
	d.successor.Lock()
	defer d.successor.Unlock()
	if next := d.successor.data; next == nil || next.written != m {
		d.successor.data = readData(d.source, d.contents, m)
	}
	return d.successor.data
}

// Written is the model as it was opened. Data may have moved the start of the scene's Model.
func (s Scene) Written() *dynamics.Model {
	if s.Data != nil {
		return s.Data.written
	}
	return s.Model
}

// Observed returns the observations, or nil if there are none.
func (s Scene) Observed() []dynamics.Observed {
	if s.Data == nil {
		return nil
	}
	return s.Data.Series
}

// DataFault says why the data that the scene names are not shown, or is nil.
func (s Scene) DataFault() error {
	if s.Data == nil {
		return nil
	}
	return s.Data.Fault
}

// WithSource names other data, or none. A scene reads no file itself: see AwaitsData.
func (s Scene) WithSource(source DataSource) Scene {
	if source != s.Source {
		s.Model = s.Written()
		s.Data = nil
		s.Source = source
	}
	return s
}

// AwaitsData reports whether the scene names a file whose contents it has not been given.
func (s Scene) AwaitsData() bool { return s.Source.File != "" && s.Data == nil }

// WithContents takes the contents of the file that the scene names, or the error of reading it.
func (s Scene) WithContents(contents []byte, err error) Scene {
	m := s.Written()
	if err != nil {
		return s.withData(&Data{Data: &observed.Data{}, Fault: err, source: s.Source, written: m, started: m})
	}
	return s.withData(readData(s.Source, contents, m))
}

func (s Scene) withData(d *Data) Scene {
	s.Source = d.source
	s.Data = d
	s.Model = d.started
	return s
}

// withDataOf takes the data of another version of the model. Their file is not read again unless it never was.
func (s Scene) withDataOf(old Scene) Scene {
	s = s.WithSource(old.Source)
	if old.Data == nil || old.Data.contents == nil {
		return s
	}
	return s.withData(old.Data.matchedTo(s.Written()))
}

// OverData makes the run last as long as the observations do, if there are any.
func (s Scene) OverData() Scene {
	s.Values = s.overData(s.Values)
	return s
}

func (s Scene) overData(v dynamics.Values) dynamics.Values {
	if s.Observed() == nil {
		return v
	}
	spanned := v
	spanned.Time = s.Data.Last - s.Data.First
	if s.Model.Check(spanned) != nil { // one moment, say, or half a step of a map
		return v
	}
	return spanned
}

// FromFirstCounts starts each observed state at its earliest observation.
func (s Scene) FromFirstCounts() Scene {
	s.Values = s.Values.Clone()
	for _, series := range s.Observed() {
		if series.Series < len(s.Values.Start) {
			s.Values.Start[series.Series] = series.Values[0]
		}
	}
	return s
}
