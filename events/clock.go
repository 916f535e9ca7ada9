package events

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/stamp"
)

// Clock converts between a file's times and log time, which is 0 at the start.
// The zero Clock leaves numbers as they are.
type Clock struct {
	origin  stamp.Stamp
	started bool
	// fileUnit is what the file's times count, and unit what log time counts. Both are 0 for plain numbers.
	fileUnit, unit unit
	// bySize says that fileUnit was inferred from the size of the numbers.
	bySize bool
	// durations says that the times are lengths of time of a table, which come in seconds.
	durations bool
	parser    stamp.Parser
	// columns is the saved layout of the input, so that Save can serve a
	// stream that goes on without its header.
	columns string
}

func (c *Clock) dated() bool { return c.parser.Kind >= stamp.LocalDate }

// at returns the log time of a stamp. The origin is subtracted before any rounding.
func (c *Clock) at(s stamp.Stamp) float64 {
	return s.Sub(c.origin).Scale(float64(c.fileUnit), float64(c.unit)).Hi
}

// after returns the stamp that follows another by a length of log time.
func (c *Clock) after(s, length stamp.Stamp) stamp.Stamp {
	return s.Add(length.Scale(float64(c.unit), float64(c.fileUnit)))
}

// begin fixes the start and the units, unless they are known, from the first
// event and the name of the time column. It checks that the last event fits them.
func (c *Clock) begin(first, last stamp.Stamp, column, start string) error {
	if c.started {
		return c.checkSize(last)
	}
	switch {
	case c.dated() || c.durations:
		c.fileUnit, c.unit = second, cmp.Or(c.unit, second)
	case c.unit != 0 && c.fileUnit == 0:
		if c.fileUnit = unitOfColumn(column); c.fileUnit == 0 {
			c.fileUnit, c.bySize = unitOfSize(first), true
		}
		if c.bySize && maySpreadsheetDate(first, column) {
			return fmt.Errorf("the times in column %.60q may be a spreadsheet's days or seconds; pass --time-unit day:%v or second:%[2]v", column, c.unit)
		}
	}
	c.origin, c.started = first, true
	if err := c.checkSize(last); err != nil || start == "" {
		return err
	}
	origin, offset, err := c.read(start)
	if err != nil {
		return settingError("--start: %v", err)
	}
	if c.origin = origin; offset {
		c.origin = c.after(first, origin)
	}
	return nil
}

// checkSize refuses a number that counts something else than the first one did.
func (c *Clock) checkSize(s stamp.Stamp) error {
	if c.bySize && unitOfSize(s) != c.fileUnit {
		return fmt.Errorf("by their size some times are %vs and some, such as %.0f, are %vs; if they all count the same, say what, as in --time-unit ms:%v",
			c.fileUnit, s.Hi, unitOfSize(s), c.unit)
	}
	return nil
}

// read returns the stamp that text spells, or with offset set a length of log time.
func (c Clock) read(text string) (s stamp.Stamp, offset bool, err error) {
	text, offset = strings.CutPrefix(strings.TrimSpace(text), "+")
	c.parser.PointMayGroup = false
	if offset || c.parser.DecimalMark == ',' && strings.Count(text, ".") == 1 && !strings.Contains(text, ",") {
		c.parser.DecimalMark = 0 // on a command line, 1.250 is never a thousand
	}
	c.parser.Compact = c.parser.Compact && !offset
	s, kind, err := c.parser.Any([]byte(text))
	switch {
	case err != nil:
	case offset && kind != stamp.Number:
		err = fmt.Errorf("an offset must be a number, got %q", text)
	case offset || c.dated() == (kind != stamp.Number):
	case c.dated():
		err = fmt.Errorf("the times are dates, so give a date, or +%s for an offset from the start", text)
	case c.origin.Hi < layout.SmallestEpoch:
		err = fmt.Errorf("the times are plain numbers, so give a number, not the date %q", text)
	default: // a date, for a file of Unix times
		s = s.Scale(float64(second), float64(cmp.Or(c.fileUnit, unitOfSize(c.origin))))
	}
	return s, offset, err
}

// Parse turns a time, written as in the file, into log time. "+77.5" is an
// offset from the start, in the unit of log time. A date also serves for a
// file of Unix times. A date with no zone is in UTC.
func (c Clock) Parse(text string) (float64, error) {
	s, offset, err := c.read(text)
	switch {
	case err != nil:
		return 0, &InputError{Cause: err.Error()}
	case offset:
		return s.Hi, nil
	}
	return c.at(s), nil
}

// Format writes a log time as the file's kind of time: a number, or a date as
// in RFC 3339. It uses the fewest decimals that [Clock.Parse] needs to get t
// back, but for a date at most nine.
func (c Clock) Format(t float64) string {
	if !(math.Abs(t) <= stamp.Largest) || c.origin == (stamp.Stamp{}) && c.fileUnit == c.unit && !c.dated() {
		return strconv.FormatFloat(t, 'f', -1, 64)
	}
	exact, most := c.after(c.origin, stamp.Stamp{Hi: t}).Rat(), 30
	if c.dated() {
		most = 9
	}
	text := exact.FloatString(0)
	for places := 1; places <= most; places++ {
		if s, _ := stamp.Guess([]byte(text)); c.at(s) == t {
			break
		}
		text = exact.FloatString(places)
	}
	if !c.dated() {
		return text
	}
	exact.SetString(text)
	nanoseconds := exact.Mul(exact, big.NewRat(1e9, 1)).Num()
	seconds, rest := new(big.Int).DivMod(nanoseconds, big.NewInt(1e9), new(big.Int))
	text = time.Unix(seconds.Int64(), rest.Int64()).UTC().Format(time.RFC3339Nano)
	if c.parser.Kind == stamp.LocalDate {
		return strings.TrimSuffix(text, "Z")
	}
	return text
}

// Unit names the unit of log time, such as "day". It is empty for plain numbers.
func (c Clock) Unit() string { return c.unit.String() }

// Calendar returns the date of log time 0, and the length of one unit of log
// time. It knows them for dates, and for numbers that as Unix times fall between
// 1973 and 2100. The date is in the zone of the file's first date, or else in UTC.
func (c Clock) Calendar() (start time.Time, length time.Duration, ok bool) {
	const year2100 = 4102444800
	fileUnit := cmp.Or(c.fileUnit, unitOfSize(c.origin))
	seconds := c.origin.Scale(float64(fileUnit), float64(second))
	if !c.dated() && (fileUnit > second || c.durations || seconds.Hi < layout.SmallestEpoch || seconds.Hi >= year2100) {
		return time.Time{}, 0, false
	}
	whole := math.Floor(seconds.Hi)
	start = time.Unix(int64(whole), int64(math.Round(1e9*seconds.Sub(stamp.Stamp{Hi: whole}).Hi))).UTC()
	if c.parser.Offset != 0 {
		start = start.In(time.FixedZone("", c.parser.Offset))
	}
	return start, time.Duration(cmp.Or(c.unit, fileUnit)), true
}

// saved lists what Save writes.
func (c *Clock) saved() []any {
	return []any{&c.origin.Hi, &c.origin.Lo, (*float64)(&c.fileUnit), (*float64)(&c.unit), &c.bySize,
		(*uint8)(&c.parser.Kind), &c.parser.DecimalMark, (*uint8)(&c.parser.Excluded), &c.parser.Compact, &c.columns}
}

// Save returns the start, how times are spelled and where the columns are, for
// ReadSettings.Resume. The text is not for people. It is empty until the start is known.
func (c Clock) Save() string {
	if !c.started {
		return ""
	}
	text, _ := json.Marshal(c.saved()) // cannot fail: the numbers are finite
	return string(text)
}

func (c *Clock) restore(origin string) error {
	if origin == "" {
		return nil
	}
	fileUnit, logUnit := c.fileUnit, c.unit
	fields := c.saved()
	err := json.Unmarshal([]byte(origin), &fields)
	_, knownFileUnit := unitNames[c.fileUnit]
	_, knownUnit := unitNames[c.unit]
	if err != nil || len(fields) != len(c.saved()) || slices.Contains(fields, nil) ||
		c.parser.Kind == stamp.Unknown || c.parser.Kind > stamp.ZonedDate ||
		math.Abs(c.origin.Hi)+math.Abs(c.origin.Lo) > stamp.Largest ||
		(!knownFileUnit || !knownUnit) && (c.fileUnit != 0 || c.unit != 0) {
		return settingError("the saved start of the clock is damaged: %.80q", origin)
	}
	if c.dated() || logUnit == 0 && c.fileUnit == second { // dates and durations are in seconds by default
		fileUnit, logUnit = 0, cmp.Or(logUnit, second)
	}
	if logUnit != c.unit || fileUnit != 0 && fileUnit != c.fileUnit {
		return settingError("--time-unit must stay as it was when the clock was saved (%s)", cmp.Or(c.Unit(), "not given"))
	}
	c.started = true
	return nil
}

// describe says how times were read.
func (c *Clock) describe() string {
	what := "numbers, kept in their own unit"
	switch {
	case c.dated():
		what = "dates"
		if orders := c.parser.Excluded.Others(); len(orders) == 1 {
			what += " in the order " + orders[0]
		}
		if c.parser.Kind == stamp.LocalDate {
			what += " with no time zone"
		}
	case c.durations:
		what = "durations"
	case c.fileUnit != 0:
		what = c.fileUnit.String() + "s"
	}
	if c.parser.DecimalMark == ',' && !c.dated() {
		what += ", with a decimal comma"
	}
	if c.unit != 0 {
		what += ", counted in " + c.Unit() + "s"
	}
	what += ", from " + c.Format(0)
	if c.unit == 0 && c.origin.Hi >= layout.SmallestEpoch {
		what += "; if they are Unix times, --time-unit day counts them in days"
	}
	return "times: " + what
}
