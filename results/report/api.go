package report

import "io"

// Write draws the results folder dir from its tables and manifest alone.
func Write(dir string) error { return nil }

// WriteSummary prints the main scores of the results folder dir as a table.
func WriteSummary(w io.Writer, dir string) error { return nil }

// Index lists the studies of one page.
type Index struct {
	Title string
	// Studies are results folders, relative to the page's folder.
	Studies []string
	Skipped []Skipped
}

// Skipped is a study that was not run, with the reason and what would mend it.
type Skipped struct {
	Study, Reason string
}

// WriteIndex writes dir/index.html. Each study must have been through [Write].
func WriteIndex(dir string, index Index) error { return nil }

// Fit describes one fitted event file. What is left empty is left off the page.
type Fit struct {
	Title string // such as the file's name
	// Facts are the lines of the summary, and Notes its cautions.
	Facts []Fact
	Notes []string
	// TimeUnit is the unit of all times and rates, such as "day", or empty.
	TimeUnit string
	// Sizes counts the nodes of each community. The page numbers them from 1.
	Sizes []int
	// Rates are the events per pair and unit of time, by the sender's
	// community and then the receiver's.
	Rates [][]float64
	// Activity covers the fitted period, in order.
	Activity []Period
	// Residuals are the rescaled waiting times, standard exponential if the
	// model holds: all of them, or their quantiles at (i + ½)/len, in rising order.
	Residuals []float64
	// Candidates are the numbers of communities that were tried, in rising order.
	Candidates []Candidate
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

// Candidate is the integrated classification likelihood of K communities.
// Higher is better.
type Candidate struct {
	K   int
	ICL float64
}

// Parameter is an estimate. StandardError is nil where it is unknown.
type Parameter struct {
	Name          string
	Estimate      float64
	StandardError *float64
}

// WriteFit writes dir/report.html, and its figures in dir/figures.
func WriteFit(dir string, fit Fit) error { return nil }
