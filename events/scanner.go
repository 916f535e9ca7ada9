package events

import (
	"cmp"
	"errors"
	"io"

	"github.com/netpp/netpp/events/internal/layout"
)

// Event is one event between named nodes.
type Event struct {
	Sender, Receiver string
	Time             float64 // log time; negative before the start
	Line             int     // from 1
}

// Scanner reads events as they arrive, in the order that they come.
//
// It takes what [ReadFile] does, and likewise drops self-loops and rows with a
// blank end. But it judges the columns and the spelling of times from the
// lines that have already come, and waits for more only while the columns are
// in doubt. The settings End, Pairs and Undirected are left to the caller.
// With Bipartite, a sender and a receiver of the same name are two nodes.
type Scanner struct {
	source   io.Reader
	name     string
	settings ReadSettings
	reader   *reader
	event    Event
	err      error
}

// NewScanner reads events from r, which errors call name. It reads nothing before Scan.
func NewScanner(r io.Reader, name string, settings ReadSettings) *Scanner {
	s := &Scanner{source: r, name: name, settings: settings}
	_, s.err = settings.clock()
	return s
}

// Scan waits for the next event. It returns false at the end of the input or at the first error.
func (s *Scanner) Scan() bool {
	if s.err == nil {
		if s.err = s.scan(); s.err != nil && s.reader != nil {
			s.reader.input.Close()
		}
	}
	return s.err == nil
}

func (s *Scanner) scan() (err error) {
	if s.reader == nil {
		if s.reader, err = newReader(s.source, s.settings, layout.Request{Live: true}); err != nil {
			return err
		}
	}
	r := s.reader
	if !r.next() {
		return cmp.Or(r.err, io.EOF)
	}
	at, err := r.clock.parser.Parse(r.time)
	if err == nil {
		err = r.clock.begin(at, at, r.layout.Heading(r.layout.Time), s.settings.Start)
	}
	if err != nil {
		return r.errorAt(r.line, r.explain(err))
	}
	s.event = Event{r.nodes.names[r.ends[0]], r.nodes.names[r.ends[1]], r.clock.at(at), r.line}
	return nil
}

// Event returns the event that Scan found.
func (s *Scanner) Event() Event { return s.event }

// Err returns the *InputError that stopped Scan, or nil at the end of the
// input. An input with no events is not an error.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) || errors.Is(s.err, layout.ErrEmpty) {
		return nil
	}
	return inFile(s.name, s.err)
}

// Notes says what has been taken, dropped and ignored so far. It takes time
// linear in the number of nodes.
func (s *Scanner) Notes() []string {
	if s.reader == nil {
		return nil
	}
	return s.reader.notes()
}

// Clock returns the clock. It is complete once Scan has found an event, or
// from the outset if the settings have Resume.
func (s *Scanner) Clock() Clock {
	if s.reader == nil {
		clock, _ := s.settings.clock() // Err reports a fault in the settings
		return clock
	}
	return s.reader.clock
}
