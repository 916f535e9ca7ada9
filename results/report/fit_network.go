package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/results/internal/sample"
	"github.com/netpp/netpp/results/report/internal/chart"
	"github.com/netpp/netpp/results/report/internal/embedding"
)

const (
	maxDrawnNodes = 600
	// strongestLinks is how many of its links each node keeps for the layout. It shows
	// fewer if that would make over maxDrawnLinks, which would hide the nodes.
	strongestLinks, maxDrawnLinks = 6, 1900
	// halfDrawing is the half-width of the drawing, in points.
	halfDrawing = 150
)

// networkSample is the nodes and links that are drawn. A link's ends are places in nodes.
type networkSample struct {
	nodes []int
	embedding.Graph
}

// quotas returns how many nodes of each main community may be drawn: its share of them. On a
// two-sided network the smaller side may take up to half, or it would hardly show.
func (t *nodeTable) quotas() []int {
	var nodes [2]int
	for _, c := range t.main.all {
		nodes[c.side] += len(c.members)
	}
	quotas := make([]int, len(t.main.all))
	for _, c := range t.main.largest() {
		forSide := maxDrawnNodes - min(maxDrawnNodes/2, nodes[1-c.side])
		quotas[c.index] = max(3, (forSide*len(c.members)+nodes[c.side]-1)/nodes[c.side])
	}
	return quotas
}

// sampleNetwork starts from the busiest node and keeps adding the one most strongly linked to those
// chosen, since nodes taken at random from a large sparse network would have no links among them.
func (p *fitPage) sampleNetwork() (s networkSample) {
	t, adjacency, room := p.nodes, p.Network.Adjacency(), p.nodes.quotas()
	place, pull, counts := slices.Repeat([]int{-1}, len(t.order)), make([]float64, len(t.order)), map[[2]int]float64{}
	closed := func(node int) bool {
		return place[node] >= 0 || room[t.main.of[node].index] == 0 || t.nodeEvents[node] == 0
	}
	var frontier []int
	for seeds := t.busiest; ; {
		for len(seeds) > 0 && closed(seeds[0]) {
			seeds = seeds[1:]
		}
		if len(seeds) == 0 {
			break
		}
		node := seeds[0]
		if frontier = slices.DeleteFunc(frontier, closed); len(frontier) > 0 {
			node = slices.MaxFunc(frontier, func(i, j int) int { return cmp.Compare(pull[i], pull[j]) })
		}
		place[node], s.nodes = len(s.nodes), append(s.nodes, node)
		room[t.main.of[node].index]--
		both := adjacency.Of(node)
		for _, link := range slices.Concat(both[0], both[1]) {
			other, count := int(link.Other), t.pairEvents[link.Pair]
			if place[other] >= 0 && count > 0 {
				counts[[2]int{place[other], place[node]}] += count
			} else if pull[other] == 0 && count > 0 {
				frontier = append(frontier, other)
			}
			pull[other] += math.Log1p(count)
		}
	}
	s.Links = strongest(linksOf(counts), len(s.nodes), strongestLinks)
	for at, node := range s.nodes {
		s.Groups = append(s.Groups, t.main.of[node].index)
		s.Outside = append(s.Outside, t.linksOutside(at, adjacency.Of(node), place)...)
	}
	return s
}

// linksOutside sums a drawn node's links to the nodes that are not drawn, by their community.
// They are scaled as if the node had no more links than it keeps.
func (t *nodeTable) linksOutside(at int, both [2][]events.Link, place []int) (outside []embedding.Link) {
	links, weights := slices.Concat(both[0], both[1]), map[int]float64{}
	for _, link := range links {
		if place[link.Other] < 0 {
			weights[t.main.of[link.Other].index] += math.Log1p(t.pairEvents[link.Pair]) * min(1, 2*strongestLinks/float64(len(links)))
		}
	}
	for _, c := range slices.Sorted(maps.Keys(weights)) {
		outside = append(outside, embedding.Link{From: at, To: c, Weight: weights[c]})
	}
	return outside
}

// linksOf lists links from the strongest down. A link weighs log(1 + its events, both ways).
func linksOf(counts map[[2]int]float64) []embedding.Link {
	var links []embedding.Link
	for ends, count := range counts {
		links = append(links, embedding.Link{From: ends[0], To: ends[1], Weight: math.Log1p(count)})
	}
	slices.SortFunc(links, func(a, b embedding.Link) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	// Ties are broken at random, or all would go to the first few nodes.
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	slices.SortStableFunc(links, func(a, b embedding.Link) int { return cmp.Compare(b.Weight, a.Weight) })
	return links
}

// strongest keeps those of the sorted links that are among the strongest few of either end.
func strongest(links []embedding.Link, nodes, few int) []embedding.Link {
	stronger := make([]int, nodes)
	return slices.DeleteFunc(slices.Clone(links), func(link embedding.Link) bool {
		stronger[link.From]++
		stronger[link.To]++
		return min(stronger[link.From], stronger[link.To]) > few
	})
}

// place returns the positions, in points from the centre, of dots with the given radii.
func (s networkSample) place(radii []float64) []complex128 {
	random := rand.New(rand.NewPCG(1, 2))
	positions := mapped(s.nodes, func(int) complex128 { return complex(random.Float64()-0.5, random.Float64()-0.5) })
	embedding.Relax(positions, s.Graph)
	// The farthest few nodes are drawn in, so that they do not squeeze the rest.
	distances := mapped(positions, cmplx.Abs)
	slices.Sort(distances)
	reach := max(1e-9, sample.Quantile(distances, 0.95))
	for i, at := range positions {
		distance := cmplx.Abs(at) / reach
		positions[i] = cmplx.Rect(0.9*halfDrawing*min(distance, 1+0.1*math.Tanh(distance-1)+max(0, 1-distance)), cmplx.Phase(at))
	}
	embedding.Spread(positions, radii)
	return positions
}

func (p *fitPage) networkFigure() (*chart.Chart, string) {
	t := p.nodes
	if t == nil || slices.Max(t.nodeEvents) == 0 {
		return nil, ""
	}
	s := p.sampleNetwork()
	largest, busiest := min(7, 80/math.Sqrt(float64(len(s.nodes)))), t.nodeEvents[t.busiest[0]]
	radii := mapped(s.nodes, func(node int) float64 { return largest * (0.4 + 0.6*math.Sqrt(t.nodeEvents[node]/busiest)) })
	points := mapped(s.place(radii), func(at complex128) chart.Point { return chart.Point{X: real(at), Y: imag(at)} })
	panel := &chart.Panel{X: &chart.Axis{Hidden: true}, Y: &chart.Axis{Hidden: true}}
	// Links between communities lie under those within.
	layers := make([][][2]chart.Point, 1+len(t.main.all))
	shownLinks := min(strongestLinks, max(1, maxDrawnLinks/len(s.nodes)))
	for _, link := range strongest(s.Links, len(s.nodes), shownLinks) {
		layer := 0
		if from, to := t.main.of[s.nodes[link.From]], t.main.of[s.nodes[link.To]]; from == to || p.twoSided() {
			layer = 1 + min(from.index, to.index)
		}
		layers[layer] = append(layers[layer], [2]chart.Point{points[link.From], points[link.To]})
	}
	panel.Add(chart.Segments{Color: rgb(0xD4D4D4), Width: 0.3, Ends: layers[0]})
	for _, c := range t.main.all {
		panel.Add(chart.Segments{Color: chart.Mix(c.color, rgb(0xFFFFFF), 0.6), Width: 0.35, Ends: layers[1+c.index]})
	}
	drawn := make([][]chart.Point, len(t.main.all))
	for i, node := range slices.Backward(s.nodes) {
		c := t.main.of[node]
		drawn[c.index] = append(drawn[c.index], points[i])
		panel.Add(chart.Dot{Point: points[i], Color: c.color, Radius: vg.Length(radii[i]), Square: c.side == 1})
	}
	var tagged []chart.Point
	for _, c := range t.main.all {
		// Among many communities, the tags of the smallest would hide the drawing.
		const few, small = 12, 6
		wanted := len(t.main.all) > 1 && (len(t.main.all) <= few || len(drawn[c.index]) >= small)
		if at, free := tagPlace(drawn[c.index], tagged); free && wanted {
			tagged = append(tagged, at)
			panel.Add(chart.Tag{Point: at, Color: c.color, Text: c.name})
		}
	}
	caption := fmt.Sprintf("Each node shows its %d strongest links, and busier nodes are larger. Links set the positions, so a colour gathers only if its nodes are linked.", shownLinks)
	if p.twoSided() {
		caption += " Senders (S) are discs and receivers (R) squares."
	}
	if len(s.nodes) < len(t.order) {
		caption += fmt.Sprintf(" Drawn are %s of the %s: in each community, those best linked to the others drawn. A link to any other node pulls towards the centre of that node’s community.", comma(len(s.nodes)), plural(len(t.order), "node"))
	}
	return &chart.Chart{Panels: []*chart.Panel{panel}, Square: true, Height: 285}, caption
}

// tagPlace returns the most central of a community's points that is clear of the tags so far.
func tagPlace(points, tagged []chart.Point) (best chart.Point, found bool) {
	least := math.Inf(1)
	for _, at := range points {
		distance := 0.0
		for _, other := range points {
			distance += math.Hypot(at.X-other.X, at.Y-other.Y)
		}
		if distance < least && !slices.ContainsFunc(tagged, func(tag chart.Point) bool { return math.Abs(tag.X-at.X) < 18 && math.Abs(tag.Y-at.Y) < 12 }) {
			best, least, found = at, distance, true
		}
	}
	return best, found
}
