package events

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/netpp/netpp/events/internal/stamp"
)

// unit is a length of time in nanoseconds, or 0 if it is unknown.
type unit float64

const (
	nanosecond  unit = 1
	microsecond      = 1000 * nanosecond
	millisecond      = 1000 * microsecond
	second           = 1000 * millisecond
	day              = 86400 * second
)

// unitNames gives the names of each unit, the full one first.
var unitNames = map[unit][]string{
	nanosecond:    {"nanosecond", "ns", "nano"},
	microsecond:   {"microsecond", "us", "µs", "micro"},
	millisecond:   {"millisecond", "ms", "milli", "msec"},
	second:        {"second", "s", "sec"},
	60 * second:   {"minute", "min"},
	3600 * second: {"hour", "h", "hr"},
	day:           {"day", "d"},
	7 * day:       {"week", "w"},
	365.25 * day:  {"year", "y"},
}

func (u unit) String() string {
	if names := unitNames[u]; names != nil {
		return names[0]
	}
	return ""
}

func findUnit(name string) unit {
	name = strings.ToLower(strings.TrimSpace(name))
	for u, names := range unitNames {
		if slices.Contains(names, name) || len(name) > len("ms") && slices.Contains(names, strings.TrimSuffix(name, "s")) {
			return u
		}
	}
	return 0
}

// parseTimeUnit reads "day" or "ms:day": what the file's numbers count, and the unit of log time.
func parseTimeUnit(text string) (fileUnit, logUnit unit, err error) {
	from, to, both := strings.Cut(text, ":")
	if logUnit = findUnit(from); both {
		fileUnit, logUnit = logUnit, findUnit(to)
	}
	if text != "" && (logUnit == 0 || both && fileUnit == 0) {
		err = settingError("--time-unit must be ns, us, ms, second, minute, hour, day, week or year, or two of them as in ms:day, got %q", text)
	}
	return fileUnit, logUnit, err
}

var lastWord = regexp.MustCompile(`(\p{Lu}?\p{Ll}+|\p{Lu}+)\PL*$`)

// unitOfColumn returns the unit that ends a name such as "time_ms" or "Time (days)".
func unitOfColumn(name string) unit {
	if word := lastWord.FindStringSubmatch(name); word != nil && (len(word[1]) > 1 || word[1] == "h") {
		return findUnit(word[1])
	}
	return 0
}

// unitOfSize returns what a number counts, going by its size. As Unix times,
// 10^11 seconds are in the year 5138 and 10^11 milliseconds in 1973.
func unitOfSize(s stamp.Stamp) unit {
	u := second
	for limit := 1e11; math.Abs(s.Hi) >= limit && u > nanosecond; limit *= 1000 {
		u /= 1000
	}
	return u
}

var dateName = regexp.MustCompile(`(?i)date|stamp|ed.?at$`)

// maySpreadsheetDate reports whether a column that is named like a date begins
// with a number that spreadsheets use for a day from 1970 to 2099.
func maySpreadsheetDate(first stamp.Stamp, column string) bool {
	return first.Hi >= 25569 && first.Hi < 73051 && dateName.MatchString(column)
}
