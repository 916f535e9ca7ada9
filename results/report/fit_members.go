package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	maxCommunities = 64 // rows of a table or a figure
	namedMembers   = 5
	namedDoubtful  = 3
	maxNameLength  = 40 // characters of a name in a table
	// lookUpBytes bounds the look-up's part of the page. It holds some 120,000 nodes with short names.
	lookUpBytes = 4 << 20
)

func (p *fitPage) memberTable() *textTable {
	t := p.nodes
	if t == nil {
		return p.sizeTable()
	}
	shown := t.main.largest()
	made := &textTable{Wraps: true, Caption: "The busiest members have the most events."}
	add := func(heading string, cell func(*community) string) {
		made.addColumn(heading, mapped(shown, cell))
	}
	add("community", func(c *community) string { return c.name })
	add("nodes", func(c *community) string { return comma(len(c.members)) })
	if t.finer {
		add("groups", t.blocksOf)
	}
	if p.twoSided() {
		add("most events with", t.mainPartner)
	}
	if len(p.Known) > 0 {
		add("commonest known label", p.knownClass)
	}
	add("busiest members", func(c *community) string {
		return strings.Join(mapped(c.members[:min(namedMembers, len(c.members))], p.shortName), ", ")
	})
	if len(t.doubtful(t.order)) > 0 {
		made.Caption += fmt.Sprintf(" The doubtful ones have a probability under %g, given in brackets; the least sure come first.", sure)
		if t.nested && t.strays > 0 {
			made.Caption += " A probability near 0 marks a node whose group lies mostly in another community."
		}
		add("doubtful members", p.doubtfulMembers)
	}
	for i, c := range shown {
		made.Rows[i].Color = hex(c.color)
	}
	made.Caption = sentences(made.Caption, onlyLargest(len(shown), len(t.main.all)))
	return made
}

func onlyLargest(shown, all int) string {
	if shown == all {
		return ""
	}
	return fmt.Sprintf("These are the %d largest of the %s.", shown, communities(all))
}

func (p *fitPage) sizeTable() *textTable {
	if len(p.Sizes) == 0 {
		return nil
	}
	made := &textTable{Header: []string{"community", "nodes"}, Labels: 1}
	for k, size := range p.Sizes {
		made.add(false, strconv.Itoa(k), comma(size))
	}
	return made
}

// blocksOf names the blocks that make up a main community or, if they are not nested, that have nodes in it.
func (t *nodeTable) blocksOf(c *community) string {
	indices := mapped(c.members, func(node int) int { return t.blocks.of[node].index })
	if t.nested {
		indices = slices.DeleteFunc(indices, func(block int) bool { return t.home[block] != c })
	}
	slices.Sort(indices)
	return strings.Join(mapped(slices.Compact(indices), func(i int) string { return t.blocks.all[i].name }), ", ")
}

func (t *nodeTable) mainPartner(c *community) string {
	with := func(other *community) float64 {
		return t.between[[2]*community{c, other}] + t.between[[2]*community{other, c}]
	}
	best, total := c, 0.0
	for _, other := range t.main.all {
		if total += with(other); with(other) > with(best) {
			best = other
		}
	}
	if total == 0 {
		return missing
	}
	return fmt.Sprintf("%s (%s)", best.name, percent(with(best)/total))
}

func (p *fitPage) knownClass(c *community) string {
	labelled := slices.DeleteFunc(slices.Clone(c.members), func(node int) bool { return p.Known[node] == "" })
	if len(labelled) == 0 {
		return missing
	}
	class, count := commonest(labelled, func(node int) string { return p.Known[node] })
	return fmt.Sprintf("%s (%s of %s)", shorten(class), comma(count), comma(len(labelled)))
}

func (p *fitPage) doubtfulMembers(c *community) string {
	probability, doubtful := p.nodes.probability, p.nodes.doubtful(c.members)
	slices.SortStableFunc(doubtful, func(i, j int) int { return cmp.Compare(probability[i], probability[j]) })
	text := strings.Join(mapped(doubtful[:min(namedDoubtful, len(doubtful))], func(node int) string {
		return fmt.Sprintf("%s (%.2f)", p.shortName(node), hundredths(probability[node]))
	}), ", ")
	if len(doubtful) > namedDoubtful {
		text += " and " + comma(len(doubtful)-namedDoubtful) + " more"
	}
	return cmp.Or(text, missing)
}

// hundredths rounds a probability down, so that a doubtful one never shows as sure.
func hundredths(probability float64) float64 { return math.Floor(100*probability+1e-6) / 100 }

// shortName quotes a name that would run into its neighbours in a list.
func (p *fitPage) shortName(node int) string {
	if name := shorten(p.Names[node]); strings.Contains(name, ",") {
		return "“" + name + "”"
	}
	return shorten(p.Names[node])
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > maxNameLength {
		text = string(runes[:maxNameLength/2]) + "…" + string(runes[len(runes)-maxNameLength/2:])
	}
	return oneLine(text)
}

//go:embed lookup.js
var lookUpSource string

// lookUp is the table that the page's script searches. Each row starts with a node's name.
type lookUp struct {
	Header  []string
	Rows    [][]any
	Caption string
}

// Script returns the program of the look-up, with line ends as a browser reads them.
func (*fitPage) Script() template.JS {
	return template.JS(strings.ReplaceAll(lookUpSource, "\r\n", "\n"))
}

// ScriptHash lets the page's security policy allow that program and no other.
func (p *fitPage) ScriptHash() string {
	sum := sha256.Sum256([]byte(p.Script()))
	return base64.StdEncoding.EncodeToString(sum[:])
}

func (p *fitPage) lookUp() *lookUp {
	t := p.nodes
	if t == nil {
		return nil
	}
	made := &lookUp{Caption: "Type a name, or part of one. memberships.csv has every node's probabilities."}
	var cells []func(node int) any
	add := func(wanted bool, heading string, cell func(node int) any) {
		if wanted {
			made.Header, cells = append(made.Header, heading), append(cells, cell)
		}
	}
	probability := "probability"
	if !t.nested {
		probability += " of the group"
	}
	add(true, "node", func(node int) any { return p.Names[node] })
	add(true, "community", func(node int) any { return t.main.of[node].name })
	add(t.finer, "group", func(node int) any { return t.blocks.of[node].name })
	add(t.probability != nil, probability, func(node int) any { return hundredths(t.probability[node]) })
	add(true, "events", func(node int) any { return math.Round(t.nodeEvents[node]) })
	add(len(p.Known) > 0, "known label", func(node int) any { return p.Known[node] })
	size := 0
	for _, node := range t.busiest {
		if size += len(p.Names[node]) + 5*len(cells); size > lookUpBytes {
			made.Caption += fmt.Sprintf(" This page holds only the %s busiest of the %s.", comma(len(made.Rows)), plural(len(t.busiest), "node"))
			break
		}
		made.Rows = append(made.Rows, mapped(cells, func(cell func(int) any) any { return cell(node) }))
	}
	return made
}
