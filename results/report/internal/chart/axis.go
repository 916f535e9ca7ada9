package chart

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// slant is the angle of category names that do not fit side by side.
const slant = math.Pi / 5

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

	low, high float64
	covered   bool
}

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
	const room, largest = 0.04, math.MaxFloat64 / 4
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
	most := max(6, min(8, int(length/28)))
	if horizontal {
		most = max(4, min(9, int(length/28)))
	}
	switch {
	case a.Categories != nil:
		to.Tick.Marker = a.categoryTicks(length)
		if horizontal && a.slantedDepth(length) > 0 {
			to.Tick.Label.Rotation, to.Tick.Label.XAlign, to.Tick.Label.YAlign = slant, draw.XRight, draw.YTop
		}
	case a.Logarithmic():
		to.Scale, to.Tick.Marker = plot.LogScale{}, logTicks(to.Min, to.Max, most)
	default:
		to.Tick.Marker = linearTicks(to.Min, to.Max, most, a.Whole)
	}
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

// slantedDepth returns the height that category names take when slanted, or 0
// if they fit side by side.
func (a *Axis) slantedDepth(length vg.Length) vg.Length {
	ticks := a.categoryTicks(length)
	var widest vg.Length
	for _, tick := range ticks {
		widest = max(widest, style(tickSize, 0, 0).Width(tick.Label))
	}
	if (widest+3)*vg.Length(len(ticks)) <= length {
		return 0
	}
	return widest * vg.Length(math.Sin(slant))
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
	detailed := decades < 2 || 3*decades <= float64(most)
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
