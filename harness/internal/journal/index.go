package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// maxOpen bounds the segments that an index holds open.
const maxOpen = 512

// location is where a record is stored. An index keeps nothing else of it.
type location struct {
	offset  int64
	length  int32
	segment int32
	state   State
}

// Index finds the record that counts for each run: its first success or, if it
// has none, its last failure. Only State and Len are safe for concurrent use.
type Index struct {
	// Damaged names the segments that hold a line which failed its check. A last
	// line with no end does not count, as its writer may still be at work.
	Damaged []string

	dir      string
	segments []string
	series   map[string][]location // by replicate
	runs     int
	open     map[int32]*os.File
	line     []byte
}

// Load scans the journal in dir. A folder that is not there is an empty journal.
func Load(dir string) (*Index, error) {
	x := &Index{dir: dir, series: map[string][]location{}, open: map[int32]*os.File{}}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	reader := bufio.NewReaderSize(nil, bufferSize)
	for _, entry := range entries {
		if !isSegment(entry.Name()) {
			continue
		}
		file, err := os.Open(filepath.Join(dir, entry.Name()))
		if errors.Is(err, fs.ErrNotExist) && entry.Type().IsRegular() {
			return Load(dir) // another process has compacted the journal
		}
		if err != nil {
			return nil, err
		}
		reader.Reset(file)
		if err := errors.Join(x.scan(file.Name(), reader), file.Close()); err != nil {
			return nil, err
		}
	}
	return x, nil
}

func (x *Index) scan(path string, reader *bufio.Reader) error {
	at := location{segment: int32(len(x.segments))}
	x.segments = append(x.segments, path)
	for x.line = x.line[:0]; ; {
		part, err := reader.ReadSlice('\n')
		x.line = append(x.line, part...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if record, intact := parse(x.line); intact {
			at.length, at.state = int32(len(x.line)), record.State
			x.add(&record, at)
		} else if !slices.Contains(x.Damaged, path) {
			x.Damaged = append(x.Damaged, path)
		}
		at.offset += int64(len(x.line))
		x.line = x.line[:0]
	}
}

func (x *Index) add(record *Record, at location) {
	locations := x.series[record.Series]
	if short := record.Replicate + 1 - len(locations); short > 0 {
		locations = append(locations, make([]location, short)...)
		x.series[record.Series] = locations
	}
	switch locations[record.Replicate].state {
	case Done:
		return
	case Missing:
		x.runs++
	}
	locations[record.Replicate] = at
}

// Len returns the number of runs that have a record.
func (x *Index) Len() int { return x.runs }

// State returns what the journal holds of a run.
func (x *Index) State(series string, replicate int) State {
	if locations := x.series[series]; replicate < len(locations) {
		return locations[replicate].state
	}
	return Missing
}

// Read returns a run's record, whose payload is valid until the next Read. The
// run must not be Missing.
func (x *Index) Read(series string, replicate int) (Record, error) {
	at := x.series[series][replicate]
	file, err := x.segment(at.segment)
	if err != nil {
		return Record{}, err
	}
	x.line = slices.Grow(x.line[:0], int(at.length))[:at.length]
	if _, err := file.ReadAt(x.line, at.offset); err != nil && !errors.Is(err, io.EOF) {
		return Record{}, err
	}
	record, intact := parse(x.line)
	if !intact || record.Series != series || record.Replicate != replicate {
		return Record{}, fmt.Errorf("%s changed while it was being read", file.Name())
	}
	return record, nil
}

func (x *Index) segment(number int32) (*os.File, error) {
	if file := x.open[number]; file != nil {
		return file, nil
	}
	if len(x.open) == maxOpen {
		// Segments are read in rotation, where dropping any one beats dropping the oldest.
		for other, file := range x.open {
			_ = file.Close()
			delete(x.open, other)
			break
		}
	}
	file, err := os.Open(x.segments[number])
	if err == nil {
		x.open[number] = file
	}
	return file, err
}

// Close closes the files that Read opened.
func (x *Index) Close() {
	for _, file := range x.open {
		_ = file.Close() // only read from
	}
	clear(x.open)
}

// Segments returns the number of files in the journal.
func (x *Index) Segments() int { return len(x.segments) }

// Compact relocations the segments by one that holds each run's record. No other
// process may be writing, and the index cannot be read afterwards. The old
// segments go only once the new one is on disk, so a crash loses nothing.
func (x *Index) Compact() error {
	w := NewWriter(x.dir)
	err := x.copyTo(w)
	x.Close()
	if err = errors.Join(err, w.Close()); err != nil {
		if w.file != nil {
			err = errors.Join(err, os.Remove(w.file.Name()))
		}
		return err
	}
	for _, path := range x.segments {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}

func (x *Index) copyTo(w *Writer) error {
	for _, series := range slices.Sorted(maps.Keys(x.series)) {
		for replicate, at := range x.series[series] {
			if at.state == Missing {
				continue
			}
			record, err := x.Read(series, replicate)
			if err == nil {
				err = w.Append(&record)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
