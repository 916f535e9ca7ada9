package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/netpp/netpp/internal/outdir"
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
	// Sizes counts the nodes of each community. The page numbers them from 0.
	Sizes []int
	// Rates are the events per pair and unit of time, by the sender's
	// community and then the receiver's.
	Rates [][]float64
	// Undirected says that pairs have no sender and receiver.
	Undirected bool
	// Activity covers the fitted period, in order.
	Activity []Period
	// Residuals are the rescaled waiting times, standard exponential if the
	// model holds: all of them, or their quantiles at (i + ½)/len, in rising order.
	Residuals []float64
	// ICL is the integrated classification likelihood of each K that was tried.
	ICL        map[int]float64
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

// WriteFit writes dir/report.html, and its figures in dir/figures. It refuses
// a NaN or an infinity among the numbers, and to replace a file that netpp did not write.
func WriteFit(dir string, fit Fit) error {
	if err := fit.check(); err != nil {
		return fmt.Errorf("cannot draw the fit: %w", err)
	}
	out := outdir.Folder{Dir: dir, Command: outdir.Fit}
	if fit.Stream {
		out.Command = outdir.Stream
	}
	fit.Title = cmp.Or(fit.Title, "netpp fit")
	pictures := fit.pictures()
	page := map[string]any{"Fit": fit, "Pictures": pictures, "Parameters": fit.parameterTable()}
	return writeFiles(out, append(pictureFiles(pictures), pageFile(reportFile, "fit", page)))
}

func (f *Fit) pictures() []*picture {
	return []*picture{f.ratePicture(), f.sizePicture(), f.activityPicture(), f.residualPicture(), f.candidatePicture()}
}

func (f *Fit) check() error {
	numbers := slices.Concat(f.Rates...)
	for _, row := range f.Rates {
		if len(row) != len(f.Rates) {
			return fmt.Errorf("the rates must be square, got a row of %d among %d", len(row), len(f.Rates))
		}
	}
	for _, period := range f.Activity {
		if period.End <= period.Start {
			return fmt.Errorf("a period must end after its start, got %v to %v", period.Start, period.End)
		}
		numbers = append(numbers, period.Start, period.End, period.Observed, period.Fitted)
	}
	for _, icl := range f.ICL {
		numbers = append(numbers, icl)
	}
	for _, parameter := range f.Parameters {
		numbers = append(numbers, parameter.Estimate, *cmp.Or(parameter.StandardError, new(0.0)))
	}
	for _, values := range [][]float64{numbers, f.Residuals} {
		if at := slices.IndexFunc(values, func(value float64) bool { return math.IsNaN(value) || math.IsInf(value, 0) }); at >= 0 {
			return fmt.Errorf("every number must be finite, got %v", values[at])
		}
	}
	if !slices.IsSorted(f.Residuals) {
		return fmt.Errorf("the %d residuals must be in rising order", len(f.Residuals))
	}
	return nil
}

func (f *Fit) parameterTable() *textTable {
	if len(f.Parameters) == 0 {
		return nil
	}
	made := &textTable{Title: "Parameters", Labels: 1, Header: []string{"parameter", "estimate", "standard error"}}
	for _, parameter := range f.Parameters[:min(maxRows, len(f.Parameters))] {
		standardError := missing
		if parameter.StandardError != nil {
			standardError = estimate(*parameter.StandardError, nil)
		}
		made.add(false, parameter.Name, estimate(parameter.Estimate, nil), standardError)
	}
	if len(f.Parameters) > maxRows {
		made.Caption = fmt.Sprintf("These are the first %d of %s.", maxRows, plural(int64(len(f.Parameters)), "parameter"))
	}
	return made
}
