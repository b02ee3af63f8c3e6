package tui

import (
	"errors"
	"io"
	"strings"

	"github.com/anmitsu/go-shlex"
	"github.com/spf13/pflag"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// askForData takes a file's name and the flags that say how to read it, as a command line would.
func (v *fitView) askForData(typed string) {
	v.dialog = &prompt{
		session: v.session,
		input:   newField(typed),
		label:   "Data",
		hint:    "A file, sample or none; then any --map, --time-column or --where.",
		accept:  v.openData,
	}
}

func (v *fitView) openData(typed string) {
	v.typed = typed
	source, err := parseDataSource(typed)
	if err != nil {
		v.refuse(err)
		return
	}
	from, models := v.scene, v.Catalog
	v.start(&v.reader, func(j job) error {
		read := models.LoadData(from.WithSource(scene.DataSource{}).WithSource(source))
		j.post(func() { v.receiveData(from, read) })
		return nil
	})
}

func (v *fitView) receiveData(from, read scene.Scene) {
	switch {
	case read.DataFault() != nil:
		v.refuse(read.DataFault())
	case v.scene.Written() == from.Written():
		read.Values = v.scene.Values
		read.View = v.scene.View
		if v.change(read.OverData().WithoutUnfitLimits()) && read.Observed() != nil {
			v.inform(describe.Columns(read))
		}
	}
}

// refuse shows the whole of an error, since its end often names the flag that mends it.
func (v *fitView) refuse(err error) {
	v.dialog = &page{session: v.session, title: "The data were not opened", write: writeDataFault(err)}
}

func parseDataSource(typed string) (scene.DataSource, error) {
	words, err := shlex.Split(strings.ReplaceAll(typed, `\`, `\\`), true) // a path on Windows has backslashes
	if err != nil {
		return scene.DataSource{}, errors.New("a quote is not closed")
	}
	flags := pflag.NewFlagSet("data", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	file := flags.String("data", "", "")
	columns := flags.StringArray("map", nil, "")
	timeColumn := flags.String("time-column", "", "")
	where := flags.StringArray("where", nil, "")
	if err := flags.Parse(words); err != nil {
		return scene.DataSource{}, err
	}
	name := strings.TrimSpace(*file + " " + strings.Join(flags.Args(), " "))
	switch name {
	case "":
		return scene.DataSource{}, errors.New("name a file before the flags")
	case "none":
		return scene.DataSource{}, nil
	}
	source := scene.DataSource{
		File:       name,
		Map:        strings.Join(*columns, ","),
		TimeColumn: *timeColumn,
		Where:      strings.Join(*where, ","),
	}
	return source, source.Check()
}
