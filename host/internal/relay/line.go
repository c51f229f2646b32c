package relay

import (
	"bufio"
	"encoding/gob"
	"io"
	"sync"
)

// Line is one end of the pipes between the two processes.
type Line struct {
	in *gob.Decoder

	mu  sync.Mutex
	out *gob.Encoder
}

// NewLine reads from in and writes to out.
func NewLine(in io.Reader, out io.Writer) *Line {
	gob.Register([]any{}) // an option that is a list
	return &Line{in: gob.NewDecoder(bufio.NewReaderSize(in, 1<<16)), out: gob.NewEncoder(out)}
}

// Send may be called from several goroutines.
func (l *Line) Send(message any) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.out.Encode(message)
}

// Receive waits for the next message.
func Receive[M any](l *Line) (message M, err error) {
	err = l.in.Decode(&message)
	return message, err
}
