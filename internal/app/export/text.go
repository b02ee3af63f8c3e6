package export

import (
	"fmt"
	"io"
)

// SaveText writes text that is not yet a model, with the guarantees of [Job.Save].
func SaveText(path, text string, overwrite bool) error {
	err := writeAtomically(path, overwrite, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutFileNames(err))
	}
	return nil
}
