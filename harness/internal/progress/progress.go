// Package progress shows how far a long job is and how much time is left: as a
// bar on a terminal, and as a plain line now and then anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

const (
	barSteps = 1000
	// Plain lines come ever more rarely, so that a job of days leaves a short log.
	firstLine    = 5 * time.Second
	longestPause = 10 * time.Minute
)

// Meter follows one job. It is safe for concurrent use.
type Meter struct {
	name  string
	total float64
	start time.Time

	mu       sync.Mutex // guards done and detail
	done     float64
	detail   string
	writing  sync.Mutex // guards out and nextLine
	out      io.Writer
	nextLine time.Duration

	bars *mpb.Progress // nil off a terminal
	bar  *mpb.Bar
}

// Start shows a job of the given size, which is 0 or less if unknown.
func Start(w io.Writer, name string, total float64) *Meter {
	m := &Meter{name: name, total: total, start: time.Now(), out: w, nextLine: firstLine}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		m.bars = mpb.New(mpb.WithOutput(w), mpb.WithWidth(30))
		m.bar = m.bars.AddBar(barSteps+1, // it ends by Stop, never by filling up
			mpb.PrependDecorators(decor.Name(name)),
			mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return m.describe(time.Since(m.start)) })))
		m.out = m.bars
	}
	return m
}

// Set records how much is done, and says it in words.
func (m *Meter) Set(done float64, detail string) {
	m.mu.Lock()
	m.done, m.detail = done, detail
	m.mu.Unlock()
	if m.bar != nil {
		if m.total > 0 {
			m.bar.SetCurrent(int64(barSteps * min(done/m.total, 1)))
		}
		return
	}
	m.writing.Lock()
	defer m.writing.Unlock()
	if elapsed := time.Since(m.start); elapsed >= m.nextLine {
		m.nextLine = elapsed + min(max(firstLine, elapsed/4), longestPause)
		fmt.Fprintf(m.out, "%s: %s\n", m.name, m.describe(elapsed))
	}
}

func (m *Meter) describe(elapsed time.Duration) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.done <= 0 || m.done >= m.total {
		return m.detail
	}
	share := m.done / m.total
	left := time.Duration(min(float64(elapsed)*(1-share)/share, 1e18))
	return fmt.Sprintf("%d%%, %s, about %v left", int(100*share), m.detail, left.Round(time.Second))
}

// Write prints whole lines, above the bar if there is one.
func (m *Meter) Write(lines []byte) (int, error) {
	m.writing.Lock()
	defer m.writing.Unlock()
	return m.out.Write(lines)
}

// Stop removes the bar. The meter prints nothing afterwards.
func (m *Meter) Stop() {
	m.writing.Lock()
	defer m.writing.Unlock()
	if m.bar != nil {
		m.bar.Abort(true)
		m.bars.Wait()
	}
	m.out = io.Discard
}
