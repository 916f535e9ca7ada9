package layout

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Heading returns a column's name in the header, or "".
func (l *Layout) Heading(c int) string {
	if c >= len(l.Header) {
		return ""
	}
	return l.Header[c]
}

func (l *Layout) key(c int) string { return normalize(l.Heading(c)) }

// named returns the columns with exactly this name, or else those that differ
// from it only in case and punctuation.
func named(header []string, name string) []int {
	var exact, near []int
	for c, candidate := range header {
		if candidate == name {
			exact = append(exact, c)
		} else if key := normalize(name); key != "" && key == normalize(candidate) {
			near = append(near, c)
		}
	}
	if exact != nil {
		return exact
	}
	return near
}

// prefer keeps the items that pass a test, unless none does.
func prefer[T any](items []T, test func(T) bool) []T {
	if kept := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) }); len(kept) > 0 {
		return kept
	}
	return items
}

// free reports whether a column has no role yet, and is not one of row numbers.
func (l *Layout) free(c int) bool {
	return !l.uses(c) && c != l.Weight && l.Header[c] != "" && !rowNumberName.MatchString(l.key(c))
}

func (l *Layout) chooseByName(columns []column) error {
	switch ends := endsByName(l.Header); {
	case len(ends) > 1:
		return l.ambiguous("the sender and receiver could be columns %s or columns %s", l.names(ends[0][:]), l.names(ends[1][:]))
	case len(ends) == 1 && columns[ends[0][0]].timeLikeness != dates:
		l.Sender, l.Receiver = ends[0][0], ends[0][1]
	}
	if err := l.chooseTime(columns); err != nil || l.Sender != None {
		return err
	}
	rest := l.where(func(c int) bool { return l.free(c) && !columns[c].timesOfDay })
	if len(rest) != 2 {
		return l.ambiguous("it is not clear which of the columns %s are the sender and the receiver", l.names(l.all()))
	}
	for _, c := range rest {
		if columns[c].timeLikeness != noTime && hasWord(l.Header[c], measureWord) && !identifierName.MatchString(l.key(c)) {
			return l.ambiguous("column %s is named as a measurement, not as a node", l.Name(c))
		}
	}
	if receiverName.MatchString(l.key(rest[0])) || senderName.MatchString(l.key(rest[1])) {
		slices.Reverse(rest)
	}
	l.Sender, l.Receiver = rest[0], rest[1]
	return nil
}

// chooseTime takes a column for the time only if its name or its values say so.
func (l *Layout) chooseTime(columns []column) error {
	times := l.namedTimes(columns)
	for _, says := range []func(c int) bool{
		func(c int) bool { return columns[c].timeLikeness == dates && !notTimeName.MatchString(l.key(c)) },
		func(c int) bool { return l.durations[l.Header[c]] && !isOtherName(l.Header[c]) },
		func(c int) bool { return isFurtherTimeName(l.Header[c]) && columns[c].timeLikeness != noTime },
	} {
		if times == nil {
			times = prefer(l.where(func(c int) bool { return !l.uses(c) && says(c) }), func(c int) bool { return !laterName.MatchString(l.key(c)) })
		}
	}
	if rest := l.where(l.free); times == nil {
		switch {
		case l.Sender != None && len(rest) == 1:
			times = rest
		case l.Sender == None && l.MaxFields == 3 && len(rest) == 3:
			if err := l.chooseByContent(columns); err != nil {
				return err
			}
			times, l.Sender, l.Receiver = []int{l.Time}, None, None
		default:
			times = slices.DeleteFunc(rest, func(c int) bool { return columns[c].timeLikeness != epochs })
		}
		times = slices.DeleteFunc(times, func(c int) bool {
			own := columns[c]
			return isOtherName(l.Header[c]) || own.timeLikeness < epochs && (!own.rising || own.filled <= 2)
		})
	}
	switch {
	case len(times) == 0:
		return l.ambiguous("there is no time column: none of %s is named as a time, or holds dates, Unix times or rising numbers", l.names(l.all()))
	case len(times) > 1:
		return l.ambiguous("the time could be any of the columns %s", l.names(times))
	}
	l.Time = times[0]
	parts := l.where(func(c int) bool { return datePartName.MatchString(l.key(c)) && columns[c].timeLikeness == integers })
	if len(parts) > 1 && slices.Contains(parts, l.Time) {
		return l.ambiguous("the time seems to be spread over the columns %s, which must then be joined into one", l.names(parts))
	}
	return nil
}

// namedTimes returns the best of the columns that are named as times.
func (l *Layout) namedTimes(columns []column) []int {
	plain := func(c int) bool { return plainTimeName.MatchString(l.key(c)) }
	absolute := func(c int) bool { return columns[c].timeLikeness >= epochs }
	times := l.where(func(c int) bool { return l.free(c) && isTimeName(l.Header[c]) })
	times = prefer(times, func(c int) bool { return columns[c].timeLikeness != noTime })
	times = prefer(times, func(c int) bool { return !laterName.MatchString(l.key(c)) })
	if l.Separator == 0 { // a field of an inner object is seldom that of the event
		times = prefer(times, func(c int) bool { return !strings.Contains(l.Header[c], ".") })
	}
	if !slices.ContainsFunc(times, func(c int) bool { return absolute(c) && !plain(c) }) {
		times = prefer(times, plain)
	}
	// Columns such as "timestamp" and "date" give the same time twice. The finer has more distinct values.
	if len(times) > 1 && len(l.Sample) >= enoughRows && !slices.ContainsFunc(times, func(c int) bool { return !absolute(c) || !plain(c) }) {
		finest := slices.MaxFunc(times, func(a, b int) int {
			return cmp.Or(columns[a].distinct-columns[b].distinct, int(columns[b].timeLikeness-columns[a].timeLikeness))
		})
		if columns[finest].timeLikeness == epochs || columns[finest].colons {
			return []int{finest}
		}
	}
	return times
}

// likelyColumns says which columns of a table need decoding to confirm what
// the request or the names say. It is nil if they leave the choice to the values.
func likelyColumns(header []string, request Request) []bool {
	ends := endsByName(header)
	_, score := usualEnds(header)
	if request.Pairs || request.Columns == nil && (len(ends) != 1 || score == 1 || !slices.ContainsFunc(header, isTimeName)) {
		return nil
	}
	likely, afterTime := make([]bool, len(header)), false
	for c, name := range header {
		likely[c] = afterTime || isTimeName(name) || weightName.MatchString(normalize(name)) || datePartName.MatchString(normalize(name)) ||
			request.Columns == nil && slices.Contains(ends[0][:], c)
		afterTime = strings.Contains(normalize(name), "date") // a time of day may follow
	}
	for role, name := range request.Columns {
		for _, c := range given(header, len(header), name) {
			likely[c] = true
			if role == 2 && c+1 < len(header) && !isTimeName(header[c]) {
				likely[c+1] = true
			}
		}
	}
	return likely
}

// given returns the columns that --columns may mean by a name or a position.
func given(header []string, width int, name string) []int {
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= width {
		return []int{position - 1}
	}
	return named(header, name)
}
