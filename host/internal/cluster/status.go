package cluster

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/converter"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	// Lines of status come ever further apart, so that a night's fit on a few screens.
	shortestQuiet = 2 * time.Second
	longestQuiet  = time.Minute
	// workerSilence is when a worker counts as gone. One that lives polls every minute.
	workerSilence = 2 * time.Minute
	askingTime    = 5 * time.Second
)

// news is what a worker sends with each heartbeat.
type news struct {
	Phase            string
	Objective, Bound *float64
	Counters         []method.Counter
}

func newsOf(step method.Step) news {
	n := news{Phase: step.Phase, Bound: step.Bound, Counters: step.Counters}
	if step.Best != nil {
		n.Objective = &step.Best.Objective
	}
	return n
}

func (n news) step() method.Step {
	step := method.Step{Phase: n.Phase, Bound: n.Bound, Counters: n.Counters}
	if n.Objective != nil {
		step.Best = &method.Incumbent{Objective: *n.Objective}
	}
	return step
}

// showStatus tells the user how the work goes, until it is stopped.
func (s *session) showStatus(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		unmet := map[need]bool{}
		for began := time.Now(); ctx.Err() == nil; {
			pause(ctx, min(max(time.Since(began)/10, shortestQuiet), longestQuiet))
			if open, asked := s.tickets(); len(open) > 0 && ctx.Err() == nil {
				s.warnOfUnmet(ctx, open, unmet)
				s.showLine(ctx, open, asked, unmet, time.Since(began))
			}
		}
	}()
	return func() {
		cancel()
		<-done
	}
}

// showLine gives the count, and the progress of the task that is waited for, or else of the oldest.
func (s *session) showLine(ctx context.Context, open []ticket, asked int, unmet map[need]bool, elapsed time.Duration) {
	t := open[max(slices.IndexFunc(open, func(t ticket) bool { return t.isWanted }), 0)]
	where, step := s.whereIs(ctx, t)
	if unmet[t.Need] {
		where = "has no worker"
	}
	if ctx.Err() == nil {
		s.config.Screen.Progress(elapsed, fmt.Sprintf("%d of %d done; %s %s", asked-len(open), asked, t.label, where), step)
	}
}

func (s *session) whereIs(ctx context.Context, t ticket) (where string, step method.Step) {
	if t.Task == "" {
		return "is being sent", step
	}
	asking, cancel := context.WithTimeout(ctx, askingTime)
	defer cancel()
	described, err := s.temporal.DescribeWorkflow(asking, t.ID, "")
	if ctx.Err() == nil && (err == nil || isPassing(err)) {
		s.noteContact(err)
	}
	if err != nil {
		return "waits", step
	}
	for _, activity := range described.RawResponse.GetPendingActivities() {
		if activity.GetState() == enums.PENDING_ACTIVITY_STATE_STARTED {
			var n news
			_ = converter.GetDefaultDataConverter().FromPayloads(activity.GetHeartbeatDetails(), &n) // there may be none yet
			name, _ := parseIdentity(activity.GetLastWorkerIdentity())
			return "runs on " + name, n.step()
		}
	}
	return "waits", step
}

// warnOfUnmet tells once of each need that no worker meets.
func (s *session) warnOfUnmet(ctx context.Context, open []ticket, unmet map[need]bool) {
	seen := map[need]bool{}
	for _, t := range open {
		if seen[t.Need] || time.Since(t.since) < shortestQuiet {
			continue
		}
		seen[t.Need] = true
		mostCores, err := s.mostCores(ctx, t.Need)
		if err != nil {
			return
		}
		wasUnmet := unmet[t.Need]
		if unmet[t.Need] = mostCores < t.Need.Cores; wasUnmet || !unmet[t.Need] {
			continue
		}
		why := fmt.Sprintf("none has gridwright %s and pack %s", result.Version, t.Need.Pack)
		if mostCores > 0 {
			why = fmt.Sprintf("its threads need %d cores, and the largest worker has %d", t.Need.Cores, mostCores)
		}
		s.config.Screen.Warn(fmt.Sprintf("no worker can take %s: %s; it waits until one starts", t.label, why))
	}
}

// mostCores is those of the largest worker with the pack, or 0.
func (s *session) mostCores(ctx context.Context, n need) (most int, err error) {
	ctx, cancel := context.WithTimeout(ctx, askingTime)
	defer cancel()
	queue, err := s.temporal.DescribeTaskQueue(ctx, n.workflowQueue(), enums.TASK_QUEUE_TYPE_WORKFLOW)
	for _, poller := range queue.GetPollers() {
		if _, cores := parseIdentity(poller.GetIdentity()); time.Since(poller.GetLastAccessTime().AsTime()) < workerSilence {
			most = max(most, cores)
		}
	}
	return most, err
}

// coresMark parts a worker's name from its cores in its identity, which the server lists.
const coresMark = " cores="

func identityOf(name string, cores int) string { return name + coresMark + strconv.Itoa(cores) }

func parseIdentity(identity string) (name string, cores int) {
	name, count, _ := strings.Cut(identity, coresMark)
	cores, _ = strconv.Atoi(count) // a poller of another kind has none
	return name, cores
}
