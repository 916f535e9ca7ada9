package events

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// File is an event file that has been read.
//
// The order of its rows changes nothing: nodes are numbered by name, with runs
// of digits compared as numbers, pairs by sender and then receiver, and tied
// events are ordered by pair. An undirected pair has its lower node first.
type File struct {
	Log
	Names []string // of the nodes
	Notes []string // what was taken, dropped and ignored, for the user to read
	Clock Clock
	// FirstLine and LastLine are the lines of the earliest and the latest event.
	FirstLine, LastLine int
}

// ReadFile reads events from delimited text, Parquet or Arrow IPC, which may be
// compressed. The path "-" is the standard input. Every error is an *InputError.
func ReadFile(path string, settings ReadSettings) (file *File, err error) {
	if path == "-" && settings.Pairs == "-" {
		return nil, settingError("the events and --pairs cannot both come from standard input")
	}
	err = settings.use(path, func(in io.Reader, _ string) error {
		file, err = read(in, settings)
		return err
	})
	return file, err
}

func read(in io.Reader, settings ReadSettings) (*File, error) {
	r, err := newReader(in, settings, layout.Request{})
	if err != nil {
		return nil, err
	}
	c := &collector{source: in, memory: r.memory, undirected: settings.Undirected}
	var notes []string
	if settings.Pairs != "" {
		if notes, err = c.list(&r.nodes, settings); err != nil {
			return nil, err
		}
	}
	if err := c.collect(r); err != nil {
		return nil, err
	}
	first, last := c.span()
	if err := r.clock.begin(first, last, r.layout.Heading(r.layout.Time), settings.Start); err != nil {
		return nil, err
	}
	end := r.clock.at(last)
	if settings.End != "" {
		if end, err = r.clock.Parse(settings.End); err != nil {
			return nil, settingError("--end: %v", err)
		}
	}
	if first == last && end == 0 {
		return nil, fmt.Errorf("every event is at time %s; if column %s is not the time, pass --columns, and if it is, --start and --end",
			r.clock.Format(0), r.layout.Name(r.layout.Time))
	}
	file, early, late, err := c.assemble(r.nodes.names, &r.clock, end)
	if err != nil {
		return nil, err
	}
	if end <= 0 || len(file.Times) == 0 {
		return nil, fmt.Errorf("--start and --end must enclose some time and some events, got %s to %s; the events run from %s to %s",
			r.clock.Format(0), r.clock.Format(end), r.clock.Format(r.clock.at(first)), r.clock.Format(r.clock.at(last)))
	}
	file.Notes = slices.Concat(r.notes(), notes, dropped(early, "event", " before the start"), dropped(late, "event", " after the end"))
	return file, nil
}

// dropped returns the note on what was left out, if anything was.
func dropped(count int, noun, why string) []string {
	if count == 0 {
		return nil
	}
	return []string{"dropped " + layout.Count(count, noun) + why}
}

// collect reads every event. A time that can be read in two ways waits for the
// end of the file, by when another may have settled it.
func (c *collector) collect(r *reader) error {
	type ambiguousTime struct {
		event int
		text  string
	}
	var postponed []ambiguousTime
	for r.next() {
		pair := pairKey(r.ends[0], r.ends[1], c.undirected)
		if c.listedIn != "" && *c.table.slot(pair) == 0 {
			return rows.Errorf(r.line, "the pair %.60q, %.60q has an event but is not listed in %s; add it there, or leave out --pairs", r.sender, r.receiver, c.listedIn)
		}
		at, err := r.clock.parser.Parse(r.time)
		if _, ambiguous := errors.AsType[stamp.Ambiguous](err); ambiguous {
			postponed = append(postponed, ambiguousTime{len(c.highs), string(r.time)})
			err = c.memory.Take(ambiguousBytes+int64(len(r.time)), len(postponed), "times that can be read in two ways (pass --date-order or --decimal)")
		}
		if err == nil {
			err = c.add(pair, at, r.line)
		}
		if err != nil {
			return &rows.Error{Line: r.line, Err: err}
		}
	}
	if r.err != nil {
		return r.err
	}
	for _, d := range postponed {
		at, err := r.clock.parser.Parse([]byte(d.text))
		if err == nil {
			err = c.set(d.event, at)
		}
		if err != nil {
			return &rows.Error{Line: c.lineOf(d.event), Err: err}
		}
	}
	if len(c.highs) == 0 {
		return errors.New("the file has no events (" + strings.Join(r.notes(), "; ") + ")")
	}
	return c.flush()
}

// list fixes the network as the pairs file gives it.
func (c *collector) list(nodes *nodeTable, settings ReadSettings) ([]string, error) {
	pairs, notes, err := ReadPairs(settings.Pairs, settings)
	if err != nil {
		return nil, err
	}
	for _, names := range pairs {
		var ends [2]int32
		for e, name := range names {
			if ends[e], err = nodes.id([]byte(name)); err != nil {
				return nil, inFile(settings.Pairs, err)
			}
		}
		c.table.id(pairKey(ends[0], ends[1], c.undirected))
	}
	c.listedIn = settings.Pairs
	return notes, inFile(settings.Pairs, c.memory.Take(pairBytes*int64(len(pairs)), len(pairs), "pairs"))
}

// ReadPairs reads a file of sender and receiver rows, as names and in order. It
// drops self-loops, rows with a blank end and repeats, and says so in notes.
// Of the settings it uses Undirected, Encoding and Stdin.
func ReadPairs(path string, settings ReadSettings) (pairs [][2]string, notes []string, err error) {
	err = settings.use(path, func(in io.Reader, name string) error {
		r, err := newReader(in, settings, layout.Request{Pairs: true})
		if err != nil {
			return err
		}
		var seen pairTable
		count := 0
		for ; err == nil && r.next(); count++ {
			if int(seen.id(pairKey(r.ends[0], r.ends[1], settings.Undirected))) == len(pairs) {
				pairs = append(pairs, [2]string{r.nodes.names[r.ends[0]], r.nodes.names[r.ends[1]]})
				err = r.memory.Take(namedPairBytes, len(pairs), "pairs")
			}
		}
		for _, note := range append(r.notes(), dropped(count-len(pairs), "repeated pair", "")...) {
			notes = append(notes, name+": "+note)
		}
		if err = cmp.Or(err, r.err); err == nil && pairs == nil {
			return errors.New("the file has no pairs (" + strings.Join(r.notes(), "; ") + ")")
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return pairs, notes, nil
}

// Checksum returns the SHA-256 of a file's unzipped content, in hexadecimal.
func Checksum(path string) (string, error) {
	hash := sha256.New()
	err := ReadSettings{}.use(path, func(in io.Reader, _ string) (err error) {
		if in, err = rows.Unzip(in); err == nil {
			_, err = io.Copy(hash, in)
		}
		return err
	})
	if err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
