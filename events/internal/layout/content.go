package layout

import (
	"bytes"
	"errors"
	"math"
	"strings"

	"github.com/netpp/netpp/events/internal/stamp"
)

// timeLikeness is how much a column's values look like times.
type timeLikeness int

const (
	noTime timeLikeness = iota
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
	filled, distinct int
	timeLikeness     timeLikeness
	ones             bool // all are 1
	sorted           bool // they rise or fall, and are not all equal
	rising           bool // they are sorted, from the least
	counter          bool // they rise by exactly 1
	timesOfDay       bool // they are times of day
	colons           bool // some have a time of day
	// scores says that they look like ratings or weights: they rise and fall, and
	// are whole or half points within ±10, or mostly 1.
	scores  bool
	compact bool // all could be dates like 20240131
}

func (l *Layout) profile() []column {
	values := make([][][]byte, l.MaxFields)
	for _, row := range l.Sample {
		for c, field := range row.Fields[:min(len(row.Fields), l.MaxFields)] {
			if len(field) > 0 {
				values[c] = append(values[c], field)
			}
		}
	}
	columns := make([]column, l.MaxFields)
	for c := range columns {
		if len(values[c]) > 0 {
			columns[c] = summarize(values[c])
		}
	}
	return columns
}

func summarize(values [][]byte) column {
	c := column{filled: len(values), compact: true}
	var counts [dates + 1]int
	var previous stamp.Stamp
	var numbers, rises, falls, steps, timesOfDay, ones, points int
	seen := map[string]bool{}
	for _, value := range values {
		s, kind := stamp.Guess(value)
		seen[string(value)] = true
		if s.Hi == 1 {
			ones++
		}
		if kind == stamp.Number && math.Abs(s.Hi) <= 10 && 2*s.Hi == math.Trunc(2*s.Hi) {
			points++
		}
		c.colons = c.colons || bytes.ContainsAny(value, ":T")
		c.compact = c.compact && len(value) >= len("20240131") && stamp.IsCompact(value)
		switch {
		case kind == stamp.Unknown:
			if stamp.IsClock(value) {
				timesOfDay++
			}
			continue
		case kind != stamp.Number:
			counts[dates]++
			continue
		case math.Abs(s.Hi) >= SmallestEpoch:
			counts[epochs]++
		case s.Hi != math.Trunc(s.Hi) || bytes.ContainsRune(value, ','):
			counts[fractions]++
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
	case most(counts[dates]):
		c.timeLikeness = dates
	case most(counts[epochs]):
		c.timeLikeness = epochs
	case most(numbers) && counts[fractions] > 0:
		c.timeLikeness = fractions
	case most(numbers):
		c.timeLikeness = integers
	}
	c.sorted, c.counter, c.timesOfDay = (rises == 0) != (falls == 0), steps > 0 && steps == len(values)-1, most(timesOfDay)
	c.rising = rises > 0 && falls == 0
	c.distinct, c.ones = len(seen), ones == len(values)
	c.scores = len(values) >= 4*enoughRows && min(rises, falls) > 2 && (points == len(values) || most(ones))
	return c
}

// unsharedFraction returns the share of column c's distinct values that are in neither
// column a nor column b. The two ends of pairs share names; times seldom do.
func (l *Layout) unsharedFraction(c, a, b int) float64 {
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

// chooseByContent expects "sender receiver … time …", unless the values show
// that the time comes before the nodes.
func (l *Layout) chooseByContent(columns []column) error {
	late := l.where(func(c int) bool { return c >= 2 && columns[c].timeLikeness != noTime })
	late = prefer(late, func(c int) bool { return !columns[c].ones })
	late = prefer(late, func(c int) bool { return columns[c].timeLikeness >= epochs })
	late = prefer(late, func(c int) bool { return columns[c].timeLikeness == dates })
	if len(l.comments) > 0 && l.comments[0].Comment[0] == '%' && l.MaxFields == 4 { // weight, then time
		late = prefer(late, func(c int) bool { return c == 3 })
	}
	early, err := l.earlyTime(columns, late)
	enough := len(l.Sample) >= enoughRows
	switch {
	case err != nil:
		return err
	case early == 0 && columns[1].timesOfDay && l.MaxFields > 3:
		l.Sender, l.Receiver, l.Time = 2, 3, 0
	case early == 0:
		l.Sender, l.Receiver, l.Time = 1, 2, 0
	case early == 1 && l.MaxFields == 3:
		l.Sender, l.Receiver, l.Time = 0, 2, 1
	case early == 1:
		return l.ambiguous("the time is in column 2, so it is not clear which columns are the sender and the receiver")
	case len(late) == 0 && l.MaxFields > 3:
		return errors.New("no column holds times: they must be numbers or dates")
	case len(late) == 0: // reading the first row will say what is wrong with its time
		l.Sender, l.Receiver, l.Time = 0, 1, 2
	case len(late) > 1:
		return l.ambiguous("the time could be any of the columns %s", l.names(late))
	case columns[late[0]].scores && !l.repeatsPairs():
		return l.ambiguous("there is no time column: the values of column %s look like ratings or weights", l.Name(late[0]))
	case late[0] > 2 && columns[0].counter && enough:
		return l.ambiguous("column 1 could be the sender or a row number")
	default:
		l.Sender, l.Receiver, l.Time = 0, 1, late[0]
	}
	return nil
}

// repeatsPairs reports whether most rows repeat the first two fields of another.
// Events do; a list of weights or ratings gives each pair once.
func (l *Layout) repeatsPairs() bool {
	seen := map[[2]string]bool{}
	for _, row := range l.Sample {
		if len(row.Fields) >= 2 {
			seen[[2]string{string(row.Fields[0]), string(row.Fields[1])}] = true
		}
	}
	return 2*len(seen) < len(l.Sample)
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
		unsure := l.ambiguous("the time could be column %s or column %s", l.Name(c), l.Name(last))
		// Two nodes look alike, so a column that stands out from its neighbour is not one.
		standsOut := own.timeLikeness > columns[other].timeLikeness
		switch {
		case own.timeLikeness == noTime || rival.timeLikeness == dates && own.timeLikeness != dates:
		case own.timeLikeness == dates && (!standsOut || rival.timeLikeness == dates):
			return None, l.ambiguous("several columns hold dates")
		case own.timeLikeness == dates, standsOut && len(late) == 0:
			return c, nil
		case standsOut && own.timeLikeness > max(rival.timeLikeness, integers):
			if enough && !own.sorted && (rival.sorted || own.timeLikeness == fractions && l.unsharedFraction(c, other, last) < 0.5) ||
				rival.timeLikeness == fractions && last == 2 {
				return None, unsure
			}
			return c, nil
		case rival.timeLikeness > own.timeLikeness, rival.timeLikeness == fractions:
		case c == 0 && len(late) > 0 && late[0] == 2 && l.clearlyFirst(columns):
			return c, nil
		case l.asLikelyTime(columns, c, other, last):
			return None, unsure
		}
	}
	return None, nil
}

// clearlyFirst reports whether the first column is in order and apart from the
// second and third, which share their names.
func (l *Layout) clearlyFirst(columns []column) bool {
	return len(l.Sample) >= enoughRows && columns[0].sorted && !columns[2].sorted && !columns[1].sorted &&
		l.unsharedFraction(0, 1, 2) >= 0.7 && l.unsharedFraction(2, 1, 1) <= 0.6
}

// asLikelyTime reports whether column c could be the time as well as column last could.
func (l *Layout) asLikelyTime(columns []column, c, other, last int) bool {
	enough, shared := len(l.Sample) >= enoughRows, l.unsharedFraction(last, other, other) <= 0.6
	switch {
	case columns[last].sorted && (enough || l.unsharedFraction(c, other, other) < 1):
		return false
	case enough && columns[c].sorted && shared:
		return true
	}
	return len(l.Sample) > 2 && shared && l.unsharedFraction(c, other, last) >= 0.7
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
	return count >= enoughRows || count > 0 && (told || long || l.TimeOfDay != None || strings.Contains(l.key(l.Time), "date"))
}
