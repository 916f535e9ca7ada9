package events

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"slices"

	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
)

// File is an event file that has been read.
//
// The order of its rows changes nothing: nodes are numbered by name, with runs
// of digits compared as numbers, pairs by sender and then receiver, and tied
// events are ordered by pair. An undirected pair has its lower node first. In a
// bipartite network the senders come before the receivers, and a name may occur on both sides.
type File struct {
	Log
	Names []string // of the nodes
	Notes []string // what was taken, dropped and ignored, for the user to read
	Clock Clock
	// FirstLine and LastLine are the lines of the earliest and the latest event.
	FirstLine, LastLine int
}

// ReadFile reads events from delimited text, JSON, xlsx, Parquet or Arrow IPC,
// which may be compressed or archived, or from a folder of Parquet files. The
// path "-" is the standard input. Every error is an *InputError.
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
	defer r.input.Close()
	c := &collector{source: in, reader: r, undirected: settings.Undirected}
	var notes []string
	if settings.Pairs != "" {
		if notes, err = c.list(settings); err != nil {
			return nil, err
		}
	}
	if err := c.collect(); err != nil {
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
	file, early, late, err := c.assemble(end)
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

// Checksum returns the SHA-256 of a file's unzipped content, in hexadecimal.
// That of a folder covers the names and contents of its Parquet files.
func Checksum(path string) (string, error) {
	hash := sha256.New()
	err := ReadSettings{}.use(path, func(in io.Reader, _ string) error { return rows.Copy(hash, in) })
	if err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
