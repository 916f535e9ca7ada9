package events

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// ReadSettings says how to read events. The zero value works out all that it
// can. Errors name each setting by its flag: DateOrder is --date-order.
type ReadSettings struct {
	// Columns gives the sender, receiver and time columns, by name or by position from 1.
	Columns []string
	// Undirected merges (i, j) with (j, i).
	Undirected bool
	// Bipartite keeps senders and receivers apart, so that user 1 and item 1 are
	// two nodes, and a row that names both is an event. It excludes Undirected.
	Bipartite bool
	// SplitReceivers makes one event of each name in a list of receivers, such as "bo, cy".
	SplitReceivers bool
	// TimeUnit is the unit of log time, from "ns" to "year", for times in
	// seconds, Unix times or dates. "ms:day" also says what the file's numbers
	// count. Without it numbers stay as they are, and dates become seconds.
	TimeUnit string
	// Start and End bound the observed time, and are spelled as for
	// [Clock.Parse]. They default to the first and the last event. An offset in
	// Start counts from the first event.
	Start, End string
	// Pairs is the path of a file that lists the network. The default is the pairs seen.
	Pairs string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/03.
	DateOrder string
	// Decimal is "point" or "comma", for numbers such as 1,234.
	Decimal string
	// Encoding names the character set of a file without a byte-order mark, such as "windows-1251".
	Encoding string
	// Resume is what [Clock.Save] returned, to go on with that clock. It overrides Start.
	// Input without a header is then taken to have the columns that it had before.
	Resume string
	// Stdin is read for the path "-". The default is the standard input.
	Stdin io.Reader
}

func settingError(format string, args ...any) error {
	return &InputError{Cause: fmt.Sprintf(format, args...)}
}

// inFile blames an error on a file, unless it is already an InputError.
func inFile(name string, err error) error {
	if _, ok := errors.AsType[*InputError](err); ok || err == nil {
		return err
	}
	fault := &InputError{File: name, Cause: err.Error()}
	if at, ok := errors.AsType[*rows.Error](err); ok {
		fault.Line = at.Line
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		fault.Cause = path.Err.Error()
	}
	return fault
}

// use gives a file's bytes to read, and blames any error on the file.
func (s ReadSettings) use(path string, read func(in io.Reader, name string) error) error {
	if path == "-" {
		return inFile("standard input", read(cmp.Or[io.Reader](s.Stdin, os.Stdin), "standard input"))
	}
	file, err := os.Open(path)
	if err == nil {
		defer file.Close() //nolint:errcheck // only read from
		err = read(file, path)
	}
	return inFile(path, err)
}

var decimalMarks = map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}

// clock returns a clock that knows what the settings say, and nothing of the file.
func (s ReadSettings) clock() (c Clock, err error) {
	if c.fileUnit, c.unit, err = parseTimeUnit(s.TimeUnit); err != nil {
		return c, err
	}
	if err := c.restore(s.Resume); err != nil {
		return c, err
	}
	if s.DateOrder != "" {
		var ok bool
		if c.parser.Excluded, ok = stamp.AllBut(strings.ToLower(s.DateOrder)); !ok {
			return c, settingError("--date-order must be dmy, mdy or ymd, got %q", s.DateOrder)
		}
	}
	if mark := decimalMarks[strings.ToLower(s.Decimal)]; mark != 0 {
		c.parser.DecimalMark = mark
	} else if s.Decimal != "" {
		return c, settingError("--decimal must be point or comma, got %q", s.Decimal)
	}
	return c, nil
}
