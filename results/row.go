package results

// Row is one estimator's run on one replicate of one cell. Its fields, in
// order, are the columns of runs.parquet, named by their tags. A nil pointer
// or an empty string is stored as null.
type Row struct {
	Key
	Replicate int64  `json:"replicate"` // from 0
	Status    string `json:"status"`    // StatusOK or StatusFailed
	Error     string `json:"error,omitempty"`
	Stop      string `json:"stop,omitempty"` // why the estimator stopped
	// ChosenModel is the model that an estimator with model "auto" ended with.
	ChosenModel string `json:"chosen_model,omitempty"`

	Events *int64 `json:"events,omitempty"` // in the whole stream, test period included
	Pairs  *int64 `json:"pairs,omitempty"`

	TrainEvents *int64   `json:"train_events,omitempty"`
	TestPairs   *int64   `json:"test_pairs,omitempty"` // pairs with an event in the test period
	SplitTime   *float64 `json:"split_time,omitempty"`

	Scores
	// Trace becomes the run's rows in traces.parquet.
	Trace []Point `json:"trace,omitempty"`
}

// The values of Row.Status.
const (
	StatusOK     = "ok"
	StatusFailed = "failed"
)

// Key names a cell and an estimator. Every table starts with its columns.
type Key struct {
	Study     string   `json:"study,omitempty"`
	N         int64    `json:"n,omitempty"`
	K         int64    `json:"K,omitempty"`
	Rho       *float64 `json:"rho,omitempty"`
	T         float64  `json:"T,omitempty"`
	DT        float64  `json:"dT,omitempty"`
	Dataset   string   `json:"dataset,omitempty"`
	Model     string   `json:"model,omitempty"`     // the model that was fitted
	Estimator string   `json:"estimator,omitempty"` // its label
	Method    string   `json:"method,omitempty"`
	// Axes has a column of its own for each swept key of the truth or of an estimator.
	Axes Axes `json:"axes,omitempty" table:"extra"`
}

// Scores holds what is measured of a run. summary.parquet has a row for each.
// The tags are explained at [ScoreColumn].
type Scores struct {
	ARI             *float64 `json:"ari,omitempty" label:"Adjusted Rand index" share:"yes" rank:"1"`
	AMI             *float64 `json:"ami,omitempty" label:"Adjusted mutual information" share:"yes"`
	ReceiverARI     *float64 `json:"receiver_ari,omitempty" label:"Adjusted Rand index of the receivers" share:"yes" rank:"1"`
	MainARI         *float64 `json:"main_ari,omitempty" label:"Adjusted Rand index, main communities" share:"yes"`
	ParamRMSE       *float64 `json:"param_rmse,omitempty" label:"Baseline RMSE (per {time})" rank:"8"`
	ParamGap        *float64 `json:"param_gap,omitempty" label:"Baseline gap (per {time})"`
	ExcitationRMSE  *float64 `json:"excitation_rmse,omitempty" label:"Excitation RMSE"`
	DecayError      *float64 `json:"decay_error,omitempty" label:"Decay error (per {time})"`
	Regret          *float64 `json:"regret,omitempty" label:"Regret (nats per pair)" costly:"yes"`
	EmpiricalRegret *float64 `json:"empirical_regret,omitempty" label:"Empirical regret (nats per pair)" costly:"yes"`
	OnlineLoss      *float64 `json:"online_loss,omitempty" label:"Mean loss (nats per pair and window)" costly:"yes"`
	ELBO            *float64 `json:"elbo,omitempty" label:"ELBO (nats)" rank:"9" costly:"yes"`

	ForecastRMSE          *float64 `json:"forecast_rmse,omitempty" label:"Forecast RMSE (events)" rank:"6"`
	ForecastRMSEAll       *float64 `json:"forecast_rmse_all,omitempty" label:"Forecast RMSE, all pairs (events)"`
	RollingRMSE           *float64 `json:"rolling_rmse,omitempty" label:"Rolling forecast RMSE (events)" rank:"7" costly:"yes"`
	RollingRMSENoGaps     *float64 `json:"rolling_rmse_no_gaps,omitempty" label:"Rolling forecast RMSE, gaps left out (events)"`
	RollingPrecision      *float64 `json:"rolling_precision,omitempty" label:"Precision of the top 100 pairs" share:"yes"`
	HeldoutLoglikPerEvent *float64 `json:"heldout_loglik_per_event,omitempty" label:"Held-out log-likelihood per event" rank:"5" costly:"yes"`

	ChosenK         *float64 `json:"chosen_K,omitempty" label:"Chosen K"`
	ChosenReceiverK *float64 `json:"chosen_receiver_K,omitempty" label:"Chosen K of the receivers"`
	MainK           *float64 `json:"main_K,omitempty" label:"Main communities"`
	CorrectK        *float64 `json:"correct_K,omitempty" label:"Share of runs with the true K" share:"yes" rank:"2"` // 1 if the chosen K is the true one, else 0

	SwitchFound     *float64 `json:"switch_found,omitempty" label:"Share of switches found" share:"yes"`
	SwitchFoundIn10 *float64 `json:"switch_found_in_10,omitempty" label:"Share found within 10 windows" share:"yes" rank:"3"`
	SwitchDelay     *float64 `json:"switch_delay,omitempty" label:"Delay (windows)"`
	FalseAlarms     *float64 `json:"false_alarms,omitempty" label:"Share of false alarms" share:"yes" rank:"4"`

	Iterations *float64 `json:"iterations,omitempty" label:"Iterations"`
	FitSeconds *float64 `json:"fit_seconds,omitempty" label:"Fit time (seconds)"`
}

// Point holds a run's scores at one checkpoint. A row of traces.parquet is
// the run's Key and replicate, then these fields.
type Point struct {
	Window *int64  `json:"window,omitempty"` // windows read; nil for a batch fit
	Time   float64 `json:"time"`
	// ShareRead is the events read so far over the events in the stream. A
	// batch fit reads them all in each iteration, so its share passes 1.
	ShareRead float64 `json:"share_read"`
	Scores
}
