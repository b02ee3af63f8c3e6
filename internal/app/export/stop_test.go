package export

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"
)

func TestACancelledDrawingIsNotWaitedFor(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var file bytes.Buffer
	err := drawUntilDone(ctx, &file, func(w io.Writer) error {
		_, err := io.WriteString(w, "half a figure")
		cancel()
		<-t.Context().Done()
		return err
	})
	if !errors.Is(err, context.Canceled) || file.Len() > 0 {
		t.Errorf("got %q and the error %v", &file, err)
	}
}
