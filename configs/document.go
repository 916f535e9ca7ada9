package configs

import (
	"fmt"
	"regexp"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/figures"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// The structs with a key tag mirror the YAML. Their tags drive the decoder, the
// encoder and the JSON Schema. Beside the tags of package setting they have:
//
//	need  the key must be given
//	of    the entry of choices or of patterns that a word must match
//	single  the key cannot be swept
//	axis  the list also takes a range, and no value may repeat

// Limits on a study, well above real use.
const (
	maxBytes         = 1 << 20
	maxValues        = 500_000 // in the YAML, once aliases and ranges are expanded
	maxCells         = 100_000
	maxPairings      = 1_000_000 // cells × estimators
	maxReplicates    = 10_000_000
	maxNameLength    = 200
	maxEstimators    = 1000
	maxFormulaLength = 200
	maxRates         = 50_000_000 // in all the truths of a study
)

// MaxEvents limits the events expected in one replicate.
const MaxEvents = 1_000_000_000_000

type document struct {
	Name        string      `key:"name" of:"name" doc:"The study column of the results. Default: the file's name."`
	Title       string      `key:"title" doc:"The heading of the report."`
	Description string      `key:"description" doc:"A paragraph under the heading."`
	Seed        *uint64     `key:"seed" doc:"The root of all random draws. Default: 1."`
	Replicates  int         `key:"replicates" in:"[1, 10000000]" doc:"Runs of each estimator in each cell. Default: 1."`
	Reduced     bool        `key:"reduced" doc:"Marks a study that --quick has cut down."`
	Grid        grid        `key:"grid" doc:"The values to cross. Each combination is a cell."`
	Truth       *truth      `key:"truth" doc:"The model to simulate."`
	Scenarios   []scenario  `key:"scenarios" doc:"Named variants of the grid and the truth."`
	Data        []Data      `key:"data" doc:"Event files, in place of a truth."`
	Estimators  []Estimator `key:"estimators" need:"yes" doc:"What to run on each replicate."`
	Scores      []string    `key:"scores" of:"score" doc:"The costly scores to work out. Default: all."`
	Checkpoints Checkpoints `key:"checkpoints" doc:"When to record traces. Default: never."`
	Figures     []Figure    `key:"figures" doc:"The report's figures. Default: the report chooses."`
	Tables      []Table     `key:"tables" doc:"The report's tables of one score."`
	Quick       quick       `key:"quick" doc:"What --quick cuts the study down to."`
}

type truth struct {
	Fit string `key:"fit" single:"yes" doc:"The folder of a fit to draw from, in place of a model and its values."`

	Model       model.Kind    `key:"model" of:"model" doc:"The model. A ladder preset sets it; planted defaults to poisson."`
	Preset      string        `key:"preset" of:"preset" doc:"Values for any K, in place of the matrices."`
	Proportions []float64     `key:"proportions" in:"(0, 1]" doc:"Each community's share of the nodes. Default: equal."`
	StepLength  float64       `key:"step_length" in:"(0, inf)" doc:"The length of each step of the baseline. Default with a preset: 10."`
	Baseline    [][][]float64 `key:"baseline" in:"[0, inf)" doc:"Rates by sender's community, receiver's community and step."`
	Excitation  [][]float64   `key:"excitation" in:"[0, 1)" doc:"The events that one event brings, by sender's and receiver's community."`
	Decay       float64       `key:"decay" in:"(0, inf)" doc:"The rate at which excitation fades. Default with a preset: 1."`

	Within            []float64 `key:"within" in:"[0, inf)" doc:"planted: the baseline within a community, by step."`
	Between           []float64 `key:"between" in:"[0, inf)" doc:"planted: the baseline between communities, by step."`
	ExcitationWithin  *float64  `key:"excitation_within" in:"[0, 1)" doc:"planted: the excitation within a community. Default: 0.5."`
	ExcitationBetween float64   `key:"excitation_between" in:"[0, 1)" doc:"planted: the excitation between communities. Default: 0."`

	Ladder       []rung  `key:"ladder" doc:"The excitation that all blocks share, at each decay."`
	EffectSpread float64 `key:"effect_spread" in:"[0, 3]" doc:"The standard deviation of the log of the node effects. Default: 0."`

	Bipartite           bool      `key:"bipartite" doc:"Some nodes only send and the others only receive. K, proportions and the rows of the matrices are the senders'."`
	Receivers           int       `key:"receivers" in:"[1, 100000000]" doc:"bipartite: how many of the n nodes receive. Default: half."`
	ReceiverK           int       `key:"receiver_K" in:"[1, 63]" doc:"bipartite: the receivers' communities. Default: the columns of baseline, or K."`
	ReceiverProportions []float64 `key:"receiver_proportions" in:"(0, 1]" doc:"bipartite: each community's share of the receivers. Default: equal."`

	Scale      float64 `key:"scale" in:"(0, inf)" doc:"Multiplies every baseline rate. Default: 1."`
	Undirected bool    `key:"undirected" doc:"Pairs have no direction. The matrices must be symmetric."`
	Switch     move    `key:"switch" doc:"Moves some nodes to another community."`
}

// rung converts to model.Rung.
type rung struct {
	Decay float64 `key:"decay" need:"yes" in:"(0, inf)" doc:"The rate at which this excitation fades."`
	Self  float64 `key:"self" in:"[0, 1)" doc:"The events that one event brings on its own pair."`
	Reply float64 `key:"reply" in:"[0, 1)" doc:"The events that one event brings on the opposite pair."`

	SenderSends      float64 `key:"sender_sends" in:"[0, 1)" doc:"node-hawkes: the events that one from A to B brings from A to anyone."`
	ReceiverSends    float64 `key:"receiver_sends" in:"[0, 1)" doc:"node-hawkes: the same from B to anyone."`
	ReceiverReceives float64 `key:"receiver_receives" in:"[0, 1)" doc:"node-hawkes: the same from anyone to B."`
	SenderReceives   float64 `key:"sender_receives" in:"[0, 1)" doc:"node-hawkes: the same from anyone to A."`
	EitherEnd        float64 `key:"either_end" in:"[0, 1)" doc:"node-hawkes, undirected: the same between A or B and anyone."`
	Network          float64 `key:"network" in:"[0, 1)" doc:"node-hawkes: the same on any pair."`
}

type move struct {
	Share float64 `key:"share" need:"yes" in:"(0, 1]" doc:"The share of nodes that move."`
	At    float64 `key:"at" in:"(0, inf)" doc:"When they move. Default: T/2."`
}

type scenario struct {
	Name        string      `key:"name" need:"yes" of:"name" doc:"The dataset column of the results."`
	Grid        grid        `key:"grid" doc:"Axes that replace those of the study's grid."`
	Truth       *truth      `key:"truth" doc:"Replaces the study's truth."`
	Replicates  int         `key:"replicates" in:"[1, 10000000]" doc:"Replaces the study's replicates."`
	Estimators  []string    `key:"estimators" doc:"The labels of the estimators to run. Default: all."`
	Scores      []string    `key:"scores" of:"score" doc:"Replaces the study's scores."`
	Checkpoints Checkpoints `key:"checkpoints" doc:"Replaces the study's checkpoints."`
}

type quick struct {
	Replicates int      `key:"replicates" in:"[1, 10000000]" doc:"The most replicates. Default: 2."`
	Grid       grid     `key:"grid" doc:"Axes that replace those of every grid."`
	Datasets   []string `key:"datasets" doc:"The names of the scenarios or data files to keep. Default: all."`
}

// Data is an event file, how to read it and where to split it. The reading
// options are those of events.ReadSettings.
type Data struct {
	Name string `key:"name" of:"name" doc:"The dataset column of the results. Default: the file's name."`
	// File, Pairs and Labels are absolute if [Load] found them beside the study.
	File string    `key:"file" need:"yes" doc:"The event file, beside the study or in the --data folder."`
	K    []int     `key:"K" axis:"yes" in:"[1, 64]" doc:"Communities to fit. Default: the grid's."`
	DT   []float64 `key:"dT" axis:"yes" in:"(0, inf)" doc:"The length of a window. Default: the grid's."`

	Columns        []string `key:"columns" doc:"The sender, receiver and time columns, by name or by position from 1."`
	Undirected     bool     `key:"undirected" doc:"Pairs have no direction."`
	Bipartite      bool     `key:"bipartite" doc:"Keep senders and receivers apart, and find communities on each side."`
	SplitReceivers bool     `key:"split_receivers" doc:"Make one event of each name in a list of receivers."`
	TimeUnit       string   `key:"time_unit" doc:"The unit of time, such as day, for times in seconds or dates."`
	Start          string   `key:"start" doc:"The start of the observed time, spelled as in the file. Default: the first event."`
	End            string   `key:"end" doc:"The end of the observed time. Default: the last event."`
	Pairs          string   `key:"pairs" doc:"A file of the pairs that can have events. Default: the pairs seen."`
	DateOrder      string   `key:"date_order" choices:"dmy mdy ymd" doc:"The order of day, month and year in dates."`
	Encoding       string   `key:"encoding" doc:"The character set, such as windows-1252."`
	Decimal        string   `key:"decimal" choices:"point comma" doc:"The decimal mark, for numbers such as 1,234."`

	Labels   string `key:"labels" doc:"A file of node,label rows: the known communities, for ari and ami."`
	Optional bool   `key:"optional" doc:"Skip this data set, with a warning, if one of its files is missing."`

	TrainShare float64 `key:"train_share" in:"(0, 1)" doc:"The share of events to train on. The rest test."`
	TestFrom   string  `key:"test_from" doc:"Events from this time on test. Spelled as in the file."`
	Horizon    float64 `key:"horizon" in:"(0, inf)" doc:"The length of each rolling forecast. Default: no rolling forecasts."`
}

// Checkpoints says when a run's scores are recorded on its way.
type Checkpoints struct {
	Count   int    `key:"count" need:"yes" in:"[1, 10000]" doc:"The most checkpoints in a run."`
	Spacing string `key:"spacing" choices:"linear log" doc:"How they are spread over the windows. Default: linear."`
	ELBO    bool   `key:"elbo" doc:"Also work out the ELBO of all events at each, which takes a pass over them."`
}

// Figure declares a figure. It converts to results.Figure.
type Figure struct {
	Name       string             `key:"name" of:"stem" doc:"The stem of the figure's files. Default: figure-1, figure-2 and so on."`
	Title      string             `key:"title" doc:"The heading."`
	Caption    string             `key:"caption" doc:"The text under the figure."`
	Kind       string             `key:"kind" need:"yes" of:"kind" doc:"Boxes, the mean with a band, a line for each run, or a heat map."`
	X          string             `key:"x" need:"yes" doc:"The horizontal axis. time, window, share_read and fit_seconds need checkpoints."`
	Y          []string           `key:"y" need:"yes" doc:"The scores, with a panel each. For a heat map, a column."`
	Color      string             `key:"color" doc:"The column that sets the colour. Default: estimator. For a heat map, a score."`
	Facet      string             `key:"facet" doc:"The column whose values get a panel each."`
	Band       string             `key:"band" of:"band" doc:"The band around a line. Default: se."`
	LogX       bool               `key:"log_x" doc:"A logarithmic horizontal axis."`
	LogY       bool               `key:"log_y" doc:"A logarithmic vertical axis."`
	Estimators []string           `key:"estimators" doc:"The labels to show. Default: all."`
	Reference  string             `key:"reference" doc:"An estimator whose mean final score is drawn as a level line."`
	Pool       []string           `key:"pool" doc:"Columns whose values are pooled, and get no panels."`
	Keep       map[string]float64 `key:"keep" doc:"Draw only the runs whose final score is at least this, as in {ari: 1}."`
	Datasets   []string           `key:"datasets" doc:"The scenarios or data files to show. Default: all."`
}

// Table declares a table. It converts to results.Table.
type Table struct {
	Name      string                        `key:"name" of:"stem" doc:"The stem of the table's files. Default: table-1, table-2 and so on."`
	Title     string                        `key:"title" doc:"The heading."`
	Caption   string                        `key:"caption" doc:"The text under the table."`
	Score     string                        `key:"score" need:"yes" of:"score" doc:"The score."`
	Statistic string                        `key:"statistic" choices:"mean median" doc:"What to show of it. Default: mean."`
	Published map[string]map[string]float64 `key:"published" doc:"Values from the literature, by estimator and then by data set."`
}

// costlyScores take a pass over the events, so a study may leave them out.
var scores, costlyScores = func() (all, costly []string) {
	for _, column := range results.ScoreColumns() {
		if all = append(all, column.Name); column.Costly {
			costly = append(costly, column.Name)
		}
	}
	return all, costly
}()

// choices are the lists of words that other tables decide.
var choices = map[string][]string{
	"model": words(model.Kinds()), "fitted model": words(append(model.Kinds(), model.Auto)),
	"preset": Presets(), "method": method.Names(),
	"kind": figures.KindNames(), "band": figures.Bands, "score": scores,
}

// patterns are for the words that no list can hold.
var patterns = map[string]struct {
	*regexp.Regexp
	wanted string
}{
	"name": {regexp.MustCompile(fmt.Sprintf(`^[^\x00-\x1f\x7f]{1,%d}$`, maxNameLength)), fmt.Sprintf("one line of 1 to %d characters", maxNameLength)},
	"stem": {regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$`), "up to 100 letters, digits, - and _, because it names files"},
}

func words[S ~string](values []S) []string {
	var list []string
	for _, value := range values {
		list = append(list, string(value))
	}
	return list
}
