package configs

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Estimator is one of a study's estimators. A zero field does not apply to its
// method, or takes its default from the cell.
type Estimator struct {
	Method string `key:"method" need:"yes" of:"method" doc:"What to run."`
	// Label names the estimator in its study. It stays the same as the study grows.
	Label      string `key:"label" of:"name" doc:"The estimator column of the results. Default: the method."`
	Replicates int    `key:"replicates" in:"[1, 10000000]" doc:"The most replicates for this estimator."`

	Model      model.Kind  `key:"model" of:"model" for:"online incremental batch custom" doc:"The model to fit. Default: the true one, or dc-hawkes on data."`
	K          Communities `key:"K" in:"[1, 64]" for:"online incremental batch custom spectral pensky-zhang" doc:"Communities to fit, or auto. Default: the cell's."`
	Steps      int         `key:"steps" in:"[1, 1000]" for:"online incremental batch custom" doc:"Steps in the baseline's cycle. Default: the truth's."`
	StepLength float64     `key:"step_length" in:"(0, inf)" for:"online incremental batch custom" doc:"The length of a step. Default: the truth's."`

	Init          string  `key:"init" of:"init" for:"online" doc:"The start. Default: warmup."`
	Evidence      string  `key:"evidence" of:"evidence" for:"online" doc:"The ends of a pair that its evidence goes to. Default: both."`
	Alpha         float64 `key:"alpha" in:"(0, 1]" for:"online" doc:"The exponent of the learning rate. Default: 0.5."`
	GradientSteps int     `key:"gradient_steps" in:"[1, 1000]" for:"online" doc:"Gradient steps in each window. Default: 1."`
	WarmupWindows int     `key:"warmup_windows" in:"[1, 10000000]" for:"online" doc:"Windows in the warm-up, n0."`
	WarmupNodes   int     `key:"warmup_nodes" in:"[1, 100000000]" for:"online" doc:"Nodes in the warm-up, m0. Default: half."`

	Switches      estimators.Monitor `key:"switches" of:"switches" for:"incremental" doc:"The rule that watches for nodes that change community. Default: off."`
	MaxIterations int                `key:"max_iterations" in:"[1, 1000000]" for:"batch" doc:"The most rounds of EM. Default: 500."`
	Sides         string             `key:"sides" of:"sides" for:"spectral pensky-zhang" doc:"Cluster what nodes send and receive, or only what they send. Default: both."`
	Bin           float64            `key:"bin" in:"(0, inf)" for:"pensky-zhang" doc:"The length of a bin. Default: 1."`

	// New starts an estimator of method "custom". It is nil until [Study.Add] gives it.
	New Factory
}

// Factory starts an estimator of the caller's own. It is called once for each
// run, from several goroutines at a time.
type Factory func(estimators.Problem) (estimators.Online, error)

// Communities is the number of communities to fit, or [Auto].
type Communities int

// Auto asks an estimator to choose K.
const Auto Communities = -1

// takes reports whether the estimator's method has a use for a field.
func (e *Estimator) takes(field reflect.StructField) bool {
	methods := field.Tag.Get("for")
	return methods == "" || slices.Contains(strings.Fields(methods), e.Method)
}

var modelField, _ = reflect.TypeFor[Estimator]().FieldByName("Model")

// Spec returns the model that the estimator fits in a cell. K is 0 if it is to
// be chosen. For a method that fits no model, only K is set.
func (e *Estimator) Spec(c *Cell) model.Spec {
	spec := model.Spec{Kind: model.DCHawkes, Steps: 1}
	if c.Simulation != nil {
		spec = c.Simulation.Truth.Spec
	}
	if spec.K = max(0, cmp.Or(int(e.K), c.K)); !e.takes(modelField) && e.Method != "oracle" {
		return model.Spec{K: spec.K}
	}
	if spec.Kind = cmp.Or(e.Model, spec.Kind); !spec.Kind.Cycles() {
		spec.Steps = 1
	}
	spec.Steps, spec.StepLength = cmp.Or(e.Steps, spec.Steps), cmp.Or(e.StepLength, spec.StepLength)
	if spec.Steps == 1 {
		spec.StepLength = 0
	}
	return spec
}

// complete checks the keys against the method, and fills in the defaults that
// hold in every cell, so that writing one out changes nothing.
func (e Estimator) complete(src *source, path string) (Estimator, error) {
	v := reflect.ValueOf(e)
	for key, field := range fields(v.Type()) {
		if !e.takes(field) && !v.FieldByIndex(field.Index).IsZero() {
			return e, src.at(join(path, key), "%s does not apply to %s, only to %s", key, e.Method, strings.ReplaceAll(field.Tag.Get("for"), " ", ", "))
		}
	}
	e.Label = cmp.Or(e.Label, e.Method)
	switch e.Method {
	case "online":
		e.Init, e.Evidence = cmp.Or(e.Init, "warmup"), cmp.Or(e.Evidence, "both")
		e.Alpha, e.GradientSteps = cmp.Or(e.Alpha, 0.5), cmp.Or(e.GradientSteps, 1)
	case "incremental":
		if e.Switches == "off" {
			e.Switches = ""
		}
	case "batch":
		e.MaxIterations = cmp.Or(e.MaxIterations, 500)
	case "spectral":
		e.Sides = cmp.Or(e.Sides, "both")
	case "pensky-zhang":
		e.Sides, e.Bin = cmp.Or(e.Sides, "both"), cmp.Or(e.Bin, 1)
	}
	switch {
	case e.K == Auto && !slices.Contains([]string{"incremental", "batch", "custom"}, e.Method):
		return e, src.at(join(path, "K"), "%s cannot choose K: give it, or use incremental or batch", e.Method)
	case e.Init == "random" && e.WarmupWindows+e.WarmupNodes > 0:
		return e, src.at(join(path, "init"), "a random start has no warm-up, so warmup_windows and warmup_nodes do not apply")
	}
	return e, nil
}

// check reports why the estimator cannot run in a cell.
func (e *Estimator) check(c *Cell, src *source, path string) error {
	spec, sim := e.Spec(c), c.Simulation
	trivial := slices.Contains([]string{"zero", "common-rate", "own-rate"}, e.Method)
	switch {
	case e.Method == "oracle" && sim == nil:
		return src.at(path, "oracle needs the truth, so it cannot run on data")
	case trivial && (sim != nil || c.Data.TrainShare == 0 && c.Data.TestFrom == ""):
		return src.at(path, "%s only forecasts, so it needs data with train_share or test_from", e.Method)
	case e.Method == "online" && spec.Kind == model.DCHawkes:
		return src.at(join(path, "model"), "online cannot fit dc-hawkes: give it another model, or use incremental or batch")
	case e.Evidence == "sender" && (sim != nil && sim.Undirected || sim == nil && c.Data.Undirected):
		return src.at(join(path, "evidence"), "an undirected network has no senders, so evidence must be both")
	case sim != nil && spec.K > sim.Nodes:
		return src.at(join(path, "K"), "K must be at most n = %d, got %d", sim.Nodes, spec.K)
	case sim != nil && e.Bin > 0 && sim.End/e.Bin > events.MaxWindows:
		return src.at(join(path, "bin"), "T / bin must be at most %d, got %.3g", events.MaxWindows, sim.End/e.Bin)
	case spec.Kind == "":
		return nil
	case sim == nil && e.Steps == 0 && (spec.Kind == model.InhomPoisson || spec.Kind == model.InhomHawkes):
		return src.at(path, "on data, %s needs steps and step_length", spec.Kind)
	case spec.Steps > 1 && spec.Kind.Cycles() && spec.StepLength == 0:
		return src.at(join(path, "steps"), "%d steps need step_length", spec.Steps)
	case e.StepLength > 0 && spec.Steps == 1 && e.Steps == 0:
		return src.at(join(path, "step_length"), "step_length needs steps, since %s has one step here", spec.Kind)
	}
	if err := spec.Check(); err != nil {
		return src.at(join(path, "steps"), "%v", err)
	}
	return nil
}
