package events

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/netpp/netpp/events/internal/layout"
)

// rowCount counts the rows of one sort, and remembers the first.
type rowCount struct{ count, line int }

func (c *rowCount) add(line int) {
	if c.count++; c.count == 1 {
		c.line = line
	}
}

// The sorts of row that are counted.
const (
	selfLoops = iota
	blankEnds
	weightedRows
	repeatedHeaders
	dataComments
	hashRows
	splitLists
	rowSorts
)

// notes says what was taken, dropped and ignored.
func (r *reader) notes() []string {
	l := r.layout
	notes := slices.Clone(l.Notes)
	if r.clock.started {
		notes = slices.Insert(notes, 1, r.clock.describe())
	}
	notes = append(notes, r.input.Notes...)
	weight := ""
	if l.Weight != layout.None {
		weight = strings.ReplaceAll(l.Name(l.Weight), "%", "%%")
	}
	for sort, note := range [rowSorts]struct{ format, noun string }{
		selfLoops:       {"dropped %s", "self-loop"},
		blankEnds:       {"dropped %s with a blank " + l.Roles[0] + " or " + l.Roles[1], "row"},
		weightedRows:    {"ignored weight column " + weight + ": each row is one event, though the weight is not 1 in %s", "row"},
		repeatedHeaders: {"skipped %s of the header", "repeat"},
		dataComments:    {"skipped %s with the form of data", "comment"},
		hashRows:        {"read %s beginning with # or %% as data", "row"},
		splitLists:      {"split %s of receivers into " + layout.Count(r.listed, "name"), "list"},
	} {
		if c := r.counts[sort]; c.count > 0 {
			notes = append(notes, fmt.Sprintf(note.format+" (first at %s)", layout.Count(c.count, note.noun), cmp.Or(r.locate(c.line), fmt.Sprint("line ", c.line))))
		}
	}
	if r.labels {
		return notes
	}
	notes = slices.Concat(notes, r.nodes.encodingNote(), r.nodes.missingNotes(), r.nodes.twinNote())
	if !r.splitReceivers {
		notes = append(notes, r.nodes.listNote()...)
	}
	if !r.nodes.bipartite() && l.Time != layout.None {
		if why := cmp.Or(l.TwoSided, r.nodes.twoSided()); why != "" {
			notes = append(notes, why+"; if the network has two sides, pass --bipartite, which keeps them apart and finds communities on each")
		}
	}
	return notes
}

// dropped returns the note on what was left out, if anything was.
func dropped(count int, noun, why string) []string {
	if count == 0 {
		return nil
	}
	return []string{"dropped " + layout.Count(count, noun) + why}
}

// The notes below point out names that may not mean what they say. None is changed.

func (t *nodeTable) encodingNote() []string {
	if len(t.western) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("read %s that UTF-8 cannot spell as Windows-1252, such as %.60q; --encoding names another character set",
		layout.Count(len(t.western), "name"), t.western[0])}
}

// missingNames are what tools and data sets write for a missing node.
var missingNames = []string{"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`, "<NA>", "-", "[deleted]", "-1", "-2", "-9", "-99", "-999", "-9999"}

func (t *nodeTable) missingNotes() (notes []string) {
	for _, missing := range missingNames {
		if t.has(missing, senderEnd) || t.has(missing, receiverEnd) {
			notes = append(notes, fmt.Sprintf("kept %q as the name of a node, though it may stand for a missing value", missing))
		}
	}
	return notes
}

func (t *nodeTable) twinNote() []string {
	var twins []string
	seen := [2]map[string]string{{}, {}}
	for node, name := range t.names {
		if _, ok := smallNumber([]byte(name)); ok {
			continue
		}
		side := t.side(int32(node))
		key := strings.TrimSuffix(strings.TrimSpace(strings.ToLower(norm.NFKC.String(name))), ".0")
		twin, found := seen[side][key]
		if _, ok := smallNumber([]byte(key)); ok && t.has(key, side) {
			twin, found = key, true
		}
		if seen[side][key] = name; found {
			twins = append(twins, twin, name)
		}
	}
	if twins == nil {
		return nil
	}
	return []string{fmt.Sprintf("kept %s apart from a name that differs only in case, spaces, Unicode form or a final .0, such as %.60q and %.60q",
		layout.Count(len(twins)/2, "name"), twins[0], twins[1])}
}

// listNote finds receivers that are lists: in brackets, of addresses, or of names of other nodes.
func (t *nodeTable) listNote() []string {
	var lists []string
	for node, name := range t.names {
		if t.roles[node] != receives || !strings.ContainsAny(name, listSeparators+"[ ") {
			continue
		}
		items, familiar := splitList(nil, []byte(name), true), 0
		for _, item := range items {
			if bytes.ContainsRune(item, '@') || t.has(string(item), senderEnd) || t.has(string(item), receiverEnd) {
				familiar++
			}
		}
		if familiar > 1 || strings.HasPrefix(name, `["`) || strings.HasPrefix(name, "['") {
			lists = append(lists, name)
		}
	}
	if lists == nil {
		return nil
	}
	return []string{fmt.Sprintf("kept %s of receivers as one node each, such as %.60q; --split-receivers makes an event for each name",
		layout.Count(len(lists), "list"), lists[0])}
}

// twoSided says why the names suggest a bipartite network, or returns "".
func (t *nodeTable) twoSided() string {
	var count [sends | receives + 1]int
	for _, role := range t.roles {
		count[role]++
	}
	const fewest = 3 // nodes on a side that are evidence
	if count[sends|receives] == 0 && min(count[sends], count[receives]) >= fewest {
		return "no node both sends and receives"
	}
	// Sides that are each numbered from 0 or 1 overlap. The smaller then fills its
	// range, and the larger runs far beyond it.
	var size, largest [2]int
	for node, name := range t.names {
		value, ok := smallNumber([]byte(name))
		if !ok {
			return ""
		}
		for end := range size {
			if t.roles[node]&(1<<end) != 0 {
				size[end], largest[end] = size[end]+1, max(largest[end], value)
			}
		}
	}
	for end, role := range []string{"senders", "receivers"} {
		beyond := 0
		for _, node := range t.indexes[end].byNumber[min(largest[end]+1, len(t.indexes[end].byNumber)):] {
			beyond += int(min(node, 1))
		}
		if size[end] >= fewest && 20*size[end] >= 19*largest[end] && 3*beyond >= size[1-end] && beyond >= fewest {
			return fmt.Sprintf("the %s are numbered up to %d and the others up to %d, as if each kind had its own numbers", role, largest[end], largest[1-end])
		}
	}
	return ""
}
