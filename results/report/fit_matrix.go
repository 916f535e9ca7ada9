package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/netpp/netpp/results/internal/sample"
	"github.com/netpp/netpp/results/report/internal/chart"
)

// maxCells is the most rows and columns of a raster. More could not be told apart.
const maxCells = 260

// nodeAxis lays nodes in order along the rows or columns of a raster, several to a cell if need be.
type nodeAxis struct {
	nodes   []int
	perCell int
	cells   int
	cellOf  map[int]int
}

func newNodeAxis(nodes []int) *nodeAxis {
	a := &nodeAxis{nodes: nodes, perCell: 1 + (len(nodes)-1)/maxCells, cellOf: make(map[int]int, len(nodes))}
	for place, node := range nodes {
		a.cellOf[node] = place / a.perCell
	}
	a.cells = 1 + (len(nodes)-1)/a.perCell
	return a
}

// middle returns the node that stands for a cell.
func (a *nodeAxis) middle(cell int) int {
	return a.nodes[min(cell*a.perCell+a.perCell/2, len(a.nodes)-1)]
}

// stretch is the part of an axis, as shares of its length, that one community takes.
type stretch struct {
	*community
	from, to float64
}

func (a *nodeAxis) stretches(p partition) (all []stretch) {
	for place, node := range a.nodes {
		if len(all) == 0 || all[len(all)-1].community != p.of[node] {
			all = append(all, stretch{community: p.of[node], from: float64(place) / float64(a.cells*a.perCell)})
		}
		all[len(all)-1].to = float64(place+1) / float64(a.cells*a.perCell)
	}
	return all
}

// stretchAxis names the stretches, the longest first where not all fit. Sign −1 runs them downwards.
func stretchAxis(label string, stretches []stretch, sign float64) *chart.Axis {
	sorted := slices.Clone(stretches)
	slices.SortStableFunc(sorted, func(a, b stretch) int { return len(b.members) - len(a.members) })
	return &chart.Axis{Label: label, Tight: true, Ticks: mapped(sorted, func(s stretch) chart.Tick {
		return chart.Tick{Value: sign * (s.from + s.to) / 2, Label: s.name}
	})}
}

// borders returns the lines between the stretches of the rows and of the columns of a unit square
// below the x axis. A stretch too thin to show between two lines gets none.
func borders(rows, columns []stretch) (lines [][2]chart.Point) {
	for axis, stretches := range [][]stretch{rows, columns} {
		for i, s := range stretches {
			switch {
			case i == 0 || stretches[i-1].to-stretches[i-1].from < 0.008:
			case axis == 0:
				lines = append(lines, [2]chart.Point{{Y: -s.from}, {X: 1, Y: -s.from}})
			default:
				lines = append(lines, [2]chart.Point{{X: s.from}, {X: s.from, Y: -1}})
			}
		}
	}
	return lines
}

func (p *fitPage) matrixFigure() (*chart.Chart, string) {
	t := p.nodes
	if t == nil || slices.Max(t.nodeEvents) == 0 {
		return nil, ""
	}
	rows := newNodeAxis(t.order)
	columns, rowLabel, columnLabel := rows, "Senders, by community", "Receivers, by community"
	caption := "A cell within a community has its colour, and one between two is grey."
	if p.twoSided() {
		senders := slices.IndexFunc(t.order, func(node int) bool { return p.side(node) == 1 })
		rows, columns, caption = newNodeAxis(t.order[:senders]), newNodeAxis(t.order[senders:]), "A cell has the colour of its sender's community."
	} else if p.Network.Undirected {
		rowLabel, columnLabel = "Nodes, by community", "Nodes, by community"
	}
	counts := p.countCells(rows, columns)
	darkness := darkening(counts)
	down, across := rows.stretches(t.main), columns.stretches(t.main)
	panel := &chart.Panel{X: stretchAxis(columnLabel, across, 1), Y: stretchAxis(rowLabel, down, -1)}
	panel.Add(chart.NewRaster(chart.Point{Y: -1}, chart.Point{X: 1}, rows.cells, columns.cells, func(row, column int) color.NRGBA {
		shade := grey
		if sender := t.main.of[rows.middle(row)]; p.twoSided() || sender == t.main.of[columns.middle(column)] {
			shade = chart.Mix(sender.color, rgb(0), 0.15)
		}
		return chart.Mix(rgb(0xFFFFFF), shade, darkness(counts[row*columns.cells+column]))
	}))
	order := "Nodes are sorted by community and then from the busiest down."
	if t.finer {
		order = "Nodes are sorted by community, then by group, then from the busiest down."
		panel.Add(chart.Segments{Color: rgb(0xBBBBBB), Width: 0.25, Ends: borders(rows.stretches(t.blocks), columns.stretches(t.blocks))})
	}
	panel.Add(chart.Segments{Color: grey, Width: 0.4, Ends: borders(down, across)})
	const gap, margin = 0.006, 0.028 // of the strips of colour beside the matrix
	for _, s := range down {
		panel.Add(chart.Tile{Color: s.color, Left: -margin, Right: -gap, Bottom: -s.to, Top: -s.from})
	}
	for _, s := range across {
		panel.Add(chart.Tile{Color: s.color, Left: s.from, Right: s.to, Bottom: -1 - margin, Top: -1 - gap})
	}
	cell := "Each cell is a pair of nodes, and is darker the more events it has, on a log scale."
	if rows.perCell > 1 || columns.perCell > 1 {
		cell = fmt.Sprintf("Each cell adds up the events between the %s of its row and the %s of its column, and is darker the more there are, on a log scale.",
			plural(rows.perCell, "node"), comma(columns.perCell))
	}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Square: true, Height: 285}, sentences(cell, order, caption)
}

func (p *fitPage) countCells(rows, columns *nodeAxis) []float64 {
	counts := make([]float64, rows.cells*columns.cells)
	for pair, count := range p.nodes.pairEvents {
		i, j := rows.cellOf[int(p.Network.Senders[pair])], columns.cellOf[int(p.Network.Receivers[pair])]
		counts[i*columns.cells+j] += count
		if p.Network.Undirected && !p.twoSided() {
			counts[j*columns.cells+i] += count
		}
	}
	return counts
}

// darkening maps counts to shades from 0 to 1, on a log scale that a few extreme cells do not set.
// A cell with any event shows.
func darkening(counts []float64) func(count float64) float64 {
	const faintest = 0.2
	positive := slices.DeleteFunc(slices.Clone(counts), func(count float64) bool { return count == 0 })
	slices.Sort(positive)
	low, high := sample.Quantile(positive, 0.05), sample.Quantile(positive, 0.95)
	return func(count float64) float64 {
		switch {
		case count == 0:
			return 0
		case count >= high:
			return 1
		}
		// Half the lowest count is the origin, so a matrix of ones and twos is not all faint.
		return faintest + (1-faintest)*math.Pow(max(0, math.Log(2*count/low)/math.Log(2*high/low)), 2)
	}
}
