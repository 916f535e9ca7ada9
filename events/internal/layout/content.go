package layout

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/netpp/netpp/events/internal/stamp"
)

// grade is how much a column's values look like times.
type grade int

const (
	noTime grade = iota
	integers
	fractions
	epochs // numbers as large as Unix times
	dates
)

// SmallestEpoch is the least number that looks like a Unix time: early 1973, in seconds.
const SmallestEpoch = 1e8

// column sums up one column of the sample. What it says holds for most values,
// so that a bad row is later blamed for itself.
type column struct {
	filled  int
	grade   grade
	ones    bool // all are 1
	sorted  bool // they rise or fall, and are not all equal
	counter bool // they rise by exactly 1
	clocks  bool // they are times of day
	colons  bool // some have a time of day
	compact bool // all could be dates like 20240131
}

func (l *Layout) profile() []column {
	values := make([][][]byte, l.Most)
	for _, row := range l.Sample {
		for c, field := range row.Fields[:min(len(row.Fields), l.Most)] {
			if len(field) > 0 {
				values[c] = append(values[c], field)
			}
		}
	}
	columns := make([]column, l.Most)
	for c := range columns {
		if len(values[c]) > 0 {
			columns[c] = summarize(values[c])
		}
	}
	return columns
}

func summarize(values [][]byte) column {
	c := column{filled: len(values), ones: true, compact: true}
	var grades [dates + 1]int
	var previous stamp.Stamp
	var numbers, rises, falls, steps, clocks int
	for _, value := range values {
		s, kind := stamp.Guess(value)
		c.ones = c.ones && s.Hi == 1
		c.colons = c.colons || bytes.ContainsAny(value, ":T")
		c.compact = c.compact && len(value) >= len("20240131") && stamp.IsCompact(value)
		switch {
		case kind == stamp.Unknown:
			if stamp.IsClock(value) {
				clocks++
			}
			continue
		case kind != stamp.Number:
			grades[dates]++
			continue
		case math.Abs(s.Hi) >= SmallestEpoch:
			grades[epochs]++
		case s.Hi != math.Trunc(s.Hi) || bytes.ContainsRune(value, ','):
			grades[fractions]++
		}
		if numbers++; numbers > 1 && s != previous {
			if s.Less(previous) {
				falls++
			} else if rises++; s.Hi == previous.Hi+1 {
				steps++
			}
		}
		previous = s
	}
	most := func(count int) bool { return 2*count > len(values) }
	switch {
	case most(grades[dates]):
		c.grade = dates
	case most(grades[epochs]):
		c.grade = epochs
	case most(numbers) && grades[fractions] > 0:
		c.grade = fractions
	case most(numbers):
		c.grade = integers
	}
	c.sorted, c.counter, c.clocks = (rises == 0) != (falls == 0), steps > 0 && steps == len(values)-1, most(clocks)
	return c
}

// foreign returns the share of column c's distinct values that are in neither
// column a nor column b. The two ends of pairs share names; times seldom do.
func (l *Layout) foreign(c, a, b int) float64 {
	own, others := map[string]bool{}, map[string]bool{}
	for _, row := range l.Sample {
		if len(row.Fields) > max(a, b, c) {
			own[string(row.Fields[c])] = true
			others[string(row.Fields[a])], others[string(row.Fields[b])] = true, true
		}
	}
	count := 0
	for value := range own {
		if !others[value] {
			count++
		}
	}
	return float64(count) / float64(max(1, len(own)))
}

var konect = regexp.MustCompile(`^%\s*(sym|asym|bip)\b`)

// chooseKONECT follows the first line of KONECT's format, if the file has one.
func (l *Layout) chooseKONECT() (bool, error) {
	if len(l.comments) == 0 || !konect.Match(l.comments[0].Comment) {
		return false, nil
	}
	if l.Most < 4 {
		return true, l.doubt("the third column of a KONECT file is a weight, and this one has no fourth for the time")
	}
	switch string(konect.FindSubmatch(l.comments[0].Comment)[1]) {
	case "sym":
		l.Notes = append(l.Notes, "the file says that its pairs have no direction, which --undirected follows")
	case "bip":
		l.Notes = append(l.Notes, "the file says that it is bipartite, but a sender and a receiver of the same name are read as one node")
	}
	l.Sender, l.Receiver, l.Time = 0, 1, 3
	return true, nil
}

// chooseByContent expects "sender receiver … time …", unless the values show
// that the time comes before the nodes.
func (l *Layout) chooseByContent(columns []column) error {
	if found, err := l.chooseKONECT(); found {
		return err
	}
	late := l.where(func(c int) bool { return c >= 2 && columns[c].grade != noTime })
	late = narrow(late, func(c int) bool { return !columns[c].ones })
	late = narrow(late, func(c int) bool { return columns[c].grade >= epochs })
	late = narrow(late, func(c int) bool { return columns[c].grade == dates })
	if len(l.comments) > 0 && l.comments[0].Comment[0] == '%' && l.Most == 4 { // weight, then time
		late = narrow(late, func(c int) bool { return c == 3 })
	}
	early, err := l.earlyTime(columns, late)
	enough := len(l.Sample) >= enoughRows
	switch {
	case err != nil:
		return err
	case early == 0 && columns[1].clocks && l.Most > 3:
		l.Sender, l.Receiver, l.Time = 2, 3, 0
	case early == 0:
		l.Sender, l.Receiver, l.Time = 1, 2, 0
	case early == 1 && l.Most == 3:
		l.Sender, l.Receiver, l.Time = 0, 2, 1
	case early == 1:
		return l.doubt("the time is in column 2, so it is not clear which columns are the sender and the receiver")
	case len(late) == 0 && l.Most > 3:
		return errors.New("no column holds times: they must be numbers or dates")
	case len(late) == 0: // reading the first row will say what is wrong with its time
		l.Sender, l.Receiver, l.Time = 0, 1, 2
	case len(late) > 1:
		return l.doubt("the time could be any of the columns %s", l.names(late))
	case late[0] > 2 && columns[0].counter && enough:
		return l.doubt("column 1 could be the sender or a row number")
	default:
		l.Sender, l.Receiver, l.Time = 0, 1, late[0]
	}
	return nil
}

// earlyTime returns the first or second column if it is clearly the time, and
// None if one of the late candidates is. In between it returns an error.
func (l *Layout) earlyTime(columns []column, late []int) (int, error) {
	rival, last := column{}, 2
	if len(late) > 0 {
		rival, last = columns[late[0]], late[0]
	}
	enough := len(l.Sample) >= enoughRows
	for c, other := range [2]int{1, 0} {
		own := columns[c]
		unsure := l.doubt("the time could be column %s or column %s", l.Name(c), l.Name(last))
		// Two nodes look alike, so a column that stands out from its neighbour is not one.
		standsOut := own.grade > columns[other].grade
		switch {
		case own.grade == noTime || rival.grade == dates && own.grade != dates:
		case own.grade == dates && (!standsOut || rival.grade == dates):
			return None, l.doubt("several columns hold dates")
		case own.grade == dates, standsOut && len(late) == 0:
			return c, nil
		case standsOut && own.grade > max(rival.grade, integers):
			if enough && !own.sorted && (rival.sorted || own.grade == fractions && l.foreign(c, other, last) < 0.5) ||
				rival.grade == fractions && last == 2 {
				return None, unsure
			}
			return c, nil
		case rival.grade > own.grade, rival.grade == fractions:
		case c == 0 && len(late) > 0 && late[0] == 2 && l.clearlyFirst(columns):
			return c, nil
		case l.rivals(columns, c, other, last):
			return None, unsure
		}
	}
	return None, nil
}

// The next two judge columns whose values are alike, by their order and overlap.

// clearlyFirst reports whether the first column is in order and apart from the
// second and third, which share their names.
func (l *Layout) clearlyFirst(columns []column) bool {
	return len(l.Sample) >= enoughRows && columns[0].sorted && !columns[2].sorted && !columns[1].sorted &&
		l.foreign(0, 1, 2) >= 0.7 && l.foreign(2, 1, 1) <= 0.6
}

// rivals reports whether column c could be the time as well as column last could.
func (l *Layout) rivals(columns []column, c, other, last int) bool {
	enough, shared := len(l.Sample) >= enoughRows, l.foreign(last, other, other) <= 0.6
	switch {
	case columns[last].sorted && (enough || l.foreign(c, other, other) < 1):
		return false
	case enough && columns[c].sorted && shared:
		return true
	}
	return len(l.Sample) > 2 && shared && l.foreign(c, other, last) >= 0.7
}

// Compact reports whether the times are dates such as 20240131. Numbers of
// eight digits must show it by the column's name or by being many, unless the
// user has said that they are dates.
func (l *Layout) Compact(told bool) bool {
	count, long := 0, false
	for _, row := range l.Sample {
		if l.Time >= len(row.Fields) || !isTime(row.Fields[l.Time]) {
			continue
		}
		if !stamp.IsCompact(row.Fields[l.Time]) {
			return false
		}
		count, long = count+1, len(row.Fields[l.Time]) > len("20240131")
	}
	return count >= enoughRows || count > 0 && (told || long || l.Clock != None || strings.Contains(l.key(l.Time), "date"))
}
