package fitted

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/netpp/netpp/results/report"
)

// The summary's limits: the members or labels named for a community, the
// communities listed, and the size of a matrix of rates and of a table of labels.
const (
	shownNames       = 5
	shownCommunities = 64
	shownMatrix      = 12
	shownClasses     = 16
)

// unit names the unit of time.
func (f *Fit) unit() string { return *cmp.Or(f.TimeUnit, new("unit of time")) }

// found says in words what communities there are.
func (f *Fit) found() string {
	var texts []string
	for _, s := range f.sides {
		text, K := english.Plural(s.MainK, "community", "communities"), len(s.Sizes)
		if f.network.Bipartite {
			text += " of " + s.noun + "s"
		}
		switch {
		case s.MainK < K:
			text += fmt.Sprintf(", made of %d finer groups", K)
		case !maps.Equal(s.Labels, s.MainLabels) && f.mainDiffers:
			text += ", beside the " + english.Plural(K, "group", "") + " that the rates are fitted to"
		case K == 1 && len(f.Candidates) > 0:
			text += ": no division explains the events better"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

// facts are the lines that the summary and the report share.
func (f *Fit) facts() []report.Fact {
	var all []report.Fact
	add := func(name, format string, args ...any) {
		all = append(all, report.Fact{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	count := func(n int) string { return humanize.Comma(int64(n)) }
	add("Found", "%s", f.found())
	if a := f.Agreement; a != nil && f.mainDiffers {
		add("Labels", "ARI %.2f, AMI %.2f, over %s labelled nodes (for the groups: ARI %.2f, AMI %.2f)", a.MainARI, a.MainAMI, count(a.Labelled), a.ARI, a.AMI)
	} else if a != nil {
		add("Labels", "ARI %.2f, AMI %.2f, over %s labelled nodes", a.ARI, a.AMI, count(a.Labelled))
	}
	nodes, direction, blocks := count(f.Nodes)+" nodes", "directed", fmt.Sprintf("K = %d", f.K)
	if f.Undirected {
		direction = "undirected"
	}
	if f.network.Bipartite {
		nodes += fmt.Sprintf(" (%s senders, %s receivers)", count(len(f.sides[0].nodes)), count(len(f.sides[1].nodes)))
		blocks += fmt.Sprintf(" for senders and %d for receivers", len(f.sides[1].Sizes))
	}
	add("Data", "%s events, %s, %s %s pairs", humanize.Comma(f.Events), nodes, count(f.Pairs), direction)
	add("Time", "%v to %v", f.Start, f.End)
	how := f.Method
	if f.Model != nil {
		how = fmt.Sprintf("%s by %s", *f.Model, f.Method)
	}
	if f.Window != nil {
		how += fmt.Sprintf(", windows of %g", *f.Window)
	}
	if f.Stop != nil {
		how += fmt.Sprintf(" (%s)", *f.Stop)
	}
	add("Fit", "%s, %.2f s", how, f.FitSeconds)
	if len(f.Candidates) > 0 {
		blocks += fmt.Sprintf(", chosen among %d tried", len(f.Candidates))
	}
	add("Blocks", "%s", blocks)
	if f.ELBO != nil {
		add("ELBO", "%.3f", *f.ELBO)
	}
	if f.Distance != nil {
		add("Residuals", "Kolmogorov–Smirnov distance %.4f from the exponential", *f.Distance)
	}
	if f.Heldout != nil {
		add("Held out", "log-likelihood %.4f per event, on %s events after training on %s", *f.Heldout, count(*f.TestEvents), count(*f.TrainEvents))
	}
	p := &f.Estimate.Params
	if p.Density > 0 {
		add("Density", "%.3g of all pairs can meet", p.Density)
	}
	if p.Kind.Parts().BlockExcitation {
		add("Decay", "%.5g per %s", p.Decay, f.unit())
	}
	if len(p.Ladder) > 0 {
		self, reply, total := 0.0, 0.0, 0.0
		for _, r := range p.Ladder {
			self, reply, total = self+r.Self, reply+r.Reply, total+r.Total()
		}
		text := fmt.Sprintf("an event triggers %.3f more on its own pair", self)
		if p.Replies(f.network) {
			text += fmt.Sprintf(" and %.3f in reply", reply)
		}
		if p.Kind.Parts().NodeExcitation {
			text += fmt.Sprintf(", and %.3f on other pairs", max(0, total-self-reply))
		}
		add("Excitation", "%s", text)
	}
	return all
}

// WriteSummary prints the fit for a person to read.
func (f *Fit) WriteSummary(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, fact := range f.facts() {
		fmt.Fprintf(table, "%s\t%s\n", fact.Name, fact.Value)
	}
	for _, s := range f.sides {
		f.writeMembers(table, s)
		if f.known != nil && slices.ContainsFunc(s.nodes, func(i int) bool { return f.known.Of[i] >= 0 }) {
			f.writeClasses(table, s)
		}
	}
	if f.Rates != nil && max(len(f.Rates), len(f.Rates[0])) <= shownMatrix {
		title, parts := "Long-run events per pair and "+f.unit(), f.Estimate.Kind.Parts()
		if f.mainDiffers {
			title += ", by group"
		}
		if parts.NodeEffects {
			title += ", for node effects of 1"
		}
		if writeMatrix(table, title, f.Rates); parts.BlockExcitation {
			writeMatrix(table, "Excitation", matrix(&f.Estimate.Params, f.Estimate.Excitation))
		}
	}
	if len(f.Models) > 0 {
		f.writeModels(table)
	}
	for _, c := range f.Cautions {
		fmt.Fprintf(table, "\nCaution: %s\n", c)
	}
	return table.Flush()
}

// writeMembers lists a side's main communities, with the groups that lie mostly in each.
func (f *Fit) writeMembers(w io.Writer, s *side) {
	members, groups, overlap := make([][]string, s.MainK), make([][]int, s.MainK), map[[2]int]int{}
	for _, i := range s.nodes {
		k, group := f.main[i], f.labels[i]
		if len(members[k]) <= shownNames {
			members[k] = append(members[k], printable(f.Names[i]))
		}
		if overlap[[2]int{k, group}]++; overlap[[2]int{k, group}] == s.Sizes[group]/2+1 {
			groups[k] = append(groups[k], group)
		}
	}
	row := func(community, size any, groups, members string) {
		if fmt.Fprintf(w, "%v\t%v\t", community, size); s.MainK < len(s.Sizes) {
			fmt.Fprintf(w, "%s\t", groups)
		}
		fmt.Fprintln(w, members)
	}
	fmt.Fprintln(w)
	row("community", s.noun+"s", "groups", "members")
	for k, size := range s.MainSizes[:min(s.MainK, shownCommunities)] {
		slices.Sort(groups[k])
		row(k, size, join(groups[k], " "), few(members[k]))
	}
	if s.MainK > shownCommunities {
		fmt.Fprintf(w, "and %d more\n", s.MainK-shownCommunities)
	}
}

func join(numbers []int, separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", separator)
}

// few joins the first names of a list.
func few(names []string) string {
	if len(names) > shownNames {
		names = append(names[:shownNames:shownNames], "...")
	}
	return strings.Join(names, ", ")
}

// writeClasses prints the main communities against the known labels: as a table
// or, where the labels are too many, as each community's most common ones.
func (f *Fit) writeClasses(w io.Writer, s *side) {
	var classes []string
	for _, class := range f.known.Classes {
		classes = append(classes, printable(class))
	}
	header, cells := strings.Join(classes, "\t"), func(counts []int) string { return join(counts, "\t") }
	if len(classes) > shownClasses {
		header, cells = "most common labels", func(counts []int) string { return few(mostCommon(classes, counts)) }
	}
	fmt.Fprintf(w, "\nThe %ss of each community, by label\ncommunity\t%s\n", s.noun, header)
	for k, counts := range f.known.Table(f.main, s.MainK)[:min(s.MainK, shownCommunities)] {
		fmt.Fprintf(w, "%d\t%s\n", k, cells(counts))
	}
}

// mostCommon spells the classes that occur with their counts, largest first.
func mostCommon(classes []string, counts []int) (texts []string) {
	var present []int
	for class, count := range counts {
		if count > 0 {
			present = append(present, class)
		}
	}
	slices.SortStableFunc(present, func(a, b int) int { return counts[b] - counts[a] })
	for _, class := range present {
		texts = append(texts, fmt.Sprintf("%s (%d)", classes[class], counts[class]))
	}
	return texts
}

func (f *Fit) writeModels(w io.Writer) {
	fmt.Fprint(w, "\nModels compared, in nats against the chosen one\nmodel\tK\tcriterion\n")
	for _, m := range f.Models {
		if fmt.Fprintf(w, "%s\t%d\t%.1f", m.Model, m.K, m.Criterion); m.Model == f.Estimate.Kind {
			fmt.Fprint(w, " (chosen)")
		} else if !m.Searched {
			fmt.Fprint(w, " (too far behind for a full search)")
		}
		fmt.Fprintln(w)
	}
}

func writeMatrix(w io.Writer, title string, matrix [][]float64) {
	fmt.Fprintf(w, "\n%s\n", title)
	for l := range matrix[0] {
		fmt.Fprintf(w, "\tto %d", l)
	}
	for k, row := range matrix {
		fmt.Fprintf(w, "\nfrom %d", k)
		for _, value := range row {
			fmt.Fprintf(w, "\t%.4g", value)
		}
	}
	fmt.Fprintln(w)
}

// printable quotes a name that would run into its neighbours or command the terminal.
func printable(name string) string {
	if quoted := strconv.Quote(name); quoted[1:len(quoted)-1] != name || strings.Contains(name, ",") {
		return quoted
	}
	return name
}
