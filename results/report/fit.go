package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/model"
)

// Fit describes one fitted event file. What is left empty is left off the page.
type Fit struct {
	Title string // such as the file's name
	// Stream says that the folder is one of netpp stream, and not of netpp fit.
	Stream bool
	// Facts are the lines of the summary.
	Facts []Fact
	// Cautions say where the data break the fit, and Notes how they were read.
	Cautions, Notes []string
	// TimeUnit is the unit of all times and rates, such as "day", or empty.
	TimeUnit string
	// Clock gives calendar dates, if the input has them.
	Clock events.Clock

	// Model names the fitted model, and Estimate gives its memberships and excitation.
	Model    string
	Estimate *model.Estimate
	// Network has the nodes and pairs, and Names the nodes' names.
	Network *events.Network
	Names   []string
	// Labels gives each node's fitted block, and Main its main community, if that
	// differs. On a two-sided network each side is numbered from 0.
	Labels, Main []int
	// Known gives each node's class from outside the fit, or "".
	Known []string
	// Sizes counts the nodes of each community, for a fit without Labels.
	Sizes []int
	// Rates are the events per pair and unit of time, by the sender's
	// block and then the receiver's.
	Rates [][]float64
	// Undirected says that pairs have no sender and receiver.
	Undirected bool

	// Log holds the events, or a uniform sample of them in any order. Events
	// is the number that it stands for; 0 means its own.
	Log    *events.Log
	Events int64
	// PairEvents counts each pair's events. If it is nil, they are counted in Log.
	PairEvents []int64
	// Changes are each node's first label and every later one, in order of time.
	Changes []Change

	// Activity covers the fitted period, in order.
	Activity []Period
	// Residuals are the rescaled waiting times, standard exponential if the
	// model holds: all of them, or their quantiles at (i + ½)/len, in rising order.
	// The band and the verdict take their number for the size of the sample.
	Residuals []float64
	// Checks compare the events with draws from the fit.
	Checks []Check
	// ICL is the integrated classification likelihood of each K that was tried.
	ICL map[int]float64
	// Models are those that were compared, Model among them.
	Models     []Candidate
	Parameters []Parameter
}

// Fact is a named value, such as "Events" and "59,835".
type Fact struct {
	Name, Value string
}

// Period holds the numbers of events in the whole network from Start to End:
// those seen, and the integral of the fitted intensity.
type Period struct {
	Start, End       float64
	Observed, Fitted float64
}

// Parameter is an estimate. StandardError is nil where it is unknown.
type Parameter struct {
	Name          string
	Estimate      float64
	StandardError *float64
}

// Candidate is a model at its best K. A higher criterion is better.
type Candidate struct {
	Model     string
	K         int
	Criterion float64 // in nats, up to a constant that all share
	// Searched is false for a model that had plainly lost before its search was complete.
	Searched bool
}

// Change gives a node a label from a time on.
type Change struct {
	Node      int
	Time      float64
	Community int
	// Switch says that the monitor took it for a real move, and not for a corrected guess.
	Switch bool
}

// Check is a curve that is worked out from the events, and from each of several draws from the fit.
type Check struct {
	// Title names the check, such as "Pairs seen", and Label its values.
	Title, Label string
	// X holds rising times or, with Gaps, rising lengths of time above 0.
	X    []float64
	Gaps bool
	// Observed and each of Draws have a value for each X.
	Observed []float64
	Draws    [][]float64
}

// WriteFit writes dir/report.html, and its figures in dir/figures. It refuses
// a NaN or an infinity among the numbers, and to replace a file that netpp did not write.
func WriteFit(dir string, fit Fit) error {
	if err := cmp.Or(fit.checkShapes(), fit.checkNodes(), fit.checkNumbers()); err != nil {
		return fmt.Errorf("cannot draw the fit: %w", err)
	}
	out := outdir.Folder{Dir: dir, Command: outdir.Fit}
	if fit.Stream {
		out.Command = outdir.Stream
	}
	page := newFitPage(&fit)
	return writeFiles(out, append(pictureFiles(page.pictures), pageFile(reportFile, "fit", page)))
}

func (f *Fit) twoSided() bool { return f.Network != nil && f.Network.Bipartite }

func (f *Fit) checkShapes() error {
	for _, row := range f.Rates {
		if len(row) == 0 || len(row) != len(f.Rates[0]) || len(row) != len(f.Rates) && !f.twoSided() {
			return fmt.Errorf("the rates must be square, got a row of %d among %d", len(row), len(f.Rates))
		}
	}
	for _, period := range f.Activity {
		if period.End <= period.Start {
			return fmt.Errorf("a period must end after its start, got %v to %v", period.Start, period.End)
		}
	}
	for _, c := range f.Checks {
		misfit := func(values []float64) bool { return len(values) != len(c.X) }
		if len(c.X) == 0 || len(c.Draws) == 0 || misfit(c.Observed) || slices.ContainsFunc(c.Draws, misfit) {
			return fmt.Errorf("check %q needs at least one draw, and a value of each curve for each of its %d points", c.Title, len(c.X))
		}
	}
	if !slices.IsSorted(f.Residuals) {
		return fmt.Errorf("the %d residuals must be in rising order", len(f.Residuals))
	}
	return nil
}

func (f *Fit) checkNodes() error {
	nodes := len(f.Labels)
	if nodes == 0 {
		return nil
	}
	optional := func(length, want int) bool { return length == 0 || length == want }
	switch {
	case f.Network == nil || f.Network.Nodes != nodes || len(f.Names) != nodes || f.twoSided() && len(f.Network.Receiving) != nodes:
		return fmt.Errorf("%d labels need a network of as many nodes, and as many names", nodes)
	case !optional(len(f.Main), nodes) || !optional(len(f.Known), nodes) || f.Estimate != nil && len(f.Estimate.Membership) != nodes*f.Estimate.K:
		return fmt.Errorf("main communities, known classes and memberships must cover all %d nodes", nodes)
	case !optional(len(f.PairEvents), f.Network.Pairs()):
		return fmt.Errorf("the network has %d pairs, but %d are counted", f.Network.Pairs(), len(f.PairEvents))
	case f.Log != nil && (len(f.Log.Pairs) != len(f.Log.Times) || slices.ContainsFunc(f.Log.Pairs, func(p int32) bool { return p < 0 || int(p) >= f.Network.Pairs() })):
		return errors.New("each event needs a time and a pair of the network")
	case slices.Min(slices.Concat(f.Labels, f.Main)) < 0 || slices.ContainsFunc(f.Changes, func(c Change) bool { return c.Node < 0 || c.Node >= nodes || c.Community < 0 }):
		return errors.New("labels count from 0, and a change must name a node of the network")
	}
	return f.Network.Check(0)
}

func (f *Fit) checkNumbers() error {
	lists := slices.Concat(f.Rates, [][]float64{f.Residuals})
	for _, period := range f.Activity {
		lists = append(lists, []float64{period.Start, period.End, period.Observed, period.Fitted})
	}
	for _, icl := range f.ICL {
		lists = append(lists, []float64{icl})
	}
	for _, parameter := range f.Parameters {
		lists = append(lists, []float64{parameter.Estimate, *cmp.Or(parameter.StandardError, new(0.0))})
	}
	for _, c := range f.Checks {
		lists = append(append(lists, c.X, c.Observed), c.Draws...)
	}
	lists = append(lists, mapped(f.Models, func(c Candidate) float64 { return c.Criterion }), mapped(f.Changes, func(c Change) float64 { return c.Time }))
	if f.Estimate != nil {
		lists = append(lists, f.Estimate.Membership)
	}
	if f.Log != nil {
		lists = append(lists, f.Log.Times, []float64{f.Log.End})
	}
	for _, values := range lists {
		if at := slices.IndexFunc(values, func(value float64) bool { return math.IsNaN(value) || math.IsInf(value, 0) }); at >= 0 {
			return fmt.Errorf("every number must be finite, got %v", values[at])
		}
	}
	return nil
}
