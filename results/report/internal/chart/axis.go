package chart

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// tiny is the size below which an axis takes a value for 0.
const tiny = 1e-290

// Axis is a scale of numbers, or of categories that stand at 0, 1, 2 and so on.
type Axis struct {
	Label string
	// Log asks for a logarithmic scale. See [Axis.Logarithmic].
	Log bool
	// Whole keeps the ticks on whole numbers.
	Whole      bool
	Categories []string
	// Striped shades every second category, to hold its boxes together.
	Striped bool
	// Zone, if set, makes the numbers Unix seconds, and the ticks dates in that zone.
	Zone *time.Location
	// Ticks, if set, replace the round numbers. One that would touch an earlier one is left out.
	Ticks []Tick
	// Tight leaves no room at the ends, and Hidden draws no line and no ticks.
	Tight, Hidden bool

	low, high float64
	covered   bool
}

// Tick is a label at a value.
type Tick = plot.Tick

// Cover widens the axis to hold the values.
func (a *Axis) Cover(values ...float64) {
	for _, value := range values {
		if !a.covered {
			a.low, a.high, a.covered = value, value, true
		}
		a.low, a.high = min(a.low, value), max(a.high, value)
	}
}

// Logarithmic reports whether the scale is logarithmic. One that holds a value
// of 0 or less stays linear, so that nothing is hidden.
func (a *Axis) Logarithmic() bool { return a.Log && a.low > tiny && a.Categories == nil }

// limits returns the range with room at both ends.
func (a *Axis) limits() (low, high float64) {
	const largest = math.MaxFloat64 / 4
	room := 0.04
	if a.Tight {
		room = 0
	}
	low, high = max(-largest, min(a.low, largest)), max(-largest, min(a.high, largest))
	size := max(math.Abs(low), math.Abs(high))
	flat := high-low <= 1e-9*size
	switch {
	case a.Categories != nil:
		return -0.5, float64(len(a.Categories)) - 0.5
	case a.Logarithmic():
		factor := math.Exp(room * (math.Log(high) - math.Log(low)))
		if flat {
			factor = 2
		}
		return max(low/factor, tiny), min(high*factor, largest)
	case size < tiny, flat && a.Whole && size < 1e6:
		return low - 1, high + 1
	case flat:
		return low - size/10, high + size/10
	}
	return low - room*(high-low), high + room*(high-low)
}

func (a *Axis) apply(to *plot.Axis, length vg.Length, horizontal bool) {
	to.Min, to.Max = a.limits()
	to.Padding, to.Color = 0, ink
	to.Tick.Length, to.Tick.Color = 3, ink
	to.Tick.Label = style(tickSize, to.Tick.Label.XAlign, to.Tick.Label.YAlign)
	if a.Logarithmic() {
		to.Scale = plot.LogScale{}
	}
	switch {
	case a.Hidden:
		to.Tick.Marker, to.Color = plot.ConstantTicks{}, color.Transparent // PDF draws a line of width 0
	case a.Categories != nil:
		to.Tick.Marker = a.categoryTicks(length)
		if angle, _ := a.slant(length); horizontal && angle > 0 {
			to.Tick.Label.Rotation, to.Tick.Label.XAlign, to.Tick.Label.YAlign = angle, draw.XRight, draw.YTop
		}
	case a.Ticks != nil:
		to.Tick.Marker = spacedTicks(a.Ticks, to, length, horizontal)
	case a.Zone != nil:
		to.Tick.Marker = calendarTicks(to.Min, to.Max, max(4, int(length/36)), a.Zone)
	default:
		to.Tick.Marker = a.numberTicks(to, length, horizontal)
	}
}

// numberTicks returns round numbers, fewer of them if their labels would touch.
func (a *Axis) numberTicks(axis *plot.Axis, length vg.Length, horizontal bool) plot.ConstantTicks {
	for most := max(6, min(8, int(length/28))); ; most-- {
		ticks := linearTicks(axis.Min, axis.Max, most, a.Whole)
		if a.Logarithmic() {
			ticks = logTicks(axis.Min, axis.Max, most)
		}
		labelled := slices.DeleteFunc(slices.Clone(ticks), Tick.IsMinor)
		if spaced := spacedTicks(labelled, axis, length, horizontal); len(spaced) == len(labelled) {
			return ticks
		} else if most == 3 {
			return spaced
		}
	}
}

// spacedTicks keeps the ticks that lie on the axis and clear of those before them in the list.
func spacedTicks(ticks []Tick, axis *plot.Axis, length vg.Length, horizontal bool) (kept plot.ConstantTicks) {
	reach := func(tick Tick) vg.Length {
		if horizontal {
			return axis.Tick.Label.Width(tick.Label)/2 + 1 + vg.Length(len(tick.Label))/2
		}
		return tickSize / 2
	}
	for _, tick := range ticks {
		if tick.Value >= axis.Min && tick.Value <= axis.Max && !slices.ContainsFunc(kept, func(other Tick) bool {
			return length*vg.Length(math.Abs(axis.Norm(tick.Value)-axis.Norm(other.Value))) < reach(tick)+reach(other)
		}) {
			kept = append(kept, tick)
		}
	}
	return kept
}

// categoryTicks names as many categories as there is room for.
func (a *Axis) categoryTicks(length vg.Length) plot.ConstantTicks {
	stride := 1 + len(a.Categories)*12/int(length)
	var ticks plot.ConstantTicks
	for i := 0; i < len(a.Categories); i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: clean(a.Categories[i])})
	}
	return ticks
}

// slant returns the angle of category names and the height that they take, or zeros if they fit
// side by side. Long names stand steeper, so that none reaches past the room beside the y axis.
func (a *Axis) slant(length vg.Length) (angle float64, depth vg.Length) {
	const gentlest, room = math.Pi / 5, 25
	ticks := a.categoryTicks(length)
	var widest vg.Length
	for i, tick := range ticks {
		width, reach := style(tickSize, 0, 0).Width(tick.Label), room+length*(vg.Length(i)+0.5)/vg.Length(len(ticks))
		widest, angle = max(widest, width), max(angle, gentlest, math.Acos(min(1, float64(reach/width))))
	}
	if (widest+3)*vg.Length(len(ticks)) <= length {
		return 0, 0
	}
	return angle, widest * vg.Length(math.Sin(angle))
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, most int, whole bool) plot.ConstantTicks {
	power := int(math.Floor(math.Log10((high - low) / float64(most))))
	step := math.Pow10(power)
	for _, multiple := range []float64{1, 2, 5, 10} {
		step = multiple * math.Pow10(power)
		if math.Floor(high/step)-math.Ceil(low/step) < float64(most) {
			if multiple == 10 {
				power++
			}
			break
		}
	}
	if whole && step < 1 {
		step, power = 1, 0
	}
	var ticks plot.ConstantTicks
	for i := math.Ceil(low / step); i*step <= high && len(ticks) <= most; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: tickLabel(i*step, power, max(-low, high))})
	}
	return ticks
}

// logTicks names 1, 2 and 5 in each decade if they fit, and otherwise the
// powers of ten, or every few of them.
func logTicks(low, high float64, most int) plot.ConstantTicks {
	decades := math.Log10(high) - math.Log10(low)
	if decades < 0.8 {
		return linearTicks(low, high, most, false)
	}
	stride := int(math.Ceil(decades / float64(most-1)))
	detailed := decades < 1.3 || 3*decades <= float64(most)
	var ticks plot.ConstantTicks
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%stride == 0 || detailed && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value, power, tick.Value)
			}
			if tick.Value >= low && tick.Value <= high && (tick.Label != "" || stride == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// tickLabel writes a multiple of 10^power, on an axis whose numbers reach size.
func tickLabel(value float64, power int, size float64) string {
	var label string
	switch {
	case value == 0:
		return "0"
	case size >= 1e8 || size < 1e-4:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', 11, 64), "e")
		shift, _ := strconv.Atoi(exponent) // FormatFloat wrote it
		label = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(shift)
	case power >= 0 && size >= 1e4:
		label = humanize.Comma(int64(math.Round(value)))
	default:
		label = strconv.FormatFloat(value, 'f', max(0, -power), 64)
	}
	return strings.ReplaceAll(label, "-", "−")
}
