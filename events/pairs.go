package events

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/netpp/netpp/events/internal/layout"
)

// list fixes the network as the pairs file gives it.
func (c *collector) list(settings ReadSettings) ([]string, error) {
	pairs, notes, err := ReadPairs(settings.Pairs, settings)
	if err != nil {
		return nil, err
	}
	for _, names := range pairs {
		sender, receiver, err := c.nodes.pair([]byte(names[0]), []byte(names[1]))
		if err != nil {
			return nil, inFile(settings.Pairs, err)
		}
		c.table.id(pairKey(sender, receiver, c.undirected))
	}
	c.listedIn = settings.Pairs
	return notes, inFile(settings.Pairs, c.memory.Take(pairBytes*int64(len(pairs)), len(pairs), "pairs"))
}

// ReadPairs reads a file of sender and receiver rows, as names and in order. It
// drops self-loops, rows with a blank end and repeats, and says so in notes.
// Of the settings it uses Undirected, Bipartite, SplitReceivers, Encoding and Stdin.
func ReadPairs(path string, settings ReadSettings) (pairs [][2]string, notes []string, err error) {
	return readPairs(path, settings, layout.Request{Pairs: true}, "pair")
}

// ReadLabels reads a file whose first two columns are a node's name and its
// label. It drops rows with a blank in either, and repeats, and says so in
// notes. Of the settings it uses Encoding and Stdin.
func ReadLabels(path string, settings ReadSettings) (labels [][2]string, notes []string, err error) {
	settings = ReadSettings{Bipartite: true, Encoding: settings.Encoding, Stdin: settings.Stdin} // a label is not a node
	return readPairs(path, settings, layout.Request{Pairs: true, Labels: true}, "label")
}

func readPairs(path string, settings ReadSettings, request layout.Request, noun string) (pairs [][2]string, notes []string, err error) {
	err = settings.use(path, func(in io.Reader, name string) error {
		r, err := newReader(in, settings, request)
		if err != nil {
			return err
		}
		defer r.input.Close()
		var seen pairTable
		count := 0
		for ; err == nil && r.next(); count++ {
			if int(seen.id(pairKey(r.ends[0], r.ends[1], settings.Undirected))) == len(pairs) {
				pairs = append(pairs, [2]string{r.nodes.names[r.ends[0]], r.nodes.names[r.ends[1]]})
				err = r.memory.Take(namedPairBytes, len(pairs), noun+"s")
			}
		}
		for _, note := range append(r.notes(), dropped(count-len(pairs), "repeated "+noun, "")...) {
			notes = append(notes, name+": "+note)
		}
		if err = cmp.Or(err, r.err); err == nil && pairs == nil {
			return errors.New("the file has no " + noun + "s (" + strings.Join(r.notes(), "; ") + ")")
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return pairs, notes, nil
}
