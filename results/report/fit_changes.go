package report

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"github.com/netpp/netpp/results/report/internal/chart"
)

const listedSwitches = 30

func (p *fitPage) switches() []Change {
	return slices.DeleteFunc(slices.Clone(p.Changes), func(c Change) bool { return !c.Switch })
}

// changeRows picks the nodes whose labels are drawn, by last community and then by the time of
// their last switch. Nodes that switched get up to half of the rows.
func (p *fitPage) changeRows() []int {
	t, switched := p.nodes, map[int]float64{}
	for _, c := range p.switches() {
		switched[c.Node] = c.Time
	}
	var movers, others []int
	for _, node := range t.order {
		if _, moved := switched[node]; moved {
			movers = append(movers, node)
		} else {
			others = append(others, node)
		}
	}
	movers = thin(movers, max(maxCells/2, maxCells-len(others)))
	rows := slices.Concat(movers, thin(others, maxCells-len(movers)))
	slices.SortStableFunc(rows, func(i, j int) int {
		return cmp.Or(t.main.of[i].index-t.main.of[j].index, t.blocks.of[i].index-t.blocks.of[j].index, cmp.Compare(switched[i], switched[j]))
	})
	return rows
}

func (p *fitPage) changeFigure() (*chart.Chart, string) {
	if p.nodes == nil || len(p.Changes) == 0 {
		return nil, ""
	}
	end := p.Changes[len(p.Changes)-1].Time
	if p.Log != nil {
		end = max(end, p.Log.End)
	}
	rows := newNodeAxis(p.changeRows())
	x, place := p.time.axis(end)
	histories, vanished := make([][]Change, rows.cells), false
	var switches []chart.Mark
	for _, c := range p.Changes {
		if row, drawn := rows.cellOf[c.Node]; drawn {
			if histories[row] = append(histories[row], c); c.Switch {
				switches = append(switches, chart.Dot{Point: chart.Point{X: place(c.Time), Y: -(float64(row) + 0.5) / float64(rows.cells)}, Color: rgb(0), Radius: 1.1})
			}
		}
	}
	panel := &chart.Panel{X: x, Y: stretchAxis("Nodes, by last community", rows.stretches(p.nodes.main), -1)}
	panel.Add(chart.NewRaster(chart.Point{X: place(0), Y: -1}, chart.Point{X: place(end)}, rows.cells, maxPeriods, func(row, column int) color.NRGBA {
		// The label in force at the column's end is that of the last change up to then.
		next, _ := slices.BinarySearchFunc(histories[row], end*float64(column+1)/maxPeriods, func(c Change, t float64) int { return cmp.Or(cmp.Compare(c.Time, t), -1) })
		if next == 0 {
			return rgb(0xFFFFFF)
		}
		if block := p.nodes.blocks.byID[communityID{p.side(rows.nodes[row]), histories[row][next-1].Community}]; block != nil {
			return block.color
		}
		vanished = true
		return rgb(0xCCCCCC)
	}))
	panel.Add(thin(switches, 2*maxCells)...)
	caption := "Each row is a node, in the colour of the label that it had at the time; white is before its first label. A dot marks a switch. Other changes of colour are the fit correcting itself as events arrive."
	if p.nodes.finer {
		caption += " The labels are the groups, in shades of their community's colour."
	}
	if vanished {
		caption += " Grey labels have no nodes at the end."
	}
	if rows.cells < len(p.Labels) {
		caption += fmt.Sprintf(" Drawn are %d of the %s, with up to half of the rows for those that switched.", rows.cells, plural(len(p.Labels), "node"))
	}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Height: 260}, caption + " labels-over-time.csv has every change."
}

func (p *fitPage) switchTable() *textTable {
	count := len(p.switches())
	if p.nodes == nil || count == 0 {
		return nil
	}
	made := &textTable{Header: []string{"node", "found at", "from", "to"}, Labels: 2, Folded: count > 10, Caption: plural(count, "move") + " from one label to another."}
	if count > listedSwitches {
		made.Caption += fmt.Sprintf(" These are the first %d; labels-over-time.csv has them all.", listedSwitches)
	}
	current, former := map[int]string{}, map[int]string{}
	for _, c := range p.Changes {
		if name := p.communityName(communityID{p.side(c.Node), c.Community}); name != current[c.Node] {
			former[c.Node], current[c.Node] = current[c.Node], name
		}
		if c.Switch && len(made.Rows) < listedSwitches {
			made.add(false, shorten(p.Names[c.Node]), p.Clock.Format(c.Time), cmp.Or(former[c.Node], missing), current[c.Node])
		}
	}
	return made
}
