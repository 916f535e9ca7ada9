package command

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/netpp/netpp/events"
)

// labelTable is labels.csv, by node.
type labelTable struct {
	// community is "" for a node that the file leaves out.
	community []string
	// out and in are the node effects, or nil without those columns.
	out, in []float64
}

func parseLabels(content []byte, log *events.Log) (*labelTable, error) {
	nodes, reader := log.Network.Nodes, csv.NewReader(bytes.NewReader(content))
	header, err := reader.Read()
	column := func(name string) int {
		return slices.IndexFunc(header, func(text string) bool { return strings.TrimSpace(text) == name })
	}
	node, community, out, in := column("node"), column("community"), column("out"), column("in")
	if err != nil || node < 0 || community < 0 {
		return nil, fmt.Errorf("%s:1: the header must have the columns node and community, got %.60q", labelsFile, strings.Join(header, ","))
	}
	table := &labelTable{community: make([]string, nodes)}
	if out >= 0 && in >= 0 {
		table.out, table.in = make([]float64, nodes), make([]float64, nodes)
	}
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return table, table.checkComplete(log)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", labelsFile, err)
		}
		i, known := index(row[node], nodes)
		switch name := strings.TrimSpace(row[community]); {
		case !known:
			err = fmt.Errorf("the node must be a number from 0 to %d, got %.60q", nodes-1, row[node])
		case table.community[i] != "":
			err = fmt.Errorf("node %d is listed twice", i)
		case slices.Contains([]string{"", "NA", "NaN", "nan", "None"}, name):
			err = fmt.Errorf("node %d must have a community, got %q", i, name)
		default:
			if table.community[i] = name; table.out != nil {
				table.out[i], table.in[i] = number(row[out]), number(row[in])
			}
			continue
		}
		line, _ := reader.FieldPos(0)
		return nil, fmt.Errorf("%s:%d: %w", labelsFile, line, err)
	}
}

// checkComplete lets only nodes without events be left out, as a program that
// reads events.csv alone never sees them.
func (t *labelTable) checkComplete(log *events.Log) error {
	for _, pair := range log.Pairs {
		for _, node := range [2]int32{log.Network.Senders[pair], log.Network.Receivers[pair]} {
			if t.community[node] == "" {
				return fmt.Errorf("%s: node %d has events, but no row", labelsFile, node)
			}
		}
	}
	return nil
}

// number returns NaN, which no check lets through, for text that is no number.
func number(text string) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// index reads a whole number below limit, also as R and NumPy print it: 1e+05 or 3.0.
func index(text string, limit int) (int, bool) {
	value := number(text)
	return int(value), value >= 0 && value < float64(limit) && value == math.Trunc(value)
}

// numbered returns each node's community and how many there are. With K above
// 0 the names must be the numbers below K. Otherwise they are numbered in order
// of appearance. A node that was left out joins the largest community.
func (t *labelTable) numbered(K int) (labels []int, count int, err error) {
	labels, numbers, sizes := make([]int, len(t.community)), map[string]int{}, make([]int, K)
	for i, name := range t.community {
		if name == "" {
			continue
		}
		k, known := numbers[name]
		switch {
		case K > 0:
			if k, known = index(name, K); !known {
				return nil, 0, fmt.Errorf("%s: with a baseline in %s, communities must be numbers from 0 to %d, got %.60q", labelsFile, parametersFile, K-1, name)
			}
		case !known:
			k = len(sizes)
			numbers[name], sizes = k, append(sizes, 0)
		}
		labels[i] = k
		sizes[k]++
	}
	if len(sizes) == 0 {
		return labels, 1, nil
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	for i, name := range t.community {
		if name == "" {
			labels[i] = largest
		}
	}
	return labels, len(sizes), nil
}
