package cluster

import (
	"context"
	"testing"
)

func TestQueuesShareTheCores(t *testing.T) {
	c := newCores(3)
	small, large := &gate{cores: c, need: 1}, &gate{cores: c, need: 2}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	polls := func(g *gate) bool {
		_, err := g.ReserveSlot(ended, nil)
		return err == nil
	}
	if !polls(small) || !polls(large) || polls(small) {
		t.Fatal("an idle worker should have one poll of each queue")
	}
	if taken := small.take(2); taken != 2 {
		t.Fatalf("took %d of 3 free cores, want 2", taken)
	}
	if large.take(2) != 0 {
		t.Error("a task got two cores where one is free")
	}
	large.ReleaseSlot(nil)
	if polls(large) || !polls(small) || small.take(3) != 1 || polls(small) {
		t.Error("the last core should go to the small queue, and then none be polled")
	}
	small.give(2)
	small.ReleaseSlot(nil)
	if !polls(large) || !polls(small) {
		t.Error("cores that are free again are not offered")
	}
}

func TestThreadsAreRoundedDownToAQueue(t *testing.T) {
	for threads, want := range map[int]int{0: 1, 1: 1, 2: 2, 3: 2, 4: 4, 63: 32} {
		if got := needOf("p", threads).Cores; got != want {
			t.Errorf("%d threads need %d cores, want %d", threads, got, want)
		}
	}
}
