// Package layout works out, from the first rows of a file, its separator, where
// its data begin, and which columns hold the sender, receiver and time. Where
// the rows allow two readings it returns an error that names the flag to pass.
package layout

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/netpp/netpp/events/internal/rows"
)

// None stands for a column that a file lacks.
const None = -1

const (
	// sampleRows is the most rows that a layout is judged from.
	sampleRows = 2000
	// enoughRows is the fewest in which order and repeats are evidence.
	enoughRows = 8
	// maxLiveRows is the most lines that a live stream is given to settle a doubt.
	maxLiveRows = 20
)

// ErrEmpty is the error for a file without a row of data.
var ErrEmpty = errors.New("the file has no rows of data")

// Request says what to look for.
type Request struct {
	Columns []string // sender, receiver and time, by name or position; or nil
	Pairs   bool     // the file lists pairs, and has no time
	Labels  bool     // the pairs are of a node and its label
	Live    bool     // wait for no more rows than are needed
	Earlier *Layout  // that of the stream which this one continues, or nil
}

func (r Request) needed() int {
	if r.Pairs {
		return 2
	}
	return 3
}

func (r Request) roles() [2]string {
	if r.Labels {
		return [2]string{"node", "label"}
	}
	return [2]string{"sender", "receiver"}
}

// Layout says how to read a file's rows. Columns count from 0. Checkpoints hold
// it as JSON, so its keys are part of their format.
type Layout struct {
	Sender, Receiver, Time int
	TimeOfDay              int `json:"Clock"` // a time of day that goes with the date in Time, or None
	Weight                 int // or None

	Separator byte     // 0 for a table
	Literal   bool     `json:",omitempty"` // quotes mean nothing
	Missing   string   `json:",omitempty"` // what stands for a blank
	Header    []string // or nil
	MinFields int      `json:"Least"`
	MaxFields int      `json:"Most"` // any further fields must be blank
	// Sample holds the first rows of data.
	Sample []rows.Row `json:"-"`
	Notes  []string   `json:"-"`
	// TwoSided says why senders and receivers seem to be of different kinds, if they do.
	TwoSided string `json:"-"`
	// Seconds says that the times are durations, given in seconds.
	Seconds bool `json:"-"`
	// Roles holds what the two ends are called.
	Roles [2]string `json:"-"`
	Given []string  // the columns that were asked for

	durations map[string]bool // the names of such columns
	titles    []rows.Row      // what is above the header and the data, comments aside
	openEnded bool            // rows may have any number of further fields
	comments  []rows.Row      // those above the data
	declared  func() error    // gives the columns the roles that the file's dialect prescribes; or nil
}

func (l *Layout) uses(c int) bool {
	return c == l.Sender || c == l.Receiver || c == l.Time || c == l.TimeOfDay
}

// Name describes a column for the user.
func (l *Layout) Name(c int) string {
	if l.Heading(c) != "" {
		return fmt.Sprintf("%.60q", l.Header[c])
	}
	return strconv.Itoa(c + 1)
}

func (l *Layout) names(columns []int) string {
	var names []string
	for i, c := range columns {
		if i == 20 {
			return strings.Join(names, ", ") + ", …"
		}
		names = append(names, l.Name(c))
	}
	return strings.Join(names, ", ")
}

// where lists the columns that pass a test.
func (l *Layout) where(test func(c int) bool) []int {
	var columns []int
	for c := range l.MaxFields {
		if test(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

func (l *Layout) all() []int { return l.where(func(int) bool { return true }) }

// ambiguous is the error for columns that cannot be told apart.
func (l *Layout) ambiguous(format string, args ...any) error {
	return fmt.Errorf(format+"; pass --columns SENDER,RECEIVER,TIME with names, or positions from 1", args...)
}

// choose gives the columns their roles, and notes them.
func (l *Layout) choose(request Request) (err error) {
	l.Sender, l.Receiver, l.Time, l.TimeOfDay, l.Roles = None, None, None, None, request.roles()
	if l.MaxFields < request.needed() {
		return fmt.Errorf("the file needs at least %d columns, got %d", request.needed(), l.MaxFields)
	}
	l.Weight = slices.IndexFunc(l.Header, func(name string) bool { return weightName.MatchString(normalize(name)) })
	columns := l.profile()
	switch {
	case request.Pairs:
		l.choosePair(request)
	case request.Columns != nil:
		err = l.chooseGiven(request.Columns)
	case l.Header != nil:
		err = l.chooseByName(columns)
	case l.declared != nil:
		err = l.declared()
	default:
		err = l.chooseByContent(columns)
	}
	if err != nil {
		return err
	}
	if l.Header == nil && l.MaxFields >= 4 && l.Time == 3 && columns[2].timeLikeness != noTime {
		l.Weight = 2
	}
	if l.uses(l.Weight) {
		l.Weight = None
	}
	if !request.Pairs {
		l.chooseTimeOfDay(columns)
	}
	l.MinFields = max(l.MinFields, l.Sender+1, l.Receiver+1, l.Time+1, l.TimeOfDay+1)
	l.describe(columns, request)
	if l.openEnded {
		l.MaxFields = math.MaxInt
	}
	return nil
}

// describe notes the roles, and what speaks against them.
func (l *Layout) describe(columns []column, request Request) {
	note := l.summary()
	if ignored := l.where(func(c int) bool {
		return !l.uses(c) && (columns[c].filled > 0 || l.Separator == 0 && l.Heading(c) != "")
	}); ignored != nil {
		note += "; ignored " + l.names(ignored)
	}
	l.Notes = slices.Insert(l.Notes, 0, note)
	if request.Pairs {
		return
	}
	for _, c := range []int{l.Sender, l.Receiver} {
		if columns[c].timeLikeness == fractions && request.Columns == nil {
			l.Notes = append(l.Notes, fmt.Sprintf("took the fractions in column %s as names of nodes; if they are measurements, pass --columns", l.Name(c)))
		}
	}
	if areSides(l.Heading(l.Sender), l.Heading(l.Receiver)) {
		l.TwoSided = fmt.Sprintf("the columns %s and %s name different kinds of node", l.Name(l.Sender), l.Name(l.Receiver))
	}
	l.Seconds = l.durations[l.Heading(l.Time)]
}

func (l *Layout) chooseGiven(names []string) error {
	var found [3]int
	for role, name := range names {
		matches := given(l.Header, l.MaxFields, name)
		switch {
		case len(matches) == 0 && l.Header == nil:
			return fmt.Errorf("--columns asks for %q, but the file has no header, and its columns are 1 to %d", name, l.MaxFields)
		case len(matches) == 0:
			return fmt.Errorf("--columns asks for %q, but the columns are %s", name, l.names(l.all()))
		case len(matches) > 1:
			return fmt.Errorf("%d columns are called %q; give --columns its position", len(matches), name)
		case slices.Contains(found[:role], matches[0]):
			return fmt.Errorf("--columns gives column %s twice", l.Name(matches[0]))
		}
		found[role] = matches[0]
	}
	l.Sender, l.Receiver, l.Time, l.Given = found[0], found[1], found[2], names
	return nil
}

func (l *Layout) choosePair(request Request) {
	l.Sender, l.Receiver = 0, 1
	if ends := endsByName(l.Header); len(ends) == 1 && !request.Labels {
		l.Sender, l.Receiver = ends[0][0], ends[0][1]
	} else if len(l.Header) > 2 && l.Header[0] == "" { // row numbers
		l.Sender, l.Receiver = 1, 2
	}
}

// chooseTimeOfDay joins a column of bare dates with its column of times of day.
func (l *Layout) chooseTimeOfDay(columns []column) {
	if time := columns[l.Time]; time.colons || time.timeLikeness != dates && !time.compact {
		return
	}
	timesOfDay := l.where(func(c int) bool { return columns[c].timesOfDay && !l.uses(c) && !durationName.MatchString(l.key(c)) })
	if slices.Contains(timesOfDay, l.Time+1) {
		l.TimeOfDay = l.Time + 1
	} else if len(timesOfDay) == 1 {
		l.TimeOfDay = timesOfDay[0]
	}
}

func (l *Layout) summary() string {
	note := fmt.Sprintf("columns: %s %s, %s %s", l.Roles[0], l.Name(l.Sender), l.Roles[1], l.Name(l.Receiver))
	if l.Time != None {
		note += ", time " + l.Name(l.Time)
	}
	if l.TimeOfDay != None {
		note += " with " + l.Name(l.TimeOfDay)
	}
	return note
}

// Count writes a number with its noun, such as "1 row" or "2 rows".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + english.PluralWord(n, noun, "") }
