package events

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/netpp/netpp/events/internal/budget"
	"github.com/netpp/netpp/events/internal/rows"
)

// maxNodes is the most nodes that a file may name.
const maxNodes = 100_000_000

// nodeTable numbers names in the order that they appear.
type nodeTable struct {
	names  []string
	roles  []uint8 // of each node: bit 1<<end is set if it has been at that end of a pair
	memory *budget.Budget
	strict bool // an encoding was given, so none is assumed

	// indexes finds the names of senders and of receivers. It is one index twice, unless the network is bipartite.
	indexes [2]*nameIndex

	western []string // the names that were read as Windows-1252
}

// nameIndex holds 1 + the number of each name. Most files name nodes by small integers, which skip the map.
type nameIndex struct {
	byNumber []int32
	byName   map[string]int32
}

// The ends of a pair, and the roles that they give a node.
const (
	senderEnd, receiverEnd = 0, 1
	sends, receives        = 1 << senderEnd, 1 << receiverEnd
)

func newNodeTable(settings ReadSettings, memory *budget.Budget) nodeTable {
	t := nodeTable{memory: memory, strict: settings.Encoding != ""}
	for end := range t.indexes {
		t.indexes[end] = &nameIndex{byName: map[string]int32{}}
	}
	if !settings.Bipartite {
		t.indexes[receiverEnd] = t.indexes[senderEnd]
	}
	return t
}

func (t *nodeTable) bipartite() bool { return t.indexes[senderEnd] != t.indexes[receiverEnd] }

// side returns the end at which a node of a bipartite network stands. In another network all are senders.
func (t *nodeTable) side(node int32) int {
	if t.bipartite() && t.roles[node] == receives {
		return receiverEnd
	}
	return senderEnd
}

// has reports whether a name is that of a node at one end.
func (t *nodeTable) has(name string, end int) bool {
	return name != "" && t.indexes[end].knownNumber([]byte(name)) >= 0 || t.indexes[end].byName[name] > 0
}

// pair returns the numbers of a row's two names, which differ and are not empty.
func (t *nodeTable) pair(sender, receiver []byte) (i, j int32, err error) {
	if i = t.indexes[senderEnd].knownNumber(sender); i < 0 {
		if i, err = t.id(sender, senderEnd); err != nil {
			return 0, 0, err
		}
	}
	if j = t.indexes[receiverEnd].knownNumber(receiver); j < 0 {
		if j, err = t.id(receiver, receiverEnd); err != nil {
			return 0, 0, err
		}
	}
	if i == j {
		return 0, 0, errors.New("the row spells one name in two encodings")
	}
	t.roles[i] |= sends
	t.roles[j] |= receives
	return i, j, nil
}

// knownNumber returns the node that a small number names, or −1. It is short enough to be inlined.
func (x *nameIndex) knownNumber(name []byte) int32 {
	if value, ok := smallNumber(name); ok && value < len(x.byNumber) {
		return x.byNumber[value] - 1
	}
	return -1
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
func (t *nodeTable) id(name []byte, end int) (id int32, err error) {
	index := t.indexes[end]
	if value, ok := smallNumber(name); ok {
		if value >= len(index.byNumber) {
			index.byNumber = append(index.byNumber, make([]int32, value+1-len(index.byNumber))...)
		}
		if index.byNumber[value] == 0 {
			index.byNumber[value], err = t.add(string(name))
		}
		return index.byNumber[value] - 1, err
	}
	if id = index.byName[string(name)]; id > 0 {
		return id - 1, nil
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
		id, err = t.id([]byte(decoded), end)
		id++
	}
	index.byName[text] = id
	return id - 1, err
}

// add returns 1 + the number of a new node.
func (t *nodeTable) add(name string) (int32, error) {
	if len(t.names) == maxNodes {
		return 0, fmt.Errorf("the file has more than the limit of %d nodes", maxNodes)
	}
	t.names, t.roles = append(t.names, name), append(t.roles, 0)
	return int32(len(t.names)), t.memory.Take(nodeBytes+2*int64(len(name)), len(t.names), "nodes")
}

// sort puts nodes in their final order: by side, and then by name.
func (t *nodeTable) sort(nodes []int32) {
	numbers := make([]int32, len(t.names)) // 1 + the value of a small number, which compares faster than its text
	for _, node := range nodes {
		if value, ok := smallNumber([]byte(t.names[node])); ok {
			numbers[node] = int32(value + 1)
		}
	}
	slices.SortFunc(nodes, func(a, b int32) int {
		switch {
		case t.side(a) != t.side(b):
			return t.side(a) - t.side(b)
		case numbers[a] > 0 && numbers[b] > 0:
			return int(numbers[a] - numbers[b])
		}
		return compareNames(t.names[a], t.names[b])
	})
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
