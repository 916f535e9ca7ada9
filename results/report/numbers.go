package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

const (
	missing   = "–"
	plusMinus = " ± "
)

// sentences joins those that are not empty.
func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(all), func(text string) bool { return text == "" }), " ")
}

func comma[T int | int64](count T) string { return humanize.Comma(int64(count)) }

// rounded writes a value of 0 or more to two significant digits, or as a whole number if that has more.
func rounded(value float64) string {
	switch {
	case value == 0:
		return "0"
	case value >= 1e15 || value < 1e-9:
		return strconv.FormatFloat(value, 'g', 2, 64)
	case value >= 10:
		return comma(int64(math.Round(value)))
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 1-exponent(value), 64), "0"), ".")
}

// percent writes a share, and never rounds some to none or to all.
func percent(share float64) string {
	switch {
	case share > 0 && share < 0.005:
		return "under 1%"
	case share >= 0.995 && share < 1-1e-12:
		return "over 99%"
	}
	return strconv.FormatFloat(100*share, 'f', 0, 64) + "%"
}

// denoise returns 0 for a value that is only the rounding error of arithmetic on numbers of the given size.
func denoise(value, size float64) float64 {
	if math.Abs(value) < 1e-12*size {
		return 0
	}
	return value
}

func plural[T int | int64](count T, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return comma(count) + " " + noun
}

// estimate writes a value to four significant digits, or up to seven if it
// takes that to show the standard error, which may be nil.
func estimate(value float64, standardError *float64) string {
	size, uncertain := math.Abs(value), standardError != nil && *standardError > 0
	if uncertain {
		size = max(size, *standardError)
	}
	text := "0"
	format, digits := byte('e'), 3
	if size >= 1e-4 && size < 1e12 {
		format, digits = 'f', max(0, 3-exponent(size))
		if uncertain {
			digits = max(digits, min(6-exponent(size), -exponent(*standardError)))
		}
	}
	if size > 0 {
		text = strconv.FormatFloat(value, format, digits, 64)
	}
	switch {
	case standardError == nil:
		return text
	case !uncertain:
		return text + plusMinus + "0"
	case format == 'e' || *standardError < math.Pow10(-digits):
		return text + plusMinus + strconv.FormatFloat(*standardError, 'e', 0, 64)
	}
	return text + plusMinus + strconv.FormatFloat(*standardError, 'f', digits, 64)
}

func exponent(size float64) int { return int(math.Floor(math.Log10(size))) }

// exact writes every digit of a value. Null is empty.
func exact(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'g', -1, 64)
}

// tileText writes a value briefly: a share to two decimals, and any other to two or more digits.
func tileText(value float64, share bool) string {
	text := rounded(math.Abs(value))
	if share {
		text = strconv.FormatFloat(math.Abs(value), 'f', 2, 64)
	}
	if value < 0 && text != "0.00" {
		return "−" + text
	}
	return text
}
