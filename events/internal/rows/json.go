package rows

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/parquet-go/jsonlite"

	"github.com/netpp/netpp/events/internal/budget"
)

// maxKeys is the most keys of JSON records that become columns.
const maxKeys = 1000

// jsonStart matches the start of an object, or of an array of objects or of arrays.
var jsonStart = regexp.MustCompile(`^(\[\s*)?\{\s*(["}]|$)|^\[\s*(\[\s*(["\d\-\]]|null|$)|$)`)

// isJSON judges text by its first line that is not blank, and waits for no more.
func isJSON(in *bufio.Reader) bool {
	for size := 1; ; size = in.Buffered() + 1 {
		_, err := in.Peek(size)
		head, _ := in.Peek(in.Buffered()) // cannot fail
		line, _, whole := bytes.Cut(bytes.TrimLeft(head, jsonSpace), []byte("\n"))
		if len(line) > 0 && line[0] != '{' && line[0] != '[' {
			return false
		}
		if whole || err != nil {
			return jsonStart.Match(line) || json.Valid(line)
		}
	}
}

// jsonRecords reads objects or arrays, one after the other or as the items of an array.
// The keys of objects name the columns, and those of an inner object do so as "outer.inner".
type jsonRecords struct {
	scanner jsonScanner
	first   *jsonlite.Value // read, and not yet given
	columns map[string]int
	begun   bool
	arrays  bool // the records are not objects
}

func openJSON(in *bufio.Reader, memory *budget.Budget) (Reader, error) {
	j := &jsonRecords{scanner: jsonScanner{in: in, line: 1}, columns: map[string]int{}}
	t := &Table{records: j}
	if c, _ := j.scanner.peek(); c != '{' {
		return t, nil
	}
	// The first object is a record or the whole table. Its size is limited as the latter.
	value, err := j.scanner.value(int(min(maxDocument, memory.Left()/documentBytes)))
	if err != nil {
		return nil, err
	}
	if document, err := findTable(value, t, j); document != nil || err != nil {
		if _, more := j.scanner.peek(); errors.Is(more, io.EOF) {
			size := len(value.JSON())
			t.records = document
			return t, cmp.Or(err, memory.Take(documentBytes*int64(size), size, "bytes of JSON"))
		}
	}
	j.first, t.Names = value, nil
	return t, nil
}

func (j *jsonRecords) ready() bool { return j.first != nil || j.scanner.ready() }

func (j *jsonRecords) next(t *Table) (err error) {
	record := j.first
	if j.first = nil; record == nil {
		if record, err = j.scanner.record(); err != nil {
			return err
		}
	}
	if !j.scanner.numbered {
		t.row.Line = max(j.scanner.start, t.row.Line-1)
	}
	return j.fill(t, record)
}

func (j *jsonRecords) locate(line int) string {
	if !j.scanner.numbered {
		return ""
	}
	return fmt.Sprintf("record %d", line)
}

// fill puts a record in the table's row.
func (j *jsonRecords) fill(t *Table, record *jsonlite.Value) error {
	if !j.begun {
		j.begun, j.arrays = true, record.Kind() == jsonlite.Array
	}
	switch {
	case !j.arrays && record.Kind() == jsonlite.Object:
		if t.Names == nil {
			t.Names = []string{}
		}
		j.fillObject(t, "", record)
	case j.arrays && record.Kind() == jsonlite.Array:
		c := 0
		for value := range record.Array {
			t.setJSON(c, value)
			c++
		}
	default:
		return Errorf(t.row.Line, "the JSON records must be all objects or all arrays, got %.80q", record.JSON())
	}
	return nil
}

func (j *jsonRecords) fillObject(t *Table, prefix string, object *jsonlite.Value) {
	for key, value := range object.Object {
		key = prefix + key
		if value.Kind() == jsonlite.Object {
			j.fillObject(t, key+".", value)
			continue
		}
		c, known := j.columns[key]
		if !known {
			if t.Wanted != nil || len(t.Names) == maxKeys {
				continue
			}
			key, c = strings.Clone(key), len(t.Names)
			j.columns[key], t.Names = c, append(t.Names, key)
		}
		t.setJSON(c, value)
	}
}

// setJSON sets a field, if it is wanted. Null is blank.
func (t *Table) setJSON(c int, value *jsonlite.Value) {
	if !t.wants(c) {
		return
	}
	text := t.field(c)
	if *text = (*text)[:0]; value.Kind() == jsonlite.Array {
		for item := range value.Array {
			*text = appendItem(*text, appendJSON(nil, item))
		}
		return
	}
	*text = appendJSON(*text, value)
}

func appendJSON(text []byte, value *jsonlite.Value) []byte {
	if value.Kind() == jsonlite.Null {
		return text
	}
	return append(text, value.String()...)
}
