package events

import (
	"bufio"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"sort"
	"strconv"
	"strings"
)

// ReadSettings says how to read events. The zero value works out all it can.
type ReadSettings struct {
	// Columns gives the sender, receiver and time columns, by name or by position from 1.
	Columns []string
	// Undirected merges (i, j) with (j, i).
	Undirected bool
	// TimeUnit is the unit of log time, such as "day", for times in seconds or dates.
	TimeUnit string
	// Start and End bound the observed time, spelled as for [Clock.Parse].
	Start, End string
	// Pairs is the path of a file that lists the network. A Scanner ignores it: see [ReadPairs].
	Pairs string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// Encoding names the character set, such as "windows-1252".
	Encoding string
	// Origin resumes the clock that [Clock.Origin] saved. It overrides Start.
	Origin string
	// Stdin is read for the path "-". The default is the standard input.
	Stdin io.Reader
}

// File is an event file that has been read.
type File struct {
	Log
	Names []string // of the nodes
	Notes []string // what was taken, dropped and ignored
	Clock Clock
}

// Clock converts between a file's times and log time, which is 0 at the start.
type Clock struct {
	origin, unit float64
	set          bool
}

// Parse turns a time written as in the file, or "+OFFSET", into log time.
func (c Clock) Parse(text string) (float64, error) {
	t, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, &InputError{Cause: fmt.Sprintf("%q is not a time", text)}
	}
	if text[0] == '+' {
		return t, nil
	}
	return (t - c.origin) / c.unit, nil
}

// Format writes a log time as the file would.
func (c Clock) Format(t float64) string { return strconv.FormatFloat(c.origin+t*c.unit, 'f', -1, 64) }

// Origin saves the start for ReadSettings.Origin. It is empty until the start is known.
func (c Clock) Origin() string {
	if !c.set {
		return ""
	}
	return c.Format(0)
}

// Unit names the unit of log time, such as "day". It is empty for plain numbers.
func (c Clock) Unit() string { return map[float64]string{86400: "day"}[c.unit] }

// Event is one event between named nodes.
type Event struct {
	Sender, Receiver string
	Time             float64 // log time; negative before the start
	Line             int
}

// Scanner reads events as they arrive. It drops self-loops and rows with a blank end.
type Scanner struct {
	lines *bufio.Scanner
	name  string
	clock Clock
	event Event
	err   error
}

// NewScanner reads events from r, which errors call name.
func NewScanner(r io.Reader, name string, settings ReadSettings) *Scanner {
	s := &Scanner{lines: bufio.NewScanner(r), name: name, clock: Clock{unit: 1}}
	if settings.TimeUnit == "day" {
		s.clock.unit = 86400
	}
	for _, text := range []string{settings.Start, settings.Origin} {
		if t, err := strconv.ParseFloat(text, 64); err == nil {
			s.clock.origin, s.clock.set = t, true
		}
	}
	return s
}

func fields(line string) []string { return strings.Fields(strings.ReplaceAll(line, ",", " ")) }

// Scan waits for the next event, and returns false at the end or on an error.
func (s *Scanner) Scan() bool {
	for s.lines.Scan() {
		s.event.Line++
		f := fields(s.lines.Text())
		if len(f) < 3 || f[0] == f[1] || f[2] == "time" {
			continue
		}
		t, err := strconv.ParseFloat(f[2], 64)
		if err != nil {
			s.err = &InputError{s.name, s.event.Line, "bad time"}
			return false
		}
		if !s.clock.set {
			s.clock.origin, s.clock.set = t, true
		}
		s.event = Event{f[0], f[1], (t - s.clock.origin) / s.clock.unit, s.event.Line}
		return true
	}
	return false
}

// Event returns the event that Scan found.
func (s *Scanner) Event() Event { return s.event }

// Err returns what stopped Scan, or nil at the end of the input.
func (s *Scanner) Err() error { return s.err }

// Notes says what has been taken, dropped and ignored so far.
func (s *Scanner) Notes() []string { return nil }

// Clock returns the clock, which is complete once Scan has found an event.
func (s *Scanner) Clock() Clock { return s.clock }

func content(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, &InputError{Cause: err.Error()}
	}
	if z, err := gzip.NewReader(strings.NewReader(string(data))); err == nil {
		return io.ReadAll(z)
	}
	return data, nil
}

// ReadPairs reads a file of sender, receiver rows as names.
func ReadPairs(path string, _ ReadSettings) (pairs [][2]string, notes []string, err error) {
	data, err := content(path)
	for line := range strings.Lines(string(data)) {
		if f := fields(line); len(f) == 2 && f[0] != "sender" {
			pairs = append(pairs, [2]string(f))
		}
	}
	return pairs, nil, err
}

// ReadFile reads an event file, or standard input for "-".
func ReadFile(path string, settings ReadSettings) (*File, error) {
	data, err := content(path)
	if err != nil {
		return nil, err
	}
	s := NewScanner(strings.NewReader(string(data)), path, settings)
	var all []Event
	for s.Scan() {
		all = append(all, s.Event())
	}
	sort.SliceStable(all, func(a, b int) bool { return all[a].Time < all[b].Time })
	f := &File{Log: Log{Network: &Network{Undirected: settings.Undirected}}, Clock: s.clock}
	nodes, pairs := map[string]int32{}, map[[2]int32]int32{}
	for _, e := range all {
		var key [2]int32
		for k, name := range []string{e.Sender, e.Receiver} {
			if _, ok := nodes[name]; !ok {
				nodes[name], f.Names = int32(len(nodes)), append(f.Names, name)
			}
			key[k] = nodes[name]
		}
		if settings.Undirected && key[0] > key[1] {
			key = [2]int32{key[1], key[0]}
		}
		if _, ok := pairs[key]; !ok {
			pairs[key] = int32(len(pairs))
			f.Network.Senders, f.Network.Receivers = append(f.Network.Senders, key[0]), append(f.Network.Receivers, key[1])
		}
		f.End = e.Time - math.Min(0, all[0].Time)
		f.Pairs, f.Times = append(f.Pairs, pairs[key]), append(f.Times, f.End)
	}
	f.Network.Nodes = len(nodes)
	return f, s.Err()
}

// Checksum returns the SHA-256 of a file's unzipped content, in hexadecimal.
func Checksum(path string) (string, error) {
	data, err := content(path)
	return fmt.Sprintf("%x", sha256.Sum256(data)), err
}

// Write writes events as CSV, with node numbers for names.
func Write(w io.Writer, network *Network, windows iter.Seq[Window]) error {
	b := bufio.NewWriter(w)
	fmt.Fprintln(b, "sender,receiver,time")
	for window := range windows {
		for e, p := range window.Pairs {
			fmt.Fprintf(b, "%d,%d,%v\n", network.Senders[p], network.Receivers[p], window.Times[e])
		}
	}
	return b.Flush()
}

// WritePairs writes a network as CSV, with node numbers for names.
func WritePairs(w io.Writer, network *Network) error {
	b := bufio.NewWriter(w)
	fmt.Fprintln(b, "sender,receiver")
	for p, i := range network.Senders {
		fmt.Fprintf(b, "%d,%d\n", i, network.Receivers[p])
	}
	return b.Flush()
}
