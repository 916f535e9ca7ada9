package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestPlainLinesGiveTheTimeLeftAndThinOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		const day = 24 * 60 * 60
		meter := Start(&log, "job", day)
		for second := range day {
			time.Sleep(time.Second)
			meter.Set(float64(second+1), "busy")
		}
		meter.Stop()
		lines := strings.Split(log.String(), "\n")
		if want := "job: 0%, busy, about 23h59m55s left"; lines[0] != want {
			t.Errorf("got %q, want %q", lines[0], want)
		}
		if len(lines) < 144 || len(lines) > 200 {
			t.Errorf("a day's job printed %d lines", len(lines))
		}
	})
}
