package script

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/gridwright/gridwright/host/internal/relay"
)

const (
	watchInterval = 10 * time.Millisecond
	breachGrace   = 200 * time.Millisecond
)

// enforce watches this process, and calls breach once it is over a limit.
func (s *session) enforce(ctx context.Context, limits relay.Limits, breach func(error)) {
	debug.SetGCPercent(200) // collecting counts as the script's time
	if limits.MemoryMB > 0 {
		// Garbage is collected before it can count.
		debug.SetMemoryLimit(int64(limits.MemoryMB) << 20 / 10 * 9)
	}
	for ctx.Err() == nil {
		time.Sleep(watchInterval)
		s.awaitHost()
		if limits.MemoryMB > 0 && isFull(uint64(limits.MemoryMB)<<20) {
			breach(fmt.Errorf("the script went over its memory limit of %d MB; if it needs more, raise --memory-limit", limits.MemoryMB))
		} else if err := checkTime(limits, cpuTime(), time.Duration(s.stretchBegan.Load())); err != nil {
			breach(err)
		}
	}
}

func checkTime(limits relay.Limits, used, stretchBegan time.Duration) error {
	const remedy = "look for an endless loop, or raise --cpu-limit"
	switch {
	case limits.CPUSeconds > 0 && used.Seconds() > limits.CPUSeconds:
		return fmt.Errorf("the script went over its limit of %g s of CPU time; %s", limits.CPUSeconds, remedy)
	case limits.StretchSeconds > 0 && (used-stretchBegan).Seconds() > limits.StretchSeconds:
		return fmt.Errorf("the script went over its limit of %g s of CPU time at a stretch; %s", limits.StretchSeconds, remedy)
	}
	return nil
}

// isFull reports whether the memory in use has reached a limit, or so much of it is
// live that the script would spend its time on collecting garbage.
func isFull(limitBytes uint64) bool {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	total, released, free, live := samples[0].Value.Uint64(), samples[1].Value.Uint64(), samples[2].Value.Uint64(), samples[3].Value.Uint64()
	return total-released-free >= limitBytes || live >= limitBytes/4*3
}

// awaitHost sleeps through a wait for the host, or hours of watching would use up the script's time.
func (s *session) awaitHost() {
	s.waiting.Lock()
	defer s.waiting.Unlock()
}
