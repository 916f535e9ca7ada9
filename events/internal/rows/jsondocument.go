package rows

import (
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/parquet-go/jsonlite"

	"github.com/netpp/netpp/events/internal/stamp"
)

const (
	// maxDocument is the most bytes in a JSON object that holds the whole table.
	maxDocument = 256 << 20
	// documentBytes is the memory that each of them takes once parsed, at the worst.
	documentBytes = 32
)

// jsonDocument is a table inside one JSON object. A row's Line is its number.
type jsonDocument struct {
	count int
	fill  func(t *Table, i int) error
}

func (d *jsonDocument) ready() bool { return true }

func (d *jsonDocument) next(t *Table) error {
	if t.row.Line > d.count {
		return io.EOF
	}
	return d.fill(t, t.row.Line-1)
}

func (d *jsonDocument) locate(line int) string { return fmt.Sprintf("record %d", line) }

// items returns the members of an object, or the items of an array, which have no keys.
func items(value *jsonlite.Value) (keys []string, values []*jsonlite.Value) {
	switch value.Kind() {
	case jsonlite.Array:
		values = slices.Collect(value.Array)
	case jsonlite.Object:
		for key, member := range value.Object {
			keys, values = append(keys, key), append(values, member)
		}
	}
	return keys, values
}

func isNested(value *jsonlite.Value) bool {
	return value.Kind() == jsonlite.Object || value.Kind() == jsonlite.Array
}

// recordList is an array of records, at a key.
type recordList struct {
	key     string
	records []*jsonlite.Value
}

func findLists(object *jsonlite.Value) (lists []recordList) {
	for key, value := range object.Object {
		if value.Kind() == jsonlite.Object {
			lists = append(lists, findLists(value)...)
		} else if value.Kind() == jsonlite.Array && value.Len() > 0 && isNested(value.Index(0)) {
			lists = append(lists, recordList{key, slices.Collect(value.Array)})
		}
	}
	return lists
}

var eventsKey = regexp.MustCompile(`(?i)^(data|rows|records|events|edges|links|interactions)$`)

// findTable returns the table that an object holds, or nil. It knows the
// orientations that pandas writes, and an array of records among other members,
// as in the node-link format of NetworkX.
func findTable(object *jsonlite.Value, t *Table, j *jsonRecords) (*jsonDocument, error) {
	byRecord := func(records []*jsonlite.Value) *jsonDocument {
		return &jsonDocument{len(records), func(t *Table, i int) error { return j.fill(t, records[i]) }}
	}
	keys, members := items(object)
	if len(members) > 1 && !slices.ContainsFunc(members, func(member *jsonlite.Value) bool { return member.Kind() != jsonlite.Object }) &&
		!slices.ContainsFunc(keys, func(key string) bool { return stamp.KindOf([]byte(key)) == stamp.Unknown }) {
		return byRecord(members), nil // keyed by row number
	}
	if document := byColumn(keys, members, t); document != nil {
		return document, nil
	}
	lists := prefer(findLists(object), func(list recordList) bool { return eventsKey.MatchString(list.key) })
	lists = prefer(lists, func(list recordList) bool { return list.key != "nodes" })
	switch len(lists) {
	case 0:
		return nil, nil
	case 1:
		if header := object.Lookup("columns"); header != nil && header.Kind() == jsonlite.Array && lists[0].records[0].Kind() == jsonlite.Array {
			for name := range header.Array {
				t.Names = append(t.Names, name.String())
			}
		}
		return byRecord(lists[0].records), nil
	}
	keys = nil
	for _, list := range lists {
		keys = append(keys, list.key)
	}
	return nil, fmt.Errorf("the JSON has %d arrays that could hold the table: %s; save one as a file of its own", len(keys), quoteAll(keys))
}

// byColumn returns the table whose columns are the members, if they are arrays
// of one length or objects with the same keys, and the table has no other shape.
func byColumn(names []string, members []*jsonlite.Value, t *Table) *jsonDocument {
	var index []string
	var columns [][]*jsonlite.Value
	flat := 0
	for c, member := range members {
		keys, values := items(member)
		if len(values) == 0 || c > 0 && (len(values) != len(columns[0]) || !slices.Equal(keys, index)) {
			return nil
		}
		if index, columns = keys, append(columns, values); !isNested(values[0]) {
			flat++
		}
	}
	if flat < 2 || slices.Contains(names, "columns") && slices.Contains(names, "data") {
		return nil
	}
	t.Names = names
	return &jsonDocument{len(columns[0]), func(t *Table, i int) error {
		for c, column := range columns {
			t.setJSON(c, column[i])
		}
		return nil
	}}
}
