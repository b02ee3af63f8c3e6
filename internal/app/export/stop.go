package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
)

// drawUntilDone passes on what draw writes, unless ctx ends first. The rasteriser cannot be stopped within
// a curve, which may take minutes, so a cancelled drawing is left to finish into a buffer that nobody reads.
func drawUntilDone(ctx context.Context, w io.Writer, draw func(io.Writer) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var figure bytes.Buffer
	drawn := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				drawn <- fmt.Errorf("internal error, please report it: %v", cause)
			}
		}()
		drawn <- draw(&figure)
	}()
	select {
	case err := <-drawn:
		if _, whole := errors.AsType[MissingGlyphsError](err); err != nil && !whole {
			return err
		}
		if _, failure := figure.WriteTo(w); failure != nil {
			return failure
		}
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
