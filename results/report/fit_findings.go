package report

import (
	"fmt"
	"slices"
	"strings"
)

// findings are the page's first paragraphs: what was found, and how far to trust it.
func (p *fitPage) findings() []string {
	var found, trust []string
	if p.nodes != nil {
		found, trust = []string{p.division(), p.sizes(), p.cohesion()}, []string{p.certainty()}
	}
	if switched := p.switches(); len(switched) > 0 {
		nodes := distinct(switched, func(c Change) string { return fmt.Sprint(c.Node) })
		found = append(found, plural(len(nodes), "node")+" switched community along the way.")
	}
	if len(p.Models) > 1 {
		trust = append(trust, fmt.Sprintf("The model, %s, was chosen among %d.", p.Model, len(p.Models)))
	}
	if len(p.Residuals) > 0 {
		trust = append(trust, testResiduals(p.Residuals).verdict())
	}
	if len(p.Cautions) > 0 {
		trust = append(trust, "Read the "+strings.TrimPrefix(plural(len(p.Cautions), "caution"), "1 ")+" below before you rely on the fit.")
	}
	return slices.DeleteFunc([]string{sentences(found...), sentences(trust...)}, func(text string) bool { return text == "" })
}

func communities(count int) string {
	if count == 1 {
		return "1 community"
	}
	return comma(count) + " communities"
}

func (p *fitPage) division() string {
	t := p.nodes
	text := fmt.Sprintf("The fit puts the %s in %s", plural(len(p.Labels), "node"), communities(len(t.main.all)))
	if p.twoSided() {
		var nodes, counts [2]int
		for _, c := range t.main.all {
			nodes[c.side] += len(c.members)
			counts[c.side]++
		}
		text = fmt.Sprintf("The fit puts the %s in %s and the %s in %s",
			plural(nodes[0], "sender"), communities(counts[0]), plural(nodes[1], "receiver"), communities(counts[1]))
	}
	switch made := ", made of " + plural(len(t.blocks.all), "finer group"); {
	case !t.finer:
	case t.strays == 0:
		text += made
	case t.nested:
		text += made + " (but for " + plural(t.strays, "node") + " placed apart from the rest of a group)"
	default:
		text += ". The model's rates are those of " + plural(len(t.blocks.all), "group") + ", which cut across the communities"
	}
	return text + "."
}

func (p *fitPage) sizes() string {
	sizes := mapped(p.nodes.main.all, func(c *community) int { return len(c.members) })
	switch smallest, largest := slices.Min(sizes), slices.Max(sizes); {
	case len(sizes) == 1:
		return ""
	case smallest == largest:
		return "Each community has " + plural(largest, "node") + "."
	default:
		return "A community has from " + comma(smallest) + " to " + plural(largest, "node") + "."
	}
}

// cohesion compares the share of events within communities with Σ_c sent_c·received_c / total², the
// share if senders and receivers were matched at random. Their difference is the modularity.
func (p *fitPage) cohesion() string {
	all := p.nodes.main.all
	sent, received := make([]float64, len(all)), make([]float64, len(all))
	var total, within, chance float64
	for ends, count := range p.nodes.between {
		total += count
		sent[ends[0].index] += count
		received[ends[1].index] += count
	}
	if total == 0 || len(all) == 1 || p.twoSided() {
		return ""
	}
	for k, c := range all {
		if p.Network.Undirected {
			sent[k] = (sent[k] + received[k]) / 2
			received[k] = sent[k]
		}
		within += p.nodes.between[[2]*community{c, c}] / total
		chance += sent[k] * received[k] / (total * total)
	}
	text := fmt.Sprintf("Of the %s, %s stay within a community, where chance would give %s.", plural(int64(total+0.5), "event"), percent(within), percent(chance))
	// Under this modularity, what the communities keep to themselves cannot be what defines them.
	const faint = 0.1
	if within-chance < faint {
		text += " So the communities are roles, which differ in whom they meet, how often or when, more than groups that keep to themselves."
	}
	return text
}

func (p *fitPage) certainty() string {
	t := p.nodes
	what := "community"
	if !t.nested {
		what = "group"
	}
	switch doubtful := len(t.doubtful(t.order)); {
	case t.probability == nil:
		return "The method does not say how sure it is of each node."
	case len(t.blocks.all) == 1 || t.nested && len(t.main.all) == 1:
		return ""
	case doubtful == 0:
		return fmt.Sprintf("If the model holds, every node is in its %s with a probability of %g or more.", what, sure)
	default:
		return fmt.Sprintf("If the model holds, %s of the nodes are in their %s with a probability of %g or more, which leaves %s in doubt.",
			percent(1-float64(doubtful)/float64(len(t.order))), what, sure, comma(doubtful))
	}
}
