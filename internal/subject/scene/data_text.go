package scene

import (
	"cmp"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/observed"
)

// This file writes the data and the choices of a fit as a file's look holds them, and as flags.

// setting is one of those, under the name of its flag. Its value is empty if it is as usual.
type setting struct{ key, value, usual string }

func (s Scene) dataSettings() []setting {
	scale := ""
	if s.Fitting.OnLogs {
		scale = s.Fitting.Scale()
	}
	return []setting{
		{key: "data", value: s.Source.File, usual: none},
		{key: "map", value: s.Source.Map, usual: auto},
		{key: "time-column", value: s.Source.TimeColumn, usual: auto},
		{key: "where", value: s.Source.Where, usual: none},
		{key: "scale", value: scale, usual: "linear"},
		{key: "free", value: s.Fitting.Free, usual: "all"},
		{key: "fix", value: s.Fitting.Fix, usual: none},
	}
}

// ReadDataSetting takes the value of data, map, time-column, where, scale, free or fix. It passes over other keys.
func (s Scene) ReadDataSetting(key, value string) (Scene, error) {
	unless := func(usual string) string {
		if strings.EqualFold(value, usual) {
			return ""
		}
		return value
	}
	source := s.Source
	switch key {
	case "data":
		source.File = unless(none)
	case "map":
		source.Map = unless(auto)
	case "time-column":
		source.TimeColumn = unless(auto)
	case "where":
		source.Where = unless(none)
	case "scale":
		return s.ReadScale(value)
	case "free":
		return s.ReadFree(value)
	case "fix":
		return s.ReadFix(value)
	}
	return s.WithSource(source), source.Check()
}

// SavedIn has the scene name its data file as a model file in another folder must.
func (s Scene) SavedIn(folder string) Scene {
	s.folder = folder
	return s
}

// Reopened opens a model as if its file were where the scene's is, or is being saved.
func (s Scene) Reopened(m *dynamics.Model) Scene {
	opened := New(m, s.Target, filepath.Join(s.folder, m.Name))
	opened.Path = s.Path
	return opened
}

// isPath tells the name of a file from the words that stand in for one.
func isPath(file string) bool {
	return file != observed.SampleName && file != PipedData && !strings.EqualFold(file, none)
}

// dataItems are the look's items. A file is named from the model's folder, so that the two can move together.
func (s Scene) dataItems() []string {
	switch file := s.Source.File; {
	case file == PipedData: // they cannot be read again
		s.Source = DataSource{}
	case file != "" && isPath(file):
		s.Source.File = filepath.ToSlash(seenFrom(s.folder, file))
	}
	var items []string
	for _, it := range s.dataSettings() {
		if it.value != "" {
			items = append(items, it.key+"="+escaped(it.value))
		}
	}
	return items
}

func (s Scene) readDataItem(key, value string) (Scene, error) {
	if plain, err := url.PathUnescape(value); err == nil {
		value = plain
	}
	if key == "data" && isPath(value) && !filepath.IsAbs(value) {
		value = asPath(filepath.Join(s.folder, filepath.FromSlash(value)))
	}
	return s.ReadDataSetting(key, value)
}

// seenFrom is the way from a folder to a file, or the file's whole path if there is none, as to another drive.
func seenFrom(folder, file string) string {
	from, folderFault := filepath.Abs(folder)
	to, fileFault := filepath.Abs(file)
	way, wayFault := filepath.Rel(from, to)
	if cmp.Or(folderFault, fileFault, wayFault) != nil {
		return cmp.Or(to, file)
	}
	return asPath(way)
}

// asPath keeps a file that is called sample from being taken for the built-in one.
func asPath(file string) string {
	if isPath(file) {
		return file
	}
	return "./" + file
}

// escaped makes a value one item of a list: it has %20 for a space, as an address has, and parentheses round commas.
func escaped(value string) string {
	const harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/:=,"
	var out strings.Builder
	for _, b := range []byte(value) {
		if strings.IndexByte(harmless, b) >= 0 {
			out.WriteByte(b)
		} else {
			fmt.Fprintf(&out, "%%%02X", b)
		}
	}
	if strings.ContainsAny(value, "=,") {
		return "(" + out.String() + ")"
	}
	return out.String()
}

// addDataFlags appends the flags that turn opened's data into those of s, and returns opened as they leave it.
func (l *commandLine) addDataFlags(s, opened Scene) Scene {
	otherFile := s.Source.File != opened.Source.File
	if otherFile {
		opened.Source = DataSource{File: opened.Source.File} // as --data leaves it
	}
	own := opened.dataSettings()
	for i, it := range s.dataSettings() {
		if it.value != own[i].value {
			l.add("--"+it.key, cmp.Or(it.value, it.usual))
		}
	}
	if s.Source != opened.Source || otherFile {
		opened.Values = s.overData(opened.Values)
	}
	return opened
}
