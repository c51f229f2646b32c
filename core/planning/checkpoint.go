package planning

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/gridwright/gridwright/core/expand"
)

// savedState is an [expand.State] as gob can hold it, which takes a pointer to 0 for none.
type savedState struct {
	State       expand.State
	Parent      *savedState
	MovesNoUnit bool
}

func saved(s *expand.State) *savedState {
	if s == nil {
		return nil
	}
	flat := savedState{*s, saved(s.Parent), s.RedispatchMW != nil && *s.RedispatchMW == 0}
	flat.State.Parent = nil
	return &flat
}

func (s *savedState) restored() *expand.State {
	if s == nil {
		return nil
	}
	state := s.State
	if state.Parent = s.Parent.restored(); s.MovesNoUnit {
		state.RedispatchMW = new(0.0)
	}
	return &state
}

// checkpoint holds the outage states. Bounds and cuts are left to be proven again.
func checkpoint(states []expand.State) []byte {
	all := make([]*savedState, len(states))
	for i := range states {
		all[i] = saved(&states[i])
	}
	var encoded bytes.Buffer
	_ = gob.NewEncoder(&encoded).Encode(all) // the type is fixed, and a buffer takes anything
	return encoded.Bytes()
}

func resume(search *expand.Search, checkpoint []byte) error {
	if len(checkpoint) == 0 {
		return nil
	}
	var all []*savedState
	if err := gob.NewDecoder(bytes.NewReader(checkpoint)).Decode(&all); err != nil {
		return fmt.Errorf("read the checkpoint: %w", err)
	}
	states := make([]expand.State, len(all))
	for i, s := range all {
		states[i] = *s.restored()
	}
	return search.Hold(states)
}
