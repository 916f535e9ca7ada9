package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"sync"
	"time"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/bad"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/model"
)

// saveEvery is the pause between checkpoints. It grows where saving would
// take more than a tenth of the time.
const saveEvery = 2 * time.Second

// inputName stands for the input in messages.
const inputName = "standard input"

// RunSettings control [Run].
type RunSettings struct {
	Stream Settings
	// Read says how to read the input. Its Undirected and Pairs, where set, take the place of the stream's.
	Read events.ReadSettings
	// Checkpoint, if set, is the file to go on from and to save to.
	Checkpoint string
	// Out, if set, is the folder for the final tables and report.
	Out string
	// Note, if set, is told what was read and what to beware of, as it becomes known.
	Note func(string)
}

// session is one call of Run. The reader holds the lock while it takes a row.
type session struct {
	sync.Mutex
	RunSettings
	stream  *Stream
	output  io.Writer
	clock   events.Clock
	resume  resumption
	end     float64
	ended   bool  // the reader is to take nothing more
	saved   int64 // rows in the checkpoint on disk
	early   int64 // rows before the given start
	updates int
	notes   []string
	scratch []byte
	began   time.Time
}

// Run fits the events on input as they arrive, and writes a line of JSON to
// output for each window. When the input or the context ends, it saves the
// checkpoint and then finishes the fit. A read that is under way then is left behind.
func Run(ctx context.Context, input io.Reader, output io.Writer, settings RunSettings) error {
	s := &session{RunSettings: settings, output: output, end: math.Inf(1), notes: []string{}, began: time.Now()}
	if err := s.open(); err != nil {
		return err
	}
	scanner, done := events.NewScanner(input, inputName, s.Read), make(chan error, 1)
	s.clock = scanner.Clock()
	go func() { done <- s.read(scanner) }()
	err := s.saveUntil(ctx, done)
	s.Lock()
	defer s.Unlock()
	s.ended = true
	if s.stream.stopped == nil {
		err = errors.Join(err, s.save())
	}
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		if s.note("interrupted after %d events", s.stream.at.TotalEvents); s.stream.at.TotalEvents == 0 || s.stream.at.Latest == 0 {
			return nil
		}
		s.end = math.Inf(1) // the time up to the given end was not seen
	}
	return s.finish()
}

func (s *session) note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if s.notes = append(s.notes, text); s.Note != nil {
		s.Note(text)
	}
}

// open starts the stream, or restores it.
func (s *session) open() (err error) {
	s.Stream.Undirected = s.Stream.Undirected || s.Read.Undirected
	if s.Read.Pairs == "-" {
		return bad.Input("the events come from standard input, so --pairs must name a file")
	}
	if s.Read.Pairs != "" {
		var notes []string
		if s.Stream.Pairs, notes, err = events.ReadPairs(s.Read.Pairs, s.Read); err != nil {
			return err
		}
		for _, text := range notes {
			s.note("%s", text)
		}
	}
	if s.Checkpoint == "" {
		s.stream, err = New(s.Stream, s.print)
	} else {
		s.stream, err = Open(s.Checkpoint, s.Stream, s.print)
	}
	if err != nil {
		return err
	}
	if len(s.Stream.Pairs) > 0 && s.stream.settings.Spec.Kind == model.DCHawkes {
		s.note(fitted.PairsOnlyName)
	}
	state, flags := &s.stream.input, map[string]string{"--time-unit": s.Read.TimeUnit, "--start": s.Read.Start}
	s.saved, s.resume = state.Taken.Rows, resumption{stream: s.stream, done: state.Taken.Rows == 0}
	if s.saved > 0 {
		if err := sameSettings(s.Checkpoint, state.Settings, flags); err != nil {
			return err
		}
		s.Read.Resume = state.Origin
		s.note("going on from %s, which has taken the first %d events of the input", s.Checkpoint, s.saved)
	} else if s.stream.at.TotalEvents > 0 {
		return &events.InputError{File: s.Checkpoint, Cause: "the checkpoint was saved by a Go program and has no clock for reading text"}
	}
	state.Settings = flags
	if s.Checkpoint != "" {
		if err := fitted.MakeFolder(filepath.Dir(s.Checkpoint)); err != nil {
			return err
		}
	}
	if s.Out != "" {
		return fitted.MakeFolder(s.Out)
	}
	return nil
}

// saveUntil saves checkpoints until the reader or the context is done.
func (s *session) saveUntil(ctx context.Context, done <-chan error) error {
	timer := time.NewTimer(saveEvery)
	defer timer.Stop()
	for {
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			return nil
		case <-timer.C:
			s.Lock()
			began := time.Now()
			err := s.save()
			s.Unlock()
			if err != nil {
				return err
			}
			timer.Reset(max(saveEvery, 10*time.Since(began)))
		}
	}
}

func (s *session) save() error {
	rows := s.stream.input.Taken.Rows
	if s.Checkpoint == "" || rows == s.saved {
		return nil
	}
	s.saved = rows // a failure is reported once
	s.stream.input.Origin = s.clock.Save()
	return s.stream.Save(s.Checkpoint)
}

// read takes rows until the input or the session ends.
func (s *session) read(scanner *events.Scanner) error {
	said := map[string]bool{}
	for first := true; ; first = false {
		found := scanner.Scan()
		more, err := func() (more bool, err error) {
			s.Lock()
			defer s.Unlock()
			if s.ended {
				return false, nil
			}
			if scanner.Err() == nil {
				// The clock goes on learning how times are spelled.
				if s.clock = scanner.Clock(); first {
					err = s.setEnd()
				}
			}
			if more = found && err == nil && scanner.Event().Time <= s.end; more {
				err = s.take(scanner.Event())
			} else if err == nil {
				err = s.endInput(scanner.Err(), found)
			}
			if first && more && s.Stream.Window == 0 {
				s.noteWindow()
			}
			if first || !more {
				for _, text := range scanner.Notes() {
					if !said[text] {
						said[text] = true
						s.note("%s", text)
					}
				}
			}
			return more, err
		}()
		if !more || err != nil {
			return err
		}
	}
}

// noteWindow says how long the default window is, once the clock knows its unit.
func (s *session) noteWindow() {
	switch unit := s.clock.Unit(); unit {
	case "":
		s.note("each window is 1 unit of the input's time long, and prints a line. " +
			"If the times are in seconds, add --time-unit hour for a line an hour, or --time-unit day for a line a day; --window sets any other length")
	case "second":
		s.note("each window is 1 second long, and prints a line. " +
			"Give --time-unit hour for a line an hour, or --time-unit day for a line a day; --window sets any other length")
	default:
		s.note("each window is 1 %s long, and prints a line; --window sets another length", unit)
	}
}

func (s *session) setEnd() (err error) {
	clock := s.clock
	if s.Read.End == "" || clock.Save() == "" {
		return nil
	}
	if s.end, err = clock.Parse(s.Read.End); err != nil {
		return bad.Input("--end: %v", err)
	}
	if s.end <= 0 || s.end < s.stream.at.Latest {
		return bad.Input("--end must be after %s, got %s", clock.Format(s.stream.at.Latest), s.Read.End)
	}
	return nil
}

// take gives a row to the stream, unless it has it already.
func (s *session) take(e events.Event) (err error) {
	row := arrival{e.Sender, e.Receiver, e.Time}
	if s.resume.done {
		err = s.add(row)
	} else {
		var rows []arrival
		if rows, err = s.resume.filter(row); err == nil && s.resume.done {
			err = s.resumed(rows)
		}
	}
	if fault, ok := errors.AsType[*events.InputError](err); ok && fault.File == "" {
		fault.File, fault.Line = inputName, e.Line
	}
	return err
}

// resumed takes the first new rows after a restart.
func (s *session) resumed(rows []arrival) error {
	if skipped := s.resume.skipped.Rows; skipped > 0 {
		s.note("skipped %d events that the checkpoint had already taken", skipped)
	}
	for _, row := range rows {
		if err := s.add(row); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) add(row arrival) error {
	stream, late := s.stream, s.stream.at.TotalLate
	if row.Time < 0 && s.Read.Start != "" {
		s.early++
	} else if err := stream.Add(row.Sender, row.Receiver, row.Time); err != nil {
		return err
	}
	if late == 0 && stream.at.TotalLate > 0 {
		s.note("an event at %s came after its window had closed; such late events are dropped and counted (a longer --window allows more disorder, and fit takes any)",
			s.clock.Format(row.Time))
	}
	if stream.input.Taken.Rows == 0 {
		stream.input.First = row
	}
	s.scratch = stream.input.Taken.add(row, s.scratch)
	return nil
}

// endInput is called when the scanner has stopped, or has passed the given end.
func (s *session) endInput(err error, passed bool) error {
	if passed {
		s.note("stopped reading at the first event after --end")
	}
	switch {
	case err != nil || s.resume.done:
		return err
	case s.resume.replay:
		return &events.InputError{File: inputName, Cause: fmt.Sprintf(
			"the input is replayed from its start, but ends after %d of the %d events that the checkpoint has taken", s.resume.skipped.Rows, s.saved)}
	}
	return s.resumed(s.resume.end())
}
