package stamp

import (
	"errors"
	"strings"
	"time"
)

// Orders is a set of orders of day, month and year.
type Orders uint8

// orders gives each order's name and where it puts the year, month and day.
var orders = [...]struct {
	name             string
	year, month, day int
}{{"dmy", 2, 1, 0}, {"mdy", 2, 0, 1}, {"ymd", 0, 1, 2}}

const allOrders Orders = 1<<len(orders) - 1

// AllBut returns every order except the named one, if that is "dmy", "mdy" or "ymd".
func AllBut(name string) (Orders, bool) {
	for o, order := range orders {
		if order.name == name {
			return allOrders &^ (1 << o), true
		}
	}
	return 0, false
}

// Others names the orders that are not in the set.
func (set Orders) Others() []string {
	var names []string
	for o, order := range orders {
		if set&(1<<o) == 0 {
			names = append(names, order.name)
		}
	}
	return names
}

// midnight returns the Unix time of the day that the parts spell in order o, if they spell one.
func (d *date) midnight(o int) (int64, bool) {
	order := orders[o]
	year, month, day := d.parts[order.year], d.parts[order.month], d.parts[order.day]
	if d.widths[order.year] == 1 || d.widths[order.month] > 2 || d.widths[order.day] > 2 || d.named > 0 && d.named-1 != order.month {
		return 0, false
	}
	if d.widths[order.year] == 2 { // POSIX's rule: 1969 to 2068
		year = 1969 + (year+31)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t.Unix(), month >= 1 && month <= 12 && day >= 1 && (day <= 28 || t.Day() == day)
}

// resolve puts a date's parts in order, and rules out the orders that cannot hold.
func (p *Parser) resolve(d *date) (Stamp, error) {
	if d.unknownZone && !d.zoned {
		return Stamp{}, errors.New("has a time zone whose name is unknown or has several meanings; use an offset such as +01:00")
	}
	seconds := 3600*d.hour + 60*d.minute + d.second
	if d.minute > 59 || d.second > 60 || seconds > 24*3600 {
		return Stamp{}, errors.New("has no valid time of day")
	}
	// A leading year or a month's name speaks for itself, whatever other dates do.
	evident := d.widths[0] == 4 || d.named == 1 || d.named == 2 && d.widths[2] == 4
	var day int64
	var possible Orders
	valid, differ := false, false
	for o := range orders {
		if d.widths[0] == 4 && orders[o].year != 0 {
			continue
		}
		midnight, ok := d.midnight(o)
		valid = valid || ok
		if ok && (evident || p.Excluded&(1<<o) == 0) {
			differ = differ || possible != 0 && midnight != day
			day, possible = midnight, possible|1<<o
		}
	}
	switch {
	case !valid:
		return Stamp{}, errors.New("is not a day of the calendar")
	case possible == 0:
		return Stamp{}, errors.New("does not fit the order " + strings.Join(p.Excluded.Others(), " or ") + " of the other dates or of --date-order")
	case !evident:
		p.Excluded = allOrders &^ possible
	}
	if differ {
		return Stamp{}, Ambiguous("does not show whether the day or the month comes first; pass --date-order " + strings.Join(p.Excluded.Others(), " or "))
	}
	return Stamp{Hi: float64(day + int64(seconds-d.offset))}.Add(d.fraction), nil
}
