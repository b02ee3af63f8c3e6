package dynamics

import (
	"context"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

// OwnText is the text to edit: that of [Model.Text], less a byte-order mark and what [Model.AsPopulations] adds.
func (m *Model) OwnText() string { return m.file.OwnText() }

// Edited reads text as a new version of m, with the same name, encoding and line ends. read is as for
// [ParseWithFiles]. A name without a value is no error here: it becomes a parameter of value 1, which the new
// model's text declares, and is listed in undeclared.
func (m *Model) Edited(ctx context.Context, text string, read func(name string) ([]byte, error)) (
	edited *Model, undeclared []string, err error,
) {
	f, undeclared, err := odefile.ParseTyped(ctx, m.Name, text, m.file, read)
	if err != nil {
		return nil, nil, exportError(err)
	}
	edited = newModel(m.Name, f)
	if err := edited.Check(edited.Default.Values); err != nil {
		return nil, nil, err
	}
	return edited, undeclared, nil
}
