package fitted

import (
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/assess"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/internal/labels"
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
	Bipartite  bool        `json:"bipartite"`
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

	ELBO       *float64                `json:"elbo"`
	FitSeconds float64                 `json:"fit_seconds"`
	Stop       *estimators.Stop        `json:"stop"`
	Iterations *int                    `json:"iterations"`
	Candidates []estimators.Candidate  `json:"candidates"`
	Models     []estimators.ModelScore `json:"models"`
	Distance   *float64                `json:"residual_ks_distance"`

	TrainEvents *int     `json:"train_events"`
	TestEvents  *int     `json:"test_events"`
	Heldout     *float64 `json:"heldout_loglik_per_event"`

	Parameters []assess.Parameter `json:"parameters"`
	// Notes ends with the text of the Cautions.
	Notes    []string          `json:"notes"`
	Cautions []caution.Caution `json:"cautions"`
	*Agreement
	Communities
	*ReceiverCommunities

	Names     []string        `json:"-"`
	Estimate  *model.Estimate `json:"-"`
	Residuals []float64       `json:"-"` // in rising order
	Activity  []assess.Period `json:"-"`
	Checks    []report.Check  `json:"-"`
	Levels    [][]float64     `json:"-"` // see [model.Levels]
	// The report draws the events of Log or, for a stream, of History.
	Log     *events.Log `json:"-"`
	History *History    `json:"-"`

	clock   events.Clock
	network *events.Network
	sides   []*side
	// By node, and numbered by side: the fitted and the main community.
	labels, main []int
	mainDiffers  bool
	known        *labels.Known
}

// New describes a result on the time from 0 to end. Its parameters have no standard errors yet.
func New(result *estimators.Result, network *events.Network, names []string, clock events.Clock, end float64) *Fit {
	e := result.Estimate
	f := &Fit{
		Stop: Optional(result.Stop), Iterations: Optional(result.Iterations), Candidates: result.Candidates, Models: result.Models,
		Undirected: network.Undirected, Bipartite: network.Bipartite, Nodes: network.Nodes, Pairs: network.Pairs(),
		Start: Time(clock, 0), End: Time(clock, end), T: end, TimeUnit: Optional(clock.Unit()), Steps: max(1, e.Steps),
		Values: ValuesOf(&e.Params, network.Undirected), Rates: Rates(&e.Params),
		Parameters: assess.Parameters(&e.Params, network.Undirected, assess.Errors{}), Notes: []string{},
		Names: names, Estimate: e, network: network, clock: clock,
	}
	if e.Baseline != nil {
		f.Model = Optional(e.Kind)
	}
	if e.Steps > 1 {
		f.StepLength = Optional(e.StepLength)
	}
	f.group(result.Main)
	return f
}
