package stamp

import (
	"bytes"
	"strings"
	"time"
)

// date holds the parts of a written date, before their order is known.
type date struct {
	parts, widths [3]int
	count         int
	named         int // 1 + the index of the part that was a month's name

	clock                bool
	hour, minute, second int
	fraction             Stamp
	zoned                bool
	offset               int // seconds east of UTC
	unknownZone          bool
}

// digits reads the digits at the front of text. The value of more than nine is meaningless.
func digits(text []byte) (value, width int) {
	number, width := appendDigits(0, text)
	return int(number), width
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

// IsClock reports whether text is a time of day, such as "9:05" or "09:05:30 PM".
func IsClock(text []byte) bool {
	d := date{count: 3}
	return bytes.IndexByte(text, ':') > 0 && d.scanFrom(text) && d.clock
}

// scan splits a date into its parts, and reports whether text has the form of one.
func (d *date) scan(text []byte) bool {
	if len(text) > 9 && text[8] == 'T' && d.scanCompact(text) {
		return true
	}
	if len(text) > 10 && text[4] == '-' && text[7] == '-' && (text[10] == ' ' || text[10] == 'T') && d.scanISO(text) {
		return true
	}
	*d = date{}
	// Three groups such as 1.234.567 or 1,234.5 are a number.
	return d.scanFrom(text) && d.count == 3 && d.widths[0] != 3 && d.widths[1] != 3 && d.widths[2] != 3
}

// scanISO is a shortcut for the commonest form, 2024-01-31 with a time of day.
func (d *date) scanISO(text []byte) bool {
	*d = date{count: 3}
	d.parts[0], d.widths[0] = digits(text[:4])
	d.parts[1], d.widths[1] = digits(text[5:7])
	d.parts[2], d.widths[2] = digits(text[8:10])
	return d.widths == [3]int{4, 2, 2} && d.scanFrom(text[11:])
}

func (d *date) scanFrom(text []byte) bool {
	bare := 0 // parts set off by nothing but spaces or commas, as in "1 2 30"
	for i := 0; i < len(text); {
		rest, width := text[i:], 1
		switch c := rest[0]; {
		case c-'0' <= 9:
			if i > 0 && (text[i-1] == ' ' || text[i-1] == ',') && d.count < 3 {
				bare++
			}
			width = d.scanDigits(rest)
		case isLetter(c):
			width = d.scanWord(rest)
		case d.clock && (c == '+' || c == '-'):
			width = d.scanOffset(rest)
		case c == ' ' || c == ',' || d.count > 0 && !d.clock && strings.IndexByte("-/.:_", c) >= 0:
		case bytes.HasPrefix(rest, []byte("\u202f")): // spreadsheets put it before AM and PM
			width = len("\u202f")
		default:
			return false
		}
		if width == 0 {
			return false
		}
		i += width
	}
	return bare == 0 || d.named > 0 || d.widths[2] == 4 && bytes.Count(text, []byte(". ")) >= 2
}

// scanDigits, like the other scan methods, returns the bytes that it took, or 0 if they do not fit.
func (d *date) scanDigits(text []byte) int {
	value, width := digits(text)
	if width <= 2 && width < len(text) && text[width] == ':' && !d.clock && (d.count == 3 || d.count == 2 && d.named == 1) {
		d.hour = value
		if rest := d.scanClock(text[width:]); rest > 0 {
			return width + rest
		}
		return 0
	}
	if d.count == 3 || width > 4 {
		return 0
	}
	d.parts[d.count], d.widths[d.count] = value, width
	d.count++
	return width
}

// scanClock reads ":MM", ":MM:SS" or ":MM:SS.fraction".
func (d *date) scanClock(text []byte) int {
	var width int
	if d.minute, width = digits(text[1:]); width != 2 {
		return 0
	}
	d.clock = true
	if len(text) == 3 || text[3] != ':' {
		return 3
	}
	if d.second, width = digits(text[4:]); width != 2 {
		return 0
	}
	return 6 + d.scanFraction(text[6:])
}

func (d *date) scanFraction(text []byte) int {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' {
		return 0
	}
	value, width := appendDigits(0, text[1:])
	if width == 0 || width > maxDigits {
		return 0
	}
	d.fraction = decimal(value, width)
	return 1 + width
}

// scanOffset reads "+01", "+0100" or "+01:00".
func (d *date) scanOffset(text []byte) int {
	hours, width := digits(text[1:])
	minutes := 0
	switch {
	case width == 4:
		hours, minutes = hours/100, hours%100
	case width == 0 || width > 2:
		return 0
	case len(text) > width+1 && text[width+1] == ':':
		var more int
		if minutes, more = digits(text[width+2:]); more != 2 {
			return 0
		}
		width += 3
	}
	if hours > 23 || minutes > 59 || d.offset != 0 {
		return 0
	}
	d.zoned, d.offset = true, 3600*hours+60*minutes
	if text[0] == '-' {
		d.offset = -d.offset
	}
	return 1 + width
}

// zones holds the abbreviations that have one meaning, in hours east of UTC.
var zones = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9,
	"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}

// words gives each month's number, and 0 for a word that says nothing.
var words = func() map[string]int {
	words := map[string]int{"sept": 9, "t": 0, "at": 0, "of": 0, "st": 0, "nd": 0, "rd": 0, "th": 0}
	add := func(name string, month int) {
		name = strings.ToLower(name)
		words[name], words[name[:3]] = month, month
	}
	for month := 1; month <= 12; month++ {
		add(time.Month(month).String(), month)
	}
	for day := range 7 {
		add(time.Weekday(day).String(), 0)
	}
	return words
}()

func (d *date) scanWord(text []byte) int {
	var buffer [len("september")]byte
	width := 0
	for ; width < len(text) && isLetter(text[width]); width++ {
		if width == len(buffer) {
			return 0
		}
		buffer[width] = text[width] | 0x20
	}
	word := buffer[:width]
	if !d.clock {
		month, known := words[string(word)]
		if !known || month > 0 && (d.named > 0 || d.count > 1) {
			return 0
		}
		if month > 0 {
			d.parts[d.count], d.widths[d.count] = month, 2
			d.count++
			d.named = d.count
		}
		return width
	}
	hours, known := zones[string(word)]
	switch {
	case string(word) == "am" || string(word) == "pm":
		if d.hour > 12 {
			return 0
		}
		if d.hour %= 12; word[0] == 'p' {
			d.hour += 12
		}
	case d.zoned: // a name beside an offset adds nothing
	case known:
		d.zoned, d.offset = true, 3600*hours
	default:
		d.unknownZone = true
	}
	return width
}

// scanCompact reads 20240131, then perhaps a T, 2359 or 235959.5, and a zone.
func (d *date) scanCompact(text []byte) bool {
	if len(text) < 8 {
		return false
	}
	day, width := digits(text[:8])
	if width != 8 || day < 1900_00_00 || day >= 2100_00_00 {
		return false
	}
	*d = date{parts: [3]int{day / 10000, day / 100 % 100, day % 100}, widths: [3]int{4, 2, 2}, count: 3}
	text = bytes.TrimLeft(text[8:], "T ")
	clock, width := digits(text)
	if width != 4 && width != 6 {
		return d.scanFrom(text)
	}
	if text = text[width:]; width == 4 {
		clock *= 100
	} else {
		text = text[d.scanFraction(text):]
	}
	d.clock, d.hour, d.minute, d.second = true, clock/10000, clock/100%100, clock%100
	return d.scanFrom(text)
}

// duration reads in seconds a length of time as pandas writes it: "3 days 04:05:06.5".
func duration(text []byte) (Stamp, bool) {
	days, width := digits(text)
	clock, found := bytes.CutPrefix(text[width:], []byte(" days "))
	d := date{count: 3}
	if !found || width == 0 || width > 9 || !d.scanFrom(clock) || !d.clock || d.zoned || d.unknownZone {
		return Stamp{}, false
	}
	return Stamp{Hi: 86400*float64(days) + float64(3600*d.hour+60*d.minute+d.second)}.Add(d.fraction), true
}
