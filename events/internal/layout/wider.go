package layout

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"github.com/netpp/netpp/events/internal/rows"
	"github.com/netpp/netpp/events/internal/stamp"
)

// listName matches the name of a last column that stands for many, as JODIE's does.
var listName = regexp.MustCompile(`feat|embedding|list|vector|attr`)

// widerRows reads rows that have more fields than their header. R's
// write.table puts a row's name before the named fields, and JODIE puts the
// values of a list after them.
func widerRows(l *Layout, t *trial) error {
	if l.Header == nil {
		rowNamesUnderTitle(l, t)
		return nil
	}
	width, most, wider := len(l.Header), 0, 0
	for _, row := range l.Sample {
		if most = max(most, len(row.Fields)); row.Filled() > width {
			wider++
		}
	}
	usual := 2*wider > len(l.Sample) // so that a bad row is later blamed for itself
	if wider == 0 || l.Separator == 0 {
		return nil
	}
	timed := func(shift int) bool { // the columns that are named as times hold times
		named := l.where(func(c int) bool { return mayNameTime(l.Header[c]) })
		return slices.ContainsFunc(named, func(c int) bool { return c+shift < len(l.Sample[0].Fields) && isTime(l.Sample[0].Fields[c+shift]) })
	}
	listed := listName.MatchString(l.key(width - 1))
	if !listed && most == width+1 && l.hasRowNames(most) && (timed(1) || !timed(0)) {
		if !timed(0) || l.numbersRows(t) {
			l.addRowNames(l.Header)
			return nil
		}
		if usual {
			return rows.Errorf(l.Sample[0].Line, "a row must have %d fields, got %d: %.80q; if the first is the name of the row, or the last has no name, give it one in the header",
				width, most, t.reader.Line(l.Sample[0].Line))
		}
	}
	// A surplus that may come from a decimal comma or an unquoted text is left for the row to be refused.
	if usual && (listed || l.Separator != ',' && l.Separator != rows.Spaces || l.numericSurplus()) {
		l.openEnded = true
		l.Notes = append(l.Notes, fmt.Sprintf("ignored the fields after the %d that the header names", width))
	}
	return nil
}

// hasRowNames reports whether all rows have the given width, and no two the same first field.
func (l *Layout) hasRowNames(width int) bool {
	seen := map[string]bool{}
	for _, row := range l.Sample {
		if len(row.Fields) != width || seen[string(row.Fields[0])] {
			return false
		}
		seen[string(row.Fields[0])] = true
	}
	return true
}

// numbersRows reports whether first fields that all differ are evidence of row
// names: they are many, or count up by 1, or are numbers in quotes.
func (l *Layout) numbersRows(t *trial) bool {
	first := l.Sample[0]
	return len(l.Sample) >= maxLiveRows || len(l.Sample) > 2 && l.profile()[0].counter ||
		isTime(first.Fields[0]) && bytes.HasPrefix(t.reader.Line(first.Line), []byte(`"`))
}

func (l *Layout) addRowNames(header []string) {
	l.Header = append([]string{""}, header...)
	l.MinFields, l.MaxFields = len(l.Header), len(l.Header)
	l.Notes = append(l.Notes, "took the first field of each row as its name, since the header has one field fewer")
}

// rowNamesUnderTitle finds R's header where its names are not usual ones, so that it passed for a title.
func rowNamesUnderTitle(l *Layout, t *trial) {
	if len(l.titles) == 0 {
		return
	}
	above := l.titles[len(l.titles)-1]
	if len(above.Fields) == l.MaxFields-1 && above.Filled() >= t.needed() && !hasTime(above) && l.hasRowNames(l.MaxFields) && l.numbersRows(t) {
		l.titles = l.titles[:len(l.titles)-1]
		l.addRowNames(names(above.Fields))
	}
}

// numericSurplus reports whether the fields beyond the header are numbers, as
// many in each row, and cannot come from a decimal comma in the time.
func (l *Layout) numericSurplus() bool {
	width, fields := len(l.Header), len(l.Sample[0].Fields)
	isDigits := func(field []byte) bool { return len(bytes.Trim(field, "-0123456789")) == 0 }
	split := l.Separator == ',' && fields == width+1
	for _, row := range l.Sample {
		if len(row.Fields) != fields || fields <= width || slices.ContainsFunc(row.Fields[width:], func(field []byte) bool { return stamp.KindOf(field) != stamp.Number }) {
			return false
		}
		split = split && slices.ContainsFunc(l.all(), func(c int) bool {
			return mayNameTime(l.Header[c]) && isDigits(row.Fields[c]) && isDigits(row.Fields[c+1])
		})
	}
	return !split
}
