package peer

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/gridwright/gridwright/core/grid"
)

// entry is one line of a log: a message, or the end of a run.
type entry struct {
	Time    time.Time       `json:"time"`
	From    string          `json:"from,omitempty"`
	To      string          `json:"to,omitempty"`
	Message json.RawMessage `json:"message,omitempty"`
	End     bool            `json:"end,omitempty"`
}

// journal is a log that only grows. With no file it keeps nothing.
type journal struct {
	path string
	file *os.File
}

// openJournal gives the contacts the messages of a last run that has no end.
func openJournal(path, own string, others map[string]*contact) (*journal, error) {
	j := &journal{path: path}
	if path == "" {
		return j, nil
	}
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, j.fault(0, "cannot be read: "+err.Error())
	}
	// A kill can leave half a line.
	whole := bytes.LastIndexByte(text, '\n') + 1
	if start, rest := []byte(`{"time":`), text[whole:]; !bytes.HasPrefix(rest, start) && !bytes.HasPrefix(start, rest) {
		return nil, j.fault(0, "is not a log of messages")
	}
	if err := j.resume(text[:whole], own, others); err != nil {
		return nil, err
	}
	if whole < len(text) {
		if err := os.Truncate(path, int64(whole)); err != nil {
			return nil, j.fault(0, "cannot be written: "+err.Error())
		}
	}
	if j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err != nil {
		return nil, j.fault(0, "cannot be written: "+err.Error())
	}
	return j, nil
}

func (j *journal) resume(text []byte, own string, others map[string]*contact) error {
	var unfinished []entry
	number := 0
	for line := range bytes.Lines(text) {
		var e entry
		if number++; json.Unmarshal(line, &e) != nil || e.Time.IsZero() || !e.End && e.Message == nil {
			return j.fault(number, "is not a log of messages")
		}
		if unfinished = append(unfinished, e); e.End {
			unfinished = nil
		}
	}
	for _, e := range unfinished {
		switch from, to := others[e.From], others[e.To]; {
		case e.From == own && to != nil:
			to.loggedOut = append(to.loggedOut, e.Message)
		case e.To == own && from != nil:
			from.loggedIn = append(from.loggedIn, e.Message)
		default:
			return j.fault(0, "holds an unfinished run of other machines")
		}
	}
	return nil
}

func (j *journal) fault(line int, problem string) error {
	return grid.Faults{{Source: grid.Source{File: j.path, Line: line}, Problem: problem, Remedy: "give message_log another file"}}
}

func (j *journal) write(e entry) error {
	if j.file == nil {
		return nil
	}
	e.Time = time.Now().UTC()
	encoder := json.NewEncoder(j.file)
	encoder.SetEscapeHTML(false) // a message must come back byte for byte
	return encoder.Encode(e)
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	return j.file.Close()
}
