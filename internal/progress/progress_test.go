package progress

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestPlainLinesGiveTheTimeLeftAndThinOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		const day = 24 * 60 * 60
		ctx, _, stop := Show(t.Context(), &log)
		ctx, job := Start(ctx, "job", day)
		Note(ctx, "%d runs", 3)
		for second := range day {
			job.Set(float64(second + 1))
			time.Sleep(time.Second)
			synctest.Wait()
		}
		stop()
		lines := strings.Split(log.String(), "\n")
		if want := "job 0%, 3 runs (5s, about 23h59m55s left)"; lines[0] != want {
			t.Errorf("got %q, want %q", lines[0], want)
		}
		if len(lines) < 144 || len(lines) > 200 {
			t.Errorf("a day's job printed %d lines", len(lines))
		}
	})
}

// screen is what a terminal shows after the given output.
func screen(output string) string {
	lines := strings.Split(output, "\n")
	for i, line := range lines {
		shown := ""
		for text := range strings.SplitSeq(line, "\r") {
			shown = text + shown[min(len(text), len(shown)):]
		}
		lines[i] = strings.TrimRight(shown, " ")
	}
	return strings.Join(lines, "\n")
}

func TestTheBarFollowsNestedTasksAndLeavesNoTrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		d := &display{out: &out, columns: func() int { return 72 }}
		ctx, log, stop := d.start(t.Context())
		shows := func(after time.Duration, want string) {
			t.Helper()
			time.Sleep(after)
			synctest.Wait()
			if got := screen(d.shown()); got != want {
				t.Errorf("the screen shows\n%q, want\n%q", got, want)
			}
		}
		ctx, study := Start(ctx, "study", 100)
		study.Set(50)
		replicate, _ := Start(ctx, "n\n\x1b= 9", 0)
		_, later := Start(ctx, "a later replicate", 0)
		shows(400*time.Millisecond, "")
		shows(1700*time.Millisecond, "[======>     ] 2s, about 2s left  study 50%: n  = 9")

		inner, fit := Start(replicate, "batch", 0)
		Note(inner, "K = %d, round %d", 3, 12)
		shows(time.Second, "[======>     ] 3s, about 3s left  study 50%: batch, K = 3, round 12")
		fit.End()
		later.End()

		fmt.Fprint(log, "half a")
		shows(time.Second, "half a")
		fmt.Fprintln(log, " line")
		shows(time.Second, "half a line\n[======>     ] 5s, about 5s left  study 50%: n  = 9")
		stop()
		shows(time.Second, "half a line\n")
	})
}

func TestTheBarStaysOffAPagersScreen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		d := &display{out: &out, columns: func() int { return 72 }}
		ctx, _, stop := d.start(t.Context())
		defer stop()
		pager, pipe := io.Pipe()
		go fmt.Fprint(Beside(ctx, pipe), "a page")
		time.Sleep(time.Minute)
		synctest.Wait()
		blocked := d.shown()
		_ = pager.Close()
		time.Sleep(time.Second)
		synctest.Wait()
		if blocked != "" || screen(d.shown()) != "1m0s  working" {
			t.Errorf("drew %q while the output was blocked, and then %q", blocked, screen(d.shown()))
		}
	})
}

func TestWithoutADisplayNothingHappens(t *testing.T) {
	ctx, task := Start(t.Context(), "reading", 3)
	Note(ctx, "busy")
	task.Set(1)
	task.End()
	if task != nil || ctx != t.Context() {
		t.Error("a task was made with nowhere to show it")
	}
}

// shown returns what the display has written to its builder, while the ticker may go on.
func (d *display) shown() string {
	d.writing.Lock()
	defer d.writing.Unlock()
	return fmt.Sprint(d.out)
}
