package chart

import (
	"math"
	"time"

	"gonum.org/v1/plot"
)

// calendarStep is a distance between the ticks of a calendar axis.
type calendarStep struct {
	months, days, seconds int
	// layout labels a tick, and context adds a second line wherever it changes.
	layout, context string
}

var calendarSteps = func() (steps []calendarStep) {
	const date = "2 Jan 2006"
	for _, seconds := range []int{1, 2, 5, 15, 30} {
		steps = append(steps, calendarStep{seconds: seconds, layout: "15:04:05", context: date})
	}
	for _, minutes := range []int{1, 2, 5, 15, 30, 60, 180, 360, 720} {
		steps = append(steps, calendarStep{seconds: 60 * minutes, layout: "15:04", context: date})
	}
	for _, days := range []int{1, 2, 7, 14} {
		steps = append(steps, calendarStep{days: days, layout: "Mon 2", context: "Jan 2006"})
	}
	for _, months := range []int{1, 2, 3, 6} {
		steps = append(steps, calendarStep{months: months, layout: "Jan", context: "2006"})
	}
	for _, years := range []int{1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000} {
		steps = append(steps, calendarStep{months: 12 * years, layout: "2006"})
	}
	return steps
}()

// length returns the step's mean length in seconds.
func (s calendarStep) length() float64 {
	return (30.44*float64(s.months)+float64(s.days))*86400 + float64(s.seconds)
}

// floor returns a round date at or before t. Weeks start on Monday.
func (s calendarStep) floor(t time.Time) time.Time {
	year, month, day := t.Date()
	switch {
	case s.months > 0:
		year, month, day = year-year%max(1, s.months/12), time.January, 1
	case s.days >= 7:
		day -= (int(t.Weekday()) + 6) % 7
	}
	return time.Date(year, month, day, 0, 0, 0, 0, t.Location())
}

// calendarTicks marks round dates on an axis of Unix seconds.
func calendarTicks(low, high float64, most int, zone *time.Location) (ticks plot.ConstantTicks) {
	step := calendarSteps[0]
	for _, step = range calendarSteps {
		if (high-low)/step.length() <= float64(most) {
			break
		}
	}
	context := ""
	for t := step.floor(time.Unix(int64(math.Floor(low)), 0).In(zone)); float64(t.Unix()) <= high && len(ticks) <= most; {
		if at := float64(t.Unix()); at >= low {
			label := t.Format(step.layout)
			if next := t.Format(step.context); next != context {
				label, context = label+"\n"+next, next
			}
			ticks = append(ticks, plot.Tick{Value: at, Label: label})
		}
		t = t.AddDate(0, step.months, step.days).Add(time.Duration(step.seconds) * time.Second)
	}
	return ticks
}
