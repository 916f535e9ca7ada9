package fitted

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/assess"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results/report"
)

// Fit is a finished fit. Its tagged fields are the keys of fit.json.
type Fit struct {
	File       string      `json:"file"`
	Model      *model.Kind `json:"model"`
	Method     string      `json:"method"`
	Seed       uint64      `json:"seed"`
	Undirected bool        `json:"undirected"`
	Nodes      int         `json:"nodes"`
	Pairs      int         `json:"pairs"`
	Events     int64       `json:"events"`
	Start      any         `json:"start"`
	End        any         `json:"end"`
	T          float64     `json:"T"`
	TimeUnit   *string     `json:"time_unit"`
	Steps      int         `json:"steps"`
	StepLength *float64    `json:"step_length"`
	Window     *float64    `json:"window"`
	Values
	Rates [][]float64 `json:"rates"`
	Sizes []int       `json:"sizes"`

	ELBO       *float64               `json:"elbo"`
	FitSeconds float64                `json:"fit_seconds"`
	Stop       *estimators.Stop       `json:"stop"`
	Iterations *int                   `json:"iterations"`
	Candidates []estimators.Candidate `json:"candidates"`
	Distance   *float64               `json:"residual_ks_distance"`

	TrainEvents *int     `json:"train_events"`
	TestEvents  *int     `json:"test_events"`
	Heldout     *float64 `json:"heldout_loglik_per_event"`

	Parameters []assess.Parameter `json:"parameters"`
	// Notes ends with the text of the Cautions.
	Notes    []string          `json:"notes"`
	Cautions []caution.Caution `json:"cautions"`
	Labels   map[string]int    `json:"labels"`

	Names     []string        `json:"-"`
	Estimate  *model.Estimate `json:"-"`
	Residuals []float64       `json:"-"` // in rising order
	Activity  []assess.Period `json:"-"`
}

// New describes an estimate on the time from 0 to end. Its parameters have no standard errors yet.
func New(e *model.Estimate, network *events.Network, names []string, clock events.Clock, end float64) *Fit {
	f := &Fit{
		Undirected: network.Undirected, Nodes: network.Nodes, Pairs: network.Pairs(),
		Start: Time(clock, 0), End: Time(clock, end), T: end, TimeUnit: Optional(clock.Unit()), Steps: max(1, e.Steps),
		Values: ValuesOf(&e.Params, network.Undirected), Rates: Rates(&e.Params), Sizes: make([]int, e.K),
		Parameters: assess.Parameters(&e.Params, network.Undirected, assess.Errors{}), Notes: []string{},
		Labels: make(map[string]int, len(names)), Names: names, Estimate: e,
	}
	if e.Baseline != nil {
		f.Model = Optional(e.Kind)
	}
	if e.Steps > 1 {
		f.StepLength = Optional(e.StepLength)
	}
	for i, k := range e.Labels() {
		f.Labels[names[i]] = k
		f.Sizes[k]++
	}
	return f
}

// unit names the unit of time.
func (f *Fit) unit() string { return *cmp.Or(f.TimeUnit, new("unit of time")) }

// facts are the lines that the summary and the report share.
func (f *Fit) facts() []report.Fact {
	var all []report.Fact
	add := func(name, format string, args ...any) {
		all = append(all, report.Fact{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	count := func(n int) string { return humanize.Comma(int64(n)) }
	direction := "directed"
	if f.Undirected {
		direction = "undirected"
	}
	add("Data", "%s events, %s nodes, %s %s pairs", humanize.Comma(f.Events), count(f.Nodes), count(f.Pairs), direction)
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
		add("Communities", "K = %d, chosen by ICL among %d tried", f.K, len(f.Candidates))
	} else {
		add("Communities", "K = %d", f.K)
	}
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
	if p.Kind.Excites() {
		add("Decay", "%.5g per %s", p.Decay, f.unit())
	}
	if len(p.Ladder) > 0 {
		self, reply := 0.0, 0.0
		for _, r := range p.Ladder {
			self, reply = self+r.Self, reply+r.Reply
		}
		text := fmt.Sprintf("an event brings %.3f more on its own pair", self)
		if !f.Undirected {
			text += fmt.Sprintf(" and %.3f in reply", reply)
		}
		add("Excitation", "%s", text)
	}
	return all
}

// The summary names this many nodes of a community, and prints matrices up to this size.
const (
	shownNodes  = 5
	shownMatrix = 12
)

// WriteSummary prints the fit for a person to read.
func (f *Fit) WriteSummary(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, fact := range f.facts() {
		fmt.Fprintf(table, "%s\t%s\n", fact.Name, fact.Value)
	}
	members := make([][]string, f.K)
	for _, name := range f.Names {
		if k := f.Labels[name]; len(members[k]) < shownNodes {
			members[k] = append(members[k], printable(name))
		} else if len(members[k]) == shownNodes {
			members[k] = append(members[k], "...")
		}
	}
	fmt.Fprint(table, "\ncommunity\tnodes\tmembers\n")
	for k, size := range f.Sizes {
		fmt.Fprintf(table, "%d\t%d\t%s\n", k, size, strings.Join(members[k], ", "))
	}
	if f.Rates != nil && f.K <= shownMatrix {
		title := "Long-run events per pair and " + f.unit()
		if f.Estimate.Kind.Parts().NodeEffects {
			title += ", for node effects of 1"
		}
		writeMatrix(table, title, f.Rates)
		if f.Estimate.Kind.Excites() {
			writeMatrix(table, "Excitation", rows(f.Estimate.Excitation, f.K))
		}
	}
	for _, c := range f.Cautions {
		fmt.Fprintf(table, "\nCaution: %s\n", c)
	}
	return table.Flush()
}

func writeMatrix(w io.Writer, title string, matrix [][]float64) {
	fmt.Fprintf(w, "\n%s\n", title)
	for l := range matrix {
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
