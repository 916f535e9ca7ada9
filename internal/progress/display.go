package progress

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

const (
	// Work that ends before firstBar shows nothing.
	firstBar = 500 * time.Millisecond
	redraw   = 200 * time.Millisecond
	barWidth = 12
	// Plain lines come ever more rarely, so that a job of days leaves a short log.
	firstLine    = 5 * time.Second
	longestPause = 10 * time.Minute
)

// display shows the tasks of a context on a writer.
//
// Its bar is one line, with the cursor left at the start. Libraries of bars
// move the cursor up to redraw, which would erase the output of another program
// in the same pipeline, as in "netpp stream | jq".
type display struct {
	tasks sync.Mutex // guards the tree of tasks
	root  *Task

	writing sync.Mutex // guards out, drawn and midLine
	out     io.Writer
	// columns gives the terminal's width, and is nil off a terminal.
	columns func() int
	// drawn is the width of the bar on the screen, and midLine is set while another writer's line is unfinished.
	drawn   int
	midLine bool
	// writeBegan is the start of a write to a pipe or file that is under way, or nil.
	writeBegan atomic.Pointer[time.Time]
}

// Show shows on w the tasks that start within the returned context, until stop
// is called. Whatever else is printed on w meanwhile must go through log. If
// the context already has a display, that one goes on, and log is w.
func Show(ctx context.Context, w io.Writer) (_ context.Context, log io.Writer, stop func()) {
	if current(ctx) != nil || w == io.Discard {
		return ctx, w, func() {}
	}
	d := &display{out: w}
	if fd, ok := terminal(w); ok && os.Getenv("TERM") != "dumb" {
		d.columns = func() int {
			columns, _, _ := term.GetSize(fd)
			return cmp.Or(max(columns, 0), 80)
		}
	}
	return d.start(ctx)
}

func terminal(w io.Writer) (fd int, is bool) {
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

func (d *display) start(ctx context.Context) (_ context.Context, log io.Writer, stop func()) {
	d.root = &Task{display: d, began: time.Now()}
	stopped := make(chan struct{})
	var ticker sync.WaitGroup
	ticker.Go(func() {
		for {
			select {
			case <-time.After(d.pause()):
				d.draw()
			case <-stopped:
				return
			}
		}
	})
	return context.WithValue(ctx, taskKey{}, d.root), shared{d, d.out}, sync.OnceFunc(func() {
		close(stopped)
		ticker.Wait()
		d.writing.Lock()
		defer d.writing.Unlock()
		d.erase()
	})
}

func (d *display) pause() time.Duration {
	elapsed := time.Since(d.root.began)
	if d.columns == nil {
		return min(max(firstLine, elapsed/4), longestPause)
	}
	return max(redraw, firstBar-elapsed)
}

func (d *display) draw() {
	d.tasks.Lock()
	s := d.root.status()
	d.tasks.Unlock()
	d.writing.Lock()
	defer d.writing.Unlock()
	switch {
	case d.midLine, d.outputBlocked():
	case d.columns == nil:
		fmt.Fprintf(d.out, "%s (%s)\n", strings.Join(s.steps, ": "), s.clock)
	default:
		// A character in the last column would wrap the line on some terminals.
		room := d.columns() - 1
		line := s.bar(room)
		fmt.Fprint(d.out, runewidth.FillRight(line, min(d.drawn, room)), "\r")
		d.drawn = runewidth.StringWidth(line)
	}
}

// bar fits the status into one line. The innermost step moves most, so the others are shortened first.
func (s status) bar(room int) string {
	start := s.clock + "  "
	if s.share >= 0 {
		start = fmt.Sprintf("[%-*s] %s", barWidth, strings.Repeat("=", int(s.share*barWidth))+">", start)
	}
	line := start + strings.Join(s.steps, ": ")
	for left := 1; runewidth.StringWidth(line) > room && left+1 < len(s.steps); left++ {
		line = start + s.steps[0] + ": " + strings.Join(s.steps[left+1:], ": ")
	}
	if runewidth.StringWidth(line) > room {
		line = start + s.steps[len(s.steps)-1]
	}
	return runewidth.Truncate(line, room, "")
}

func (d *display) erase() {
	if d.drawn > 0 {
		fmt.Fprint(d.out, strings.Repeat(" ", min(d.drawn, d.columns()-1)), "\r")
		d.drawn = 0
	}
}

// printable keeps the name of a file or study from breaking the line, or driving the terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// Beside wraps standard output so that the bar stays out of its way. On a
// terminal, a write first takes the bar off the screen. On a pipe, the bar is
// not drawn while a write is blocked, since a pager may then have the screen.
func Beside(ctx context.Context, w io.Writer) io.Writer {
	task := current(ctx)
	if task == nil || task.display.columns == nil {
		return w
	}
	if _, ok := terminal(w); ok {
		return shared{task.display, w}
	}
	return watched{task.display, w}
}

func (d *display) outputBlocked() bool {
	began := d.writeBegan.Load()
	return began != nil && time.Since(*began) > redraw
}

type watched shared

func (w watched) Write(p []byte) (int, error) {
	w.display.writeBegan.Store(new(time.Now()))
	defer w.display.writeBegan.Store(nil)
	return w.out.Write(p)
}

// shared is a writer that ends up on the display's screen.
type shared struct {
	display *display
	out     io.Writer
}

func (s shared) Write(p []byte) (int, error) {
	d := s.display
	d.writing.Lock()
	defer d.writing.Unlock()
	if len(p) > 0 {
		d.erase()
		d.midLine = p[len(p)-1] != '\n'
	}
	return s.out.Write(p)
}
