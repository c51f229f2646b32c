package method

import (
	"reflect"
	"testing"
)

func TestStepsMergeWhileTheWireIsBusy(t *testing.T) {
	sending, sent := make(chan struct{}, 2), make(chan Step)
	r := startRelay(func(step Step) error {
		sending <- struct{}{}
		sent <- step
		return nil
	})
	r.Report(Step{Phase: "root"})
	<-sending

	best := &Incumbent{Objective: 7}
	r.Report(Step{Best: best})
	for i := range 1000 {
		r.Report(Step{Bound: new(float64(i))})
	}
	for _, want := range []Step{{Phase: "root"}, {Best: best, Bound: new(999.0)}} {
		if got := <-sent; !reflect.DeepEqual(got, want) {
			t.Errorf("sent %+v, want %+v", got, want)
		}
	}
	if err := r.stop(); err != nil {
		t.Error(err)
	}
}
