package fit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// Settings control [File]. The zero value fits dc-hawkes by batch and chooses K.
type Settings struct {
	Read events.ReadSettings
	// Spec is the model. An empty Kind means dc-hawkes, [model.Auto] chooses it, K = 0 chooses K, and Steps = 0 means 1.
	Spec model.Spec
	// Method is one of [Methods]; empty means "batch".
	Method string
	// MethodSettings are the method's own, by their keys in a study, such as "alpha".
	MethodSettings map[string]string
	// Window is dT, for the methods that read window by window. 0 means a
	// round length that gives about 200 windows.
	Window float64
	// TestFrom holds out the events from this time on, spelled as for [events.Clock.Parse].
	TestFrom string
	Seed     uint64
	// Workers is how many cores batch or incremental may use; 0 means all.
	Workers int
	// Labels, if set, is a file of node and label rows to compare the communities with.
	Labels string
	// Out, if set, is the folder for the tables and the report.
	Out string
	// Force lets the files in Out replace ones that this command did not write.
	Force bool
	// Note, if set, is told what was read and what to beware of, as it becomes known.
	Note func(string)
}

// Methods lists the ways to fit a file.
func Methods() (names []string) {
	for _, m := range method.All() {
		if info := m.Describe(); !info.StudyOnly {
			names = append(names, info.Name)
		}
	}
	return names
}

// binKey is the setting of a method that cuts time into bins. It defaults to the window.
const binKey = "bin"

// plan is settings that have been checked, with their method.
type plan struct {
	Settings
	method method.Method
	info   method.Info
}

// newPlan fills in the defaults that do not depend on the events, and checks the settings.
func newPlan(s Settings) (p *plan, err error) {
	s.Method = cmp.Or(s.Method, "batch")
	if !slices.Contains(Methods(), s.Method) {
		return nil, usage.Errorf("--method must be one of %s, got %q", strings.Join(Methods(), ", "), s.Method)
	}
	p = &plan{Settings: s}
	if p.method, err = method.New(s.Method, s.MethodSettings); err != nil {
		return nil, fitted.FlagError(err)
	}
	p.info, p.Workers = p.method.Describe(), cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	switch {
	case !p.info.Fits && s.Spec.Kind != model.Auto && s.Spec.Kind.Parts().AllPairs:
		return nil, usage.Errorf("%s only clusters and cannot fit %s: leave --model out, or use --method batch", s.Method, s.Spec.Kind)
	case !p.info.Fits && s.TestFrom != "":
		return nil, usage.Errorf("%s fits no rates, so it has no held-out likelihood: leave --test-from out, or use --method batch", s.Method)
	case s.Workers < 0:
		return nil, usage.Errorf("--workers must be at least 1, got %d", s.Workers)
	}
	if err := fitted.Resolve(&p.Spec, s.Window); err != nil {
		return nil, err
	}
	return p, p.checkMethod(&events.Log{Network: &events.Network{Undirected: s.Read.Undirected, Bipartite: s.Read.Bipartite}})
}

// allPairs reports whether every pair of nodes can have events.
func (p *plan) allPairs() bool { return p.info.Fits && p.Spec.Kind.Parts().AllPairs }

// windowIsBin reports whether the method has bins, and the window is to give their length.
func (p *plan) windowIsBin() bool {
	return method.Misplaced(p.Method, binKey) == nil && p.MethodSettings[binKey] == ""
}

func (p *plan) usesWindow() bool {
	_, online := p.method.(method.Online)
	return online || p.windowIsBin()
}

func (p *plan) problem(log *events.Log) method.Problem {
	return method.Problem{
		Problem:  estimators.Problem{Network: log.Network, Spec: p.Spec, Seed: p.Seed},
		Schedule: events.Schedule{End: log.End, Length: p.Window}, Workers: p.Workers,
	}
}

// checkMethod words the method's objections with the flags that meet them.
func (p *plan) checkMethod(log *events.Log) error {
	err := method.Check(p.method, p.problem(log))
	switch fault, _ := errors.AsType[*method.KeyError](err); {
	case fault == nil || len(p.MethodSettings) > 0: // the method's own words say which setting is the cause
	case fault.Key == "K":
		return usage.Errorf("%s cannot choose the number of communities: give it, as in -k 2, or use --method batch or incremental", p.Method)
	case fault.Key == "model":
		return usage.Errorf("%s fits only the paper's models: choose --model poisson, inhom-poisson, hawkes or inhom-hawkes, or use --method incremental", p.Method)
	}
	return fitted.FlagError(err)
}

// adapt fills in the window, and checks the settings against the events to be fitted.
func (p *plan) adapt(path string, log *events.Log) (err error) {
	const defaultWindows = 200
	if p.Window = cmp.Or(p.Window, roundLength(log.End/defaultWindows)); p.windowIsBin() {
		settings := map[string]string{binKey: fitted.Number(p.Window)}
		maps.Copy(settings, p.MethodSettings)
		if p.method, err = method.New(p.Method, settings); err != nil {
			return err
		}
	}
	var cause string
	switch spec := p.Spec; {
	case spec.K > log.Network.Nodes:
		cause = fmt.Sprintf("-k must be at most the number of nodes, %d, got %d", log.Network.Nodes, spec.K)
	case p.usesWindow() && log.End/p.Window > events.MaxWindows:
		cause = fmt.Sprintf("--window %g cuts a span of %g into more than %d windows: give a longer one, or --time-unit", p.Window, log.End, events.MaxWindows)
	case spec.Steps > 1 && log.End/spec.StepLength > events.MaxWindows:
		cause = fmt.Sprintf("--step-length %g cuts a span of %g into more than %d steps: give a longer one, or --time-unit. A stray time can also stretch the span: see --start and --end",
			spec.StepLength, log.End, events.MaxWindows)
	case spec.Steps > 1 && float64(spec.Steps-1)*spec.StepLength >= log.End:
		cause = fmt.Sprintf("the events span %g, so they never reach the last of %d steps of length %g: give fewer or shorter steps", log.End, spec.Steps, spec.StepLength)
	default:
		return cmp.Or(p.checkMethod(log), p.checkMemory(path, log))
	}
	return &events.InputError{File: path, Cause: cause}
}

// checkMemory refuses a fit that would run out of memory.
func (p *plan) checkMemory(path string, log *events.Log) error {
	// Standard errors and residuals take this much for each event and pair, after the fit has freed its own.
	const assessEvent, assessPair = 32, 120
	size := method.Size{
		Spec: p.Spec, Nodes: float64(log.Network.Nodes), Pairs: float64(log.Network.Pairs()),
		Events: float64(len(log.Times)), End: log.End, Windows: log.End / p.Window,
	}
	bytes := method.EventBytes*size.Events + max(p.method.Cost(size).Bytes, assessEvent*size.Events+assessPair*size.Pairs)
	work := fmt.Sprintf("fitting %s events on %s pairs", humanize.Comma(int64(size.Events)), humanize.Comma(int64(size.Pairs)))
	if err := resources.Memory().Check(work, int64(bytes)); err != nil {
		return &events.InputError{File: path, Cause: fmt.Sprintf("%v; fit a shorter period with --start and --end, or use netpp stream, which keeps no events", err)}
	}
	return nil
}

// roundLength returns the nearest of 1, 2 and 5 times a power of ten, on a log scale.
func roundLength(x float64) float64 {
	power, digits := int(math.Floor(math.Log10(x))), []float64{1, 2, 5, 10}
	for len(digits) > 1 && x/math.Pow10(power) >= math.Sqrt(digits[0]*digits[1]) {
		digits = digits[1:]
	}
	return digits[0] * math.Pow10(max(power, 0)) / math.Pow10(max(-power, 0)) // a product with 0.1 would not be round
}
