// Package progress shows how far long work is: as a bar on a terminal, and as a
// plain line now and then anywhere else.
//
// A command calls [Show] once, which puts a display in its context. Code at any
// depth then calls [Start] around a step of its work, and never prints. Steps
// nest as their contexts do. Without a display, every call does nothing.
package progress

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// Task is a step of work that is under way. A nil Task does nothing. All
// methods are safe for concurrent use.
type Task struct {
	display *display
	parent  *Task
	name    string
	total   float64
	began   time.Time
	done    atomic.Uint64 // the bits of a float64
	note    atomic.Pointer[note]
	// children are the tasks under way within this one, oldest first. The display's lock guards them.
	children []*Task
}

// note is formatted only if it is shown.
type note struct {
	format string
	args   []any
}

type taskKey struct{}

func current(ctx context.Context) *Task {
	task, _ := ctx.Value(taskKey{}).(*Task)
	return task
}

// Start begins a task within the context's current one, and returns a context
// for the work in it. total is its size in any unit, or 0 if that is unknown.
// The caller must call End.
func Start(ctx context.Context, name string, total float64) (context.Context, *Task) {
	parent := current(ctx)
	if parent == nil {
		return ctx, nil
	}
	task := &Task{display: parent.display, parent: parent, name: name, total: total, began: time.Now()}
	task.display.tasks.Lock()
	defer task.display.tasks.Unlock()
	parent.children = append(parent.children, task)
	return context.WithValue(ctx, taskKey{}, task), task
}

// End takes the task, and any still within it, off the display.
func (t *Task) End() {
	if t == nil {
		return
	}
	t.display.tasks.Lock()
	defer t.display.tasks.Unlock()
	t.parent.children = slices.DeleteFunc(t.parent.children, func(child *Task) bool { return child == t })
}

// Set records how much of the total is done.
func (t *Task) Set(done float64) {
	if t != nil {
		t.done.Store(math.Float64bits(done))
	}
}

// Note says where the context's current task is, such as "K = 3, round 12".
// Another goroutine formats the arguments later, so pass values, not pointers.
func Note(ctx context.Context, format string, args ...any) {
	if task := current(ctx); task != nil {
		task.note.Store(&note{format, args})
	}
}

// status is what a display shows.
type status struct {
	// share is how much of the outermost task of known size is done, or −1 if there is none.
	share float64
	// clock is the time left of that task or, failing an estimate, the time that has passed.
	clock string
	// steps describe the oldest task at each depth, outermost first. There is at least one.
	steps []string
}

// status describes the tasks within the root task t. The caller holds the display's lock.
func (t *Task) status() status {
	s := status{share: -1, clock: time.Since(t.began).Truncate(time.Second).String()}
	for len(t.children) > 0 {
		t = t.children[0]
		step, done := t.name, math.Float64frombits(t.done.Load())
		if t.total > 0 && done < t.total {
			share, elapsed := max(done/t.total, 0), time.Since(t.began)
			step += fmt.Sprintf(" %d%%", int(100*share))
			if s.share < 0 {
				if s.share = share; share > 0 && elapsed >= time.Second {
					left := time.Duration(min(float64(elapsed)*(1-share)/share, 1e18))
					s.clock += fmt.Sprintf(", about %v left", max(left.Round(time.Second), time.Second))
				}
			}
		}
		if n := t.note.Load(); n != nil {
			step += ", " + fmt.Sprintf(n.format, n.args...)
		}
		s.steps = append(s.steps, strings.Map(printable, step))
	}
	if s.steps == nil {
		s.steps = []string{"working"}
	}
	return s
}
