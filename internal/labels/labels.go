// Package labels compares communities with classes that are known from elsewhere.
//
// [Read] reads a file of node and label rows, [File.Match] finds its nodes in a
// network, and [Known.Scores] compares over the nodes that have a label.
package labels

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/events"
)

// File is a file of labels.
type File struct {
	path  string
	names []string // in the file's order
	label map[string]string
	notes []string
}

// Read reads the first two columns of a table as node and label. A node may be
// repeated, but not with another label. Every error is an [*events.InputError].
func Read(path string) (*File, error) {
	rows, notes, err := events.ReadLabels(path, events.ReadSettings{})
	if err != nil {
		return nil, err
	}
	f := &File{path: path, label: make(map[string]string, len(rows)), notes: notes}
	for _, row := range rows {
		switch earlier, repeated := f.label[row[0]]; {
		case !repeated:
			f.names, f.label[row[0]] = append(f.names, row[0]), row[1]
		case earlier != row[1]:
			return nil, &events.InputError{File: path, Cause: fmt.Sprintf("node %.60q has two labels, %.60q and %.60q", row[0], earlier, row[1])}
		}
	}
	return f, nil
}

// Known is the labels of a network's nodes.
type Known struct {
	// Classes are the distinct labels of the nodes, sorted.
	Classes []string
	// Of has each node's place in Classes, or −1 if it has no label.
	Of []int
	// Labelled counts the nodes with a label, and Unmatched the file's names that are no node's.
	Labelled, Unmatched int

	file      *File
	side      string   // "node", "sender" or "receiver"
	nodes     int      // on that side
	unmatched []string // the first few
}

// Match finds the file's nodes among a network's, by their exact names. A name
// may occur on both sides of a two-sided network, so the labels are taken to be
// those of the side on which more names match, and on a tie the senders'.
func (f *File) Match(names []string, network *events.Network) *Known {
	if !network.Bipartite {
		return f.match(names, "node", func(int) bool { return true })
	}
	senders := f.match(names, "sender", func(i int) bool { return !network.Receiving[i] })
	if receivers := f.match(names, "receiver", func(i int) bool { return network.Receiving[i] }); receivers.Labelled > senders.Labelled {
		return receivers
	}
	return senders
}

func (f *File) match(names []string, side string, onSide func(node int) bool) *Known {
	const shown = 3
	k := &Known{Of: slices.Repeat([]int{-1}, len(names)), file: f, side: side}
	nodes, classes := map[string]int{}, map[string]bool{}
	for i, name := range names {
		if !onSide(i) {
			continue
		}
		k.nodes++
		if label, found := f.label[name]; found {
			nodes[name], classes[label] = i, true
		}
	}
	k.Classes, k.Labelled, k.Unmatched = slices.Sorted(maps.Keys(classes)), len(nodes), len(f.names)-len(nodes)
	for _, name := range f.names {
		if i, found := nodes[name]; found {
			k.Of[i], _ = slices.BinarySearch(k.Classes, f.label[name])
		} else if len(k.unmatched) < shown {
			k.unmatched = append(k.unmatched, fmt.Sprintf("%.60q", name))
		}
	}
	return k
}

func (k *Known) describe() string {
	count := func(n int) string { return humanize.Comma(int64(n)) }
	text := fmt.Sprintf("%s of %s %ss have a label; %s of the file's %s names did not match a %[3]s",
		count(k.Labelled), count(k.nodes), k.side, count(k.Unmatched), count(len(k.file.names)))
	if k.Unmatched > 0 {
		text += ", such as " + strings.Join(k.unmatched, ", ")
	}
	return text
}

// Notes says how the file was read, and how many names did not match.
func (k *Known) Notes() []string {
	notes := append(slices.Clone(k.file.notes), k.file.path+": "+k.describe())
	if _, found := slices.BinarySearch(k.Classes, "NA"); found {
		notes = append(notes, k.file.path+`: "NA" counts as a label like any other; leave the cell blank for a node that has none`)
	}
	return notes
}

// Check returns an [*events.InputError] if too few nodes have a label for any score.
func (k *Known) Check() error {
	if k.Labelled >= 2 {
		return nil
	}
	return &events.InputError{File: k.file.path, Cause: k.describe() + ". Its first column must spell the nodes as the events do, and its second give their labels"}
}

// Label returns a node's label, or "" if it has none.
func (k *Known) Label(node int) string {
	if k.Of[node] < 0 {
		return ""
	}
	return k.Classes[k.Of[node]]
}

// labelled returns the communities and classes of the nodes that have a label.
func (k *Known) labelled(communities []int) (found, classes []int) {
	for i, community := range communities {
		if k.Of[i] >= 0 {
			found, classes = append(found, community), append(classes, k.Of[i])
		}
	}
	return found, classes
}

// Scores returns [ARI] and [AMI] over the nodes that have a label.
func (k *Known) Scores(communities []int) (ari, ami float64) {
	t := newContingency(k.labelled(communities))
	return t.ari(), t.ami()
}

// Table counts the labelled nodes by community, of which there are K, and then by class.
func (k *Known) Table(communities []int, K int) [][]int {
	table := make([][]int, K)
	for community := range table {
		table[community] = make([]int, len(k.Classes))
	}
	found, classes := k.labelled(communities)
	for i, community := range found {
		table[community][classes[i]]++
	}
	return table
}
