package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/usage"
)

// read takes rows until the input or the context ends.
func (s *session) read(ctx context.Context, scanner *events.Scanner) error {
	said := map[string]bool{}
	for first := true; ; first = false {
		found := scanner.Scan()
		s.Lock()
		select {
		case <-ctx.Done(): // an interrupted writer may have left half a row
			s.Unlock()
			return nil
		default:
		}
		more, err := s.handle(scanner, found, first)
		if first || !more {
			for _, text := range scanner.Notes() {
				if !said[text] {
					said[text] = true
					s.notes.Add(text)
				}
			}
		}
		if s.unlockAndWrite() != nil && err == nil {
			return errOutput
		}
		if !more || err != nil {
			return err
		}
	}
}

// handle acts on one call of Scan, and reports whether to make another.
func (s *session) handle(scanner *events.Scanner, found, first bool) (more bool, err error) {
	if scanner.Err() == nil {
		s.clock = scanner.Clock() // it goes on learning how times are spelled
		if first {
			if err := s.setEnd(); err != nil {
				return false, err
			}
		}
	}
	if !found || scanner.Event().Time > s.end {
		return false, s.endInput(scanner.Err(), found)
	}
	if first && s.Stream.Window == 0 {
		s.noteWindow()
	}
	return true, s.take(scanner.Event())
}

// noteWindow says how long the default window is, once the clock knows its unit.
func (s *session) noteWindow() {
	unit, advice := cmp.Or(s.clock.Unit(), "unit of the input's time"), ""
	if s.clock.Unit() == "" || unit == "second" {
		advice = ". For times in seconds or dates, add --time-unit hour for a line an hour, or --time-unit day for a line a day"
	}
	s.notes.Addf("each window is 1 %s long, and prints a line; --window sets another length%s", unit, advice)
}

func (s *session) setEnd() (err error) {
	clock := s.clock
	if s.Read.End == "" || clock.Save() == "" {
		return nil
	}
	if s.end, err = clock.Parse(s.Read.End); err != nil {
		return usage.Errorf("--end: %v", err)
	}
	if s.end <= 0 || s.end < s.stream.at.Latest {
		return usage.Errorf("--end must be after %s, got %s", clock.Format(s.stream.at.Latest), s.Read.End)
	}
	return nil
}

// take gives a row to the stream, unless it has it already.
func (s *session) take(e events.Event) (err error) {
	row, at, input := arrival{e.Sender, e.Receiver, e.Time}, &s.stream.at, &s.stream.input
	taken := at.TotalEvents
	if s.resume.done {
		err = s.add(row)
	} else {
		var rows []arrival
		if rows, err = s.resume.filter(row); err == nil && s.resume.done {
			err = s.resumed(rows)
		}
	}
	if at.TotalEvents > taken && e.Time == at.Latest {
		if input.LatestLine = e.Line; taken == 0 {
			input.FirstLine, input.FirstTime = e.Line, e.Time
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
		s.notes.Addf("skipped %d events that the checkpoint had already taken", skipped)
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
		s.notes.Addf("an event at %s came after its window had closed; such late events are dropped and counted (a longer --window allows more disorder, and fit takes any)",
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
		s.notes.Addf("stopped reading at the first event after --end")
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
