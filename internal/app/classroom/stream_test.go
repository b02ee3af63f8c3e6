package classroom_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nullcline/nullcline/internal/app/classroom"
)

// slowReader takes a while over each write.
type slowReader time.Duration

func (r slowReader) Write(data []byte) (int, error) {
	time.Sleep(time.Duration(r))
	return len(data), nil
}

func TestOnlyTheTimeBetweenWritesCounts(t *testing.T) {
	for _, delay := range []time.Duration{0, time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			rows := 0
			work := func(ctx context.Context, w io.Writer) error {
				for ; rows < 100; rows++ {
					if err := workFor(2 * time.Second)(ctx); err != nil {
						return err
					}
					_, _ = w.Write([]byte("row\n"))
				}
				return nil
			}
			err := classroom.NewTurns(1, 15*time.Second).Stream(t.Context(), slowReader(delay), work)
			if rows != 7 || err == nil || !strings.Contains(err.Error(), "work limit of 15s") {
				t.Errorf("with writes of %v: %d rows of 2s each, and the error %v", delay, rows, err)
			}
		})
	}
}
