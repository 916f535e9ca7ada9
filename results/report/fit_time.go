package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/netpp/netpp/results/report/internal/chart"
)

// The lengths of time, in seconds.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	week   = 7 * day
	year   = 365.25 * day
)

type timeUnit struct {
	name   string
	length float64
}

var timeUnits = []timeUnit{
	{"nanosecond", 1e-9}, {"microsecond", 1e-6}, {"millisecond", 1e-3},
	{"second", 1}, {"minute", minute}, {"hour", hour}, {"day", day}, {"week", week}, {"year", year},
}

// timeScale turns the fit's times and rates into ones that a person can read.
type timeScale struct {
	// seconds is the length of the fit's unit of time, or 0 if it is unknown.
	seconds float64
	// units rise in length, which is given in the fit's unit.
	units []timeUnit
	// start is the date of time 0, if dated.
	start time.Time
	dated bool
}

func newTimeScale(f *Fit) (s timeScale) {
	var unit time.Duration
	if s.start, unit, s.dated = f.Clock.Calendar(); s.dated {
		s.seconds = unit.Seconds()
	} else if at := slices.IndexFunc(timeUnits, func(u timeUnit) bool { return u.name == f.TimeUnit }); at >= 0 {
		s.seconds = timeUnits[at].length
	}
	s.units = []timeUnit{{cmp.Or(f.TimeUnit, "time unit"), 1}}
	if s.seconds > 0 {
		s.units = mapped(timeUnits, func(u timeUnit) timeUnit { return timeUnit{u.name, u.length / s.seconds} })
	}
	return s
}

// hint says how to get readable units, if the input's is unknown.
func (s timeScale) hint() string {
	if s.seconds > 0 {
		return ""
	}
	return "If the input’s times count seconds, days or the like, say so with --time-unit to read rates in hours or days."
}

// rateUnit returns the shortest length of time in which a typical rate gives at least one event.
// Past the longest unit it goes by powers of ten, as in "100 years".
func (s timeScale) rateUnit(typical float64) timeUnit {
	unit := s.units[len(s.units)-1]
	if typical <= 0 {
		return unit
	}
	if at := slices.IndexFunc(s.units, func(u timeUnit) bool { return typical*u.length >= 1 }); at >= 0 {
		return s.units[at]
	}
	count := math.Pow10(min(15, -exponent(typical*unit.length)))
	return timeUnit{plural(int64(count), unit.name), count * unit.length}
}

// lengthUnit returns the longest unit that fits in a length of time.
func (s timeScale) lengthUnit(length float64) timeUnit {
	unit := s.units[0]
	for _, longer := range s.units {
		if longer.length <= length*(1+1e-9) {
			unit = longer
		}
	}
	return unit
}

// duration spells a length of time, as in "1.5 hours".
func (s timeScale) duration(length float64) string {
	unit := s.lengthUnit(length)
	if count := rounded(length / unit.length); count != "1" {
		return count + " " + unit.name + "s"
	}
	return "1 " + unit.name
}

// axis returns an axis for times up to end, and the function that places a time on it.
func (s timeScale) axis(end float64) (*chart.Axis, func(t float64) float64) {
	if s.dated && end*s.seconds >= 10 {
		origin := float64(s.start.Unix()) + float64(s.start.Nanosecond())/1e9
		return &chart.Axis{Label: "Date (" + s.zone() + ")", Zone: s.start.Location(), Tight: true}, func(t float64) float64 { return origin + t*s.seconds }
	}
	unit := s.lengthUnit(end / 3)
	if unit.name == "week" { // days are more usual on an axis
		unit = s.lengthUnit(unit.length / 2)
	}
	return &chart.Axis{Label: "Time since the start (" + unit.name + "s)", Tight: true}, func(t float64) float64 { return t / unit.length }
}

func (s timeScale) zone() string { return strings.TrimSuffix(s.start.Format("UTC-07:00"), "+00:00") }

// lagAxis returns a log axis for lengths of time. Its ticks are units, with tens of them where there is room.
func (s timeScale) lagAxis(label string) *chart.Axis {
	if s.seconds == 0 {
		return &chart.Axis{Label: label + " (" + s.units[0].name + "s)", Log: true}
	}
	axis := &chart.Axis{Label: label, Log: true}
	for _, multiple := range []float64{1, 10, 100, 3} {
		for _, unit := range s.units {
			if length := multiple * unit.length; s.lengthUnit(length) == unit {
				axis.Ticks = append(axis.Ticks, chart.Tick{Value: length, Label: abbreviate.Replace(s.duration(length))})
			}
		}
	}
	return axis
}

var abbreviate = strings.NewReplacer("nanoseconds", "ns", "nanosecond", "ns", "microseconds", "µs", "microsecond", "µs",
	"milliseconds", "ms", "millisecond", "ms", "seconds", "s", "second", "s", "minutes", "min", "minute", "min", "hours", "h", "hour", "h")

// period returns a length that cuts the time up to end into at most most periods. It is a round
// one, since periods of 0.9 days would turn a daily cycle into a slow wave that is not there.
func (s timeScale) period(end, most float64) float64 {
	if s.seconds > 0 && end*s.seconds >= most {
		for _, length := range []float64{1, 10, minute, 10 * minute, hour, 3 * hour, 6 * hour, day, week, 4 * week, year / 4, year} {
			if end*s.seconds/length <= most {
				return length / s.seconds
			}
		}
	}
	power := math.Pow10(exponent(end / most))
	for _, multiple := range []float64{1, 2, 5} {
		if end/(multiple*power) <= most {
			return multiple * power
		}
	}
	return 10 * power
}
