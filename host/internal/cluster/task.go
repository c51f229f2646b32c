package cluster

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/host/internal/store"
)

// task is a solve, or a part of a check. Equal tasks have equal JSON.
type task struct {
	// Case is nil for a method that reads its own files, which are the tree of Path.
	Case *parcel
	Part []byte

	// Method is PACK/METHOD@VERSION.
	Method      string
	Build       build
	Path        string
	Options     map[string]value
	Plan, Start []grid.Build
	Warnings    []string
	// Trees are by the paths that the client knows them by.
	Trees map[string]tree
}

// buildsOf is nil only for no plan.
func buildsOf(plan *grid.Plan) []grid.Build {
	if plan == nil {
		return nil
	}
	return plan.Builds()
}

func planOf(builds []grid.Build) *grid.Plan {
	if builds == nil {
		return nil
	}
	return new(grid.NewPlan(builds...))
}

// value is an option's. Plain JSON would lose infinity, and which numbers are whole.
type value struct {
	Boolean *bool    `json:",omitempty"`
	Integer *int64   `json:",omitempty"`
	Number  string   `json:",omitempty"`
	Text    *string  `json:",omitempty"`
	List    *[]value `json:",omitempty"`
}

func valueOf(plain any) (v value) {
	switch plain := plain.(type) {
	case bool:
		v.Boolean = &plain
	case int64:
		v.Integer = &plain
	case float64:
		v.Number = strconv.FormatFloat(plain, 'g', -1, 64)
	case string:
		v.Text = &plain
	case []any:
		v.List = new(make([]value, len(plain)))
		for i, item := range plain {
			(*v.List)[i] = valueOf(item)
		}
	}
	return v
}

func (v value) plain() any {
	switch {
	case v.Boolean != nil:
		return *v.Boolean
	case v.Integer != nil:
		return *v.Integer
	case v.Number != "":
		number, _ := strconv.ParseFloat(v.Number, 64) // valueOf wrote it
		return number
	case v.Text != nil:
		return *v.Text
	case v.List != nil:
		items := make([]any, len(*v.List))
		for i, item := range *v.List {
			items[i] = item.plain()
		}
		return items
	}
	return nil
}

func putJSON(ctx context.Context, s *store.Store, content any) (digest string, err error) {
	text, err := json.Marshal(content)
	if err != nil {
		return "", err
	}
	return s.Put(ctx, text)
}

func getJSON(ctx context.Context, s *store.Store, digest string, content any) error {
	text, err := s.Get(ctx, digest)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, content)
}

// putAnswer makes an answer that of a task.
func putAnswer(ctx context.Context, s *store.Store, id string, answer remote.Answer) (digest string, err error) {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(answer); err != nil {
		return "", err
	}
	if digest, err = s.Put(ctx, encoded.Bytes()); err != nil {
		return "", err
	}
	return digest, s.Write(ctx, doneName(id), []byte(digest))
}

func getAnswer(ctx context.Context, s *store.Store, digest string) (answer remote.Answer, err error) {
	encoded, err := s.Get(ctx, digest)
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(encoded)).Decode(&answer)
	}
	if err != nil {
		return answer, fmt.Errorf("read a worker's answer: %w", err)
	}
	return answer, nil
}

// earlierAnswer gives no digest unless a task has an answer that can be read.
func earlierAnswer(ctx context.Context, s *store.Store, id string) (digest string, answer remote.Answer) {
	named, err := s.Read(ctx, doneName(id))
	if err == nil {
		answer, err = getAnswer(ctx, s, string(named))
	}
	if err != nil {
		return "", remote.Answer{}
	}
	return string(named), answer
}
