package events

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/layout"
	"github.com/netpp/netpp/events/internal/rows"
)

// maxNodes is the most nodes that a file may name.
const maxNodes = 100_000_000

// nodeTable numbers names in the order that they appear.
type nodeTable struct {
	names  []string
	memory *budget.Budget
	strict bool // an encoding was given, so none is assumed

	// Both hold 1 + a node's number. Most files name nodes by small integers, which skip the map.
	byNumber []int32
	byName   map[string]int32

	western []string // the names that were read as Windows-1252
}

// smallNumber returns the value of a name such as "42". Leading zeros make it another name.
func smallNumber(name []byte) (int, bool) {
	if len(name) > len("999999") || len(name) > 1 && name[0] == '0' {
		return 0, false
	}
	value := 0
	for _, c := range name {
		if c-'0' > 9 {
			return 0, false
		}
		value = value*10 + int(c-'0')
	}
	return value, true
}

// id returns the number of a name, which must not be empty.
func (t *nodeTable) id(name []byte) (id int32, err error) {
	if value, ok := smallNumber(name); ok {
		if value >= len(t.byNumber) {
			t.byNumber = append(t.byNumber, make([]int32, value+1-len(t.byNumber))...)
		}
		if t.byNumber[value] == 0 {
			t.byNumber[value], err = t.add(string(name))
		}
		return t.byNumber[value] - 1, err
	}
	if id = t.byName[string(name)]; id > 0 {
		return id - 1, nil
	}
	if t.byName == nil {
		t.byName = map[string]int32{}
	}
	text := string(name)
	switch {
	case bytes.ContainsAny(name, "\x00\n"):
		return 0, fmt.Errorf("node name %.60q holds a line break or a NUL; a quote may be unclosed, or the file damaged", name)
	case utf8.Valid(name) && (!t.strict || !bytes.ContainsRune(name, utf8.RuneError)):
		id, err = t.add(text)
	default:
		decoded, plausible := rows.Western(name)
		if t.strict || !plausible {
			return 0, fmt.Errorf("node name %.60q is not valid text; name the file's character set with --encoding, such as windows-1252, windows-1251 or shift_jis", name)
		}
		t.western = append(t.western, decoded)
		id, err = t.id([]byte(decoded))
		id++
	}
	t.byName[text] = id
	return id - 1, err
}

// add returns 1 + the number of a new node.
func (t *nodeTable) add(name string) (int32, error) {
	if len(t.names) == maxNodes {
		return 0, fmt.Errorf("the file has more than the limit of %d nodes", maxNodes)
	}
	t.names = append(t.names, name)
	return int32(len(t.names)), t.memory.Take(nodeBytes+2*int64(len(name)), len(t.names), "nodes")
}

// notes points out names that may not mean what they say. None is changed.
func (t *nodeTable) notes() []string {
	var notes []string
	if len(t.western) > 0 {
		notes = append(notes, fmt.Sprintf("read %s that UTF-8 cannot spell as Windows-1252, such as %.60q; --encoding names another character set",
			layout.Count(len(t.western), "name"), t.western[0]))
	}
	for _, missing := range []string{"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`} {
		if t.byName[missing] > 0 {
			notes = append(notes, fmt.Sprintf("kept %q as the name of a node, though it may stand for a missing value", missing))
		}
	}
	var twins []string
	seen := map[string]string{}
	for _, name := range t.names {
		if _, ok := smallNumber([]byte(name)); ok {
			continue
		}
		key := strings.TrimSuffix(strings.TrimSpace(strings.ToLower(norm.NFKC.String(name))), ".0")
		twin, found := seen[key]
		if value, ok := smallNumber([]byte(key)); ok && key != "" && value < len(t.byNumber) && t.byNumber[value] > 0 {
			twin, found = key, true
		}
		if seen[key] = name; found {
			twins = append(twins, twin, name)
		}
	}
	if twins != nil {
		notes = append(notes, fmt.Sprintf("kept %s apart from a name that differs only in case, spaces, Unicode form or a final .0, such as %.60q and %.60q",
			layout.Count(len(twins)/2, "name"), twins[0], twins[1]))
	}
	return notes
}

// compareNames orders names as people do: runs of digits by their value, so
// that "n2" comes before "n10". Only equal names compare equal.
func compareNames(a, b string) int {
	for x, y := a, b; ; {
		if x == "" || y == "" {
			return cmp.Or(len(x)-len(y), strings.Compare(a, b))
		}
		if x[0]-'0' > 9 || y[0]-'0' > 9 {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		var m, n string
		m, x = cutNumber(x)
		n, y = cutNumber(y)
		if order := cmp.Or(len(m)-len(n), strings.Compare(m, n)); order != 0 {
			return order
		}
	}
}

// cutNumber splits off the leading digits, and drops their leading zeros.
func cutNumber(s string) (digits, rest string) {
	end := 0
	for end < len(s) && s[end]-'0' <= 9 {
		end++
	}
	return strings.TrimLeft(s[:end], "0"), s[end:]
}
