package events

import (
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// drip gives one line for each read, as a slow pipe does.
type drip struct {
	lines []string
	given int
}

func (d *drip) Read(p []byte) (int, error) {
	if d.given == len(d.lines) {
		return 0, io.EOF
	}
	d.given++
	return copy(p, d.lines[d.given-1]), nil
}

func scanAll(s *Scanner) []Event {
	var all []Event
	for s.Scan() {
		all = append(all, s.Event())
	}
	return all
}

func TestScannerNeverReadsPastAnEvent(t *testing.T) {
	for _, text := range []string{
		"1 2 3\n2 1 4\n1 3 5\n",
		"1 2 3\r\n2 1 4\r\n",
		"Calls\n\nto,from,time\na,b,1\nb,a,2\n",
		"% asym\n1 2 1 7\n2 1 1 8\n",
		contacts("%[3]d\t%[1]d\t%[2]d\t3B\t3B", ""),
	} {
		pipe := &drip{lines: slices.Collect(strings.Lines(text))}
		s := NewScanner(pipe, "pipe", ReadSettings{Start: "0"})
		var got []Event
		for s.Scan() {
			if got = append(got, s.Event()); pipe.given != s.Event().Line {
				t.Errorf("%q: the event of line %d came after line %d", text, s.Event().Line, pipe.given)
			}
		}
		want := scanAll(NewScanner(strings.NewReader(text), "file", ReadSettings{Start: "0"}))
		if s.Err() != nil || len(got) < 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v; want %v", text, got, s.Err(), want)
		}
	}
}

func TestScannerPassesOnLateEventsAndStopsAtABadRow(t *testing.T) {
	s := NewScanner(iotest.OneByteReader(strings.NewReader("a b 10\r\nc c 11\r\nb a 7\r\nb a x\r\na b 12\r\n")), "pipe", ReadSettings{})
	if got, want := scanAll(s), []Event{{"a", "b", 0, 1}, {"b", "a", -3, 3}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	wantFault(t, s.Err(), 4, `"x"`)
	wantNote(t, s.Notes(), "1 self-loop")
}

func TestScannerTakesAnEmptyInput(t *testing.T) {
	for _, text := range []string{"", "\n", "# nothing\n", "sender,receiver,time\n"} {
		if s := NewScanner(strings.NewReader(text), "pipe", ReadSettings{}); s.Scan() || s.Err() != nil || s.Clock().Save() != "" {
			t.Errorf("%q gave %v, %v", text, s.Event(), s.Err())
		}
	}
}

func TestScannerResumesFromASavedClock(t *testing.T) {
	const header, head, tail = "to;x;from;time\n", "a;1;b;13/01/2024 10:00:00,1\n", "b;2;c;01/02/2024 10:00\n"
	settings := ReadSettings{TimeUnit: "day"}
	whole := NewScanner(strings.NewReader(header+head+tail), "pipe", settings)
	whole.Scan()
	settings.Resume = whole.Clock().Save()
	want := scanAll(whole)[0]
	for _, rest := range []string{tail, header + tail, "Title\n" + header + tail, "from,to,time\nc,b,01/02/2024 10:00\n"} {
		s := NewScanner(strings.NewReader(rest), "pipe", settings)
		if before := s.Clock().Format(0); before != "2024-01-13T10:00:00.1" {
			t.Errorf("the restored clock starts at %s", before)
		}
		got := scanAll(s)
		if want.Line = strings.Count(rest, "\n"); len(got) != 1 || got[0] != want {
			t.Errorf("%q gave %v, %v; want %v", rest, got, s.Err(), want)
		}
	}
	s := NewScanner(strings.NewReader("b;2;c\n"+tail), "pipe", settings)
	s.Scan()
	wantFault(t, s.Err(), 1, "needs 4 fields")
	settings.TimeUnit = "hour"
	wantFault(t, NewScanner(strings.NewReader(tail), "pipe", settings).Err(), 0, "--time-unit must stay")
}
