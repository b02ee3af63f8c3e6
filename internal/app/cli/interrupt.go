package cli

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"time"
)

const (
	// ctrlC is the byte that a terminal would turn into SIGINT.
	ctrlC = 0x03
	// writeGrace lets a write that is under way finish, so that a file ends in a whole row. It is too short to notice.
	writeGrace = 100 * time.Millisecond
	// lastWordsGrace is how long an interrupted command waits for a reader to take its message.
	// That is enough for a slow link, and short enough not to seem stuck.
	lastWordsGrace = time.Second
)

// allowInterruption lets ctx end a command even while it waits for its reader, and lets a visitor's Ctrl-C
// call interrupt. It is not for the explorer, which reads its own keys and needs the terminal itself.
func (a *app) allowInterruption(ctx context.Context, interrupt func()) {
	if a.visit != nil && a.interactive {
		go awaitCtrlC(a.input, interrupt)
	}
	graceOver := make(chan struct{})
	context.AfterFunc(ctx, func() { time.AfterFunc(lastWordsGrace, func() { close(graceOver) }) })
	a.output = interruptibleWriter{writer: a.output, interrupted: ctx.Done()}
	a.errors = interruptibleWriter{writer: a.errors, interrupted: graceOver}
}

// awaitCtrlC does a terminal driver's job, since a visitor's terminal has none on this side.
// No command reads the keyboard, so other keys are dropped. It returns when the session closes.
func awaitCtrlC(keyboard io.Reader, interrupt func()) {
	keys := bufio.NewReader(keyboard)
	for {
		key, err := keys.ReadByte()
		if err != nil {
			return
		}
		if key == ctrlC {
			interrupt()
			return
		}
	}
}

// interruptibleWriter stops waiting for a blocked write once interrupted is closed, and writes no more.
// The write that it leaves behind ends with the process or the session.
type interruptibleWriter struct {
	writer      io.Writer
	interrupted <-chan struct{}
}

func (w interruptibleWriter) Write(data []byte) (int, error) {
	select {
	case <-w.interrupted:
		return 0, context.Canceled
	default:
	}
	type result struct {
		count int
		err   error
	}
	written := make(chan result, 1)
	kept := bytes.Clone(data) // the write may outlive this call
	go func() {
		count, err := w.writer.Write(kept)
		written <- result{count, err}
	}()
	select {
	case r := <-written:
		return r.count, r.err
	case <-w.interrupted:
	}
	select {
	case r := <-written:
		return r.count, r.err
	case <-time.After(writeGrace):
		return 0, context.Canceled
	}
}
