package script

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gridwright/gridwright/host/internal/relay"
)

func TestCheckTime(t *testing.T) {
	both := relay.Limits{CPUSeconds: 60, StretchSeconds: 5}
	for _, tc := range []struct {
		limits             relay.Limits
		used, stretchBegan time.Duration
		want               string
	}{
		{both, 6, 0, "5 s of CPU time at a stretch"},
		{both, 40, 36, "<nil>"},
		{both, 61, 60, "60 s of CPU time;"},
		{relay.Limits{CPUSeconds: 60}, 59, 0, "<nil>"},
		{relay.Limits{}, 1000, 0, "<nil>"},
	} {
		if got := fmt.Sprint(checkTime(tc.limits, tc.used*time.Second, tc.stretchBegan*time.Second)); !strings.Contains(got, tc.want) {
			t.Errorf("%+v gives %s", tc, got)
		}
	}
}
