package configs

import (
	"cmp"
	"errors"
	"reflect"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

// Estimator is one of a study's estimators. A zero field does not apply to its
// method, or takes its default from the cell.
type Estimator struct {
	Method string `key:"method" need:"yes" of:"method" single:"yes" doc:"What to run."`
	// Label names the estimator in its study. Those that one list of values makes share it.
	Label      string `key:"label" of:"name" single:"yes" doc:"The estimator column of the results. Default: the method."`
	Replicates int    `key:"replicates" in:"[1, 10000000]" single:"yes" doc:"The most replicates for this estimator."`

	Model      model.Kind  `key:"model" of:"fitted model" doc:"The model to fit, or auto. Default: the true one, or dc-hawkes on data."`
	K          Communities `key:"K" in:"[1, 64]" doc:"Communities to fit on each side, or auto. Default: the cell's."`
	Steps      int         `key:"steps" in:"[1, 1000]" doc:"Steps in the baseline's cycle. Default: the truth's."`
	StepLength float64     `key:"step_length" in:"(0, inf)" doc:"The length of a step. Default: the truth's."`

	// Settings is the method with its own keys.
	Settings method.Method

	// These are copies of the fields of Settings that have the same names.
	Init, Evidence, Sides                                    string
	Alpha, Bin                                               float64
	GradientSteps, WarmupWindows, WarmupNodes, MaxIterations int
	Switches                                                 estimators.Monitor

	// New starts an estimator of method "custom". It is nil until [Study.Add] gives it.
	New Factory

	// ID is the label with the values of the swept keys, which Axes also holds.
	// It stays the same as the study grows.
	ID   string
	Axes results.Axes

	// axes are the swept keys as written, and once expanded the keys that are expressions.
	axes    grid
	path    string // in the study
	variant *variant
}

// Factory starts an estimator of the caller's own. It is called once for each
// run, from several goroutines at a time.
type Factory func(estimators.Problem) (estimators.Online, error)

// Communities is the number of communities to fit, or [Auto].
type Communities int

// Auto asks an estimator to choose K.
const Auto Communities = -1

// describe also serves an estimator that a caller has built without Settings.
func (e *Estimator) describe() method.Info {
	if e.Settings != nil {
		return e.Settings.Describe()
	}
	if m, err := method.Named(e.Method); err == nil {
		return m.Describe()
	}
	return method.Info{}
}

// Spec returns the model that the estimator fits in a cell. K is 0 if it is to
// be chosen. For a method that fits no model, only K is set.
func (e *Estimator) Spec(c *Cell) model.Spec {
	e = e.In(c)
	spec := model.Spec{Kind: model.Default, Steps: 1}
	if c.Simulation != nil {
		spec = c.Simulation.Truth.Spec
	}
	spec.K = max(0, cmp.Or(int(e.K), c.K))
	info := e.describe()
	if sim := c.Simulation; e.K == 0 && info.ChoosesK && sim != nil && sim.Receivers > 0 && sim.Truth.K != 2*c.K {
		spec.K = 0 // no one K suits both sides
	}
	if !info.Fits && !info.NeedsTruth {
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

// checkKeys refuses the keys of the model where the method has no use for them.
func (e *Estimator) checkKeys(src *source) error {
	info := e.describe()
	for _, key := range []string{"model", "K", "steps", "step_length"} {
		if applies := info.Fits || key == "K" && info.Clusters; !applies && e.variant.settings[key] != unset {
			return src.at(join(e.path, key), "%s does not apply to %s, which %s", key, e.Method, info.Summary)
		}
	}
	return nil
}

// complete brings Settings and the fields that mirror it into step.
func (e *Estimator) complete() {
	if custom, is := e.Settings.(*method.Custom); is {
		custom.New = e.New
	}
	own, settings := reflect.ValueOf(e).Elem(), reflect.ValueOf(e.Settings).Elem()
	for _, field := range reflect.VisibleFields(settings.Type()) {
		if copied := own.FieldByName(field.Name); copied.CanSet() && copied.Type() == field.Type {
			copied.Set(settings.FieldByIndex(field.Index))
		}
	}
}

// check reports why the estimator cannot run in a cell.
func (e *Estimator) check(c *Cell, src *source) error {
	spec, sim, info, path := e.Spec(c), c.Simulation, e.describe(), e.path
	problem := method.Problem{Problem: estimators.Problem{Spec: spec}}
	if sim != nil {
		problem.Network, problem.Schedule = &events.Network{Undirected: sim.Undirected, Bipartite: sim.Receivers > 0}, events.Schedule{End: sim.End, Length: c.DT}
	} else {
		problem.Network = &events.Network{Undirected: c.Data.Undirected, Bipartite: c.Data.Bipartite}
	}
	if fault, is := errors.AsType[*method.KeyError](method.Check(e.Settings, problem)); is {
		return src.at(join(path, fault.Key), "%s", fault.Cause)
	}
	switch parts := spec.Kind.Parts(); {
	case info.NeedsTruth && sim == nil:
		return src.at(path, "%s needs the truth, so it cannot run on data", e.Method)
	case info.NeedsTestPeriod && (sim != nil || c.Data.TrainShare == 0 && c.Data.TestFrom == ""):
		return src.at(path, "%s only forecasts, so it needs data with train_share or test_from", e.Method)
	case sim != nil && spec.K > sim.Nodes:
		return src.at(join(path, "K"), "K must be at most n = %d, got %d", sim.Nodes, spec.K)
	case sim != nil && sim.Receivers > 0 && spec.K > min(sim.Receivers, sim.Nodes-sim.Receivers):
		return src.at(join(path, "K"), "K must be at most the %d nodes of the smaller side, got %d", min(sim.Receivers, sim.Nodes-sim.Receivers), spec.K)
	case problem.Network.Bipartite && 2*spec.K > model.MaxK && info.Fits:
		return src.at(join(path, "K"), "K is for each side of a two-sided network, so it must be at most %d, got %d", model.MaxK/2, spec.K)
	case spec.Kind == "":
		return nil
	case sim == nil && e.Steps == 0 && needsSteps(parts):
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
