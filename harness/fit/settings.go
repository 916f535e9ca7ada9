package fit

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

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
	// Spec is the model. An empty Kind means dc-hawkes, K = 0 chooses K, and Steps = 0 means 1.
	Spec model.Spec
	// Method is one of [Methods]; empty means "batch".
	Method string
	// Window is dT, for the methods that read window by window. 0 means a
	// round length that gives about 200 windows.
	Window float64
	// TestFrom holds out the events from this time on, spelled as for [events.Clock.Parse].
	TestFrom string
	Seed     uint64
	// Workers is how many cores batch may use; 0 means all.
	Workers int
	// Out, if set, is the folder for the tables and the report.
	Out string
	// Force lets the files in Out replace ones that this command did not write.
	Force bool
	// Note, if set, is told what was read and what to beware of, as it becomes known.
	Note func(string)
}

// The methods.
const (
	batch       = "batch"
	incremental = "incremental"
	online      = "online"
	spectral    = "spectral"
	penskyZhang = "pensky-zhang"
)

// Methods lists the ways to fit a file.
func Methods() []string { return []string{batch, incremental, online, spectral, penskyZhang} }

// onlyClusters reports whether the method gives communities and no rates.
func (s *Settings) onlyClusters() bool { return s.Method == spectral || s.Method == penskyZhang }

// allPairs reports whether every pair of nodes can have events.
func (s *Settings) allPairs() bool { return s.Spec.Kind == model.DCHawkes && !s.onlyClusters() }

func (s *Settings) readsWindows() bool { return s.Method != batch && s.Method != spectral }

// resolve fills in the defaults that do not depend on the events, and checks the settings.
func (s *Settings) resolve() error {
	const paperModels = "poisson, inhom-poisson, hawkes or inhom-hawkes"
	s.Method = cmp.Or(s.Method, batch)
	fixed := s.Method == online || s.onlyClusters()
	switch {
	case !slices.Contains(Methods(), s.Method):
		return usage.Errorf("--method must be one of %s, got %q", strings.Join(Methods(), ", "), s.Method)
	case s.Method == online && (s.Spec.Kind == "" || s.Spec.Kind == model.DCHawkes):
		return usage.Errorf("online needs a given -k and one of the paper's models: choose --model %s, or use --method incremental for dc-hawkes", paperModels)
	case fixed && s.Spec.Kind == model.DCHawkes:
		return usage.Errorf("%s only clusters and cannot fit dc-hawkes: leave --model out, or use --method batch", s.Method)
	case fixed && s.Spec.K == 0:
		return usage.Errorf("%s cannot choose the number of communities: give it, as in -k 2, or use --method batch or incremental", s.Method)
	case s.onlyClusters() && s.TestFrom != "":
		return usage.Errorf("%s fits no rates, so it has no held-out likelihood: leave --test-from out, or use --method batch", s.Method)
	case s.Workers < 0:
		return usage.Errorf("--workers must be at least 1, got %d", s.Workers)
	}
	s.Workers = cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	return fitted.Resolve(&s.Spec, s.Window)
}

// suit fills in the window, and checks the settings against the events to be fitted.
func (s *Settings) suit(path string, log *events.Log) error {
	if s.Window == 0 {
		s.Window = roundLength(log.End / 200)
	}
	var cause string
	switch spec := s.Spec; {
	case spec.K > log.Network.Nodes:
		cause = fmt.Sprintf("-k must be at most the number of nodes, %d, got %d", log.Network.Nodes, spec.K)
	case s.readsWindows() && log.End/s.Window > events.MaxWindows:
		cause = fmt.Sprintf("--window %g cuts a span of %g into more than %d windows: give a longer one, or --time-unit", s.Window, log.End, events.MaxWindows)
	case spec.Steps > 1 && log.End/spec.StepLength > events.MaxWindows:
		cause = fmt.Sprintf("--step-length %g cuts a span of %g into more than %d steps: give a longer one, or --time-unit", spec.StepLength, log.End, events.MaxWindows)
	case spec.Steps > 1 && float64(spec.Steps-1)*spec.StepLength >= log.End:
		cause = fmt.Sprintf("the events span %g, so they never reach the last of %d steps of length %g: give fewer or shorter steps", log.End, spec.Steps, spec.StepLength)
	default:
		return s.checkMemory(path, log)
	}
	return &events.InputError{File: path, Cause: cause}
}

// checkMemory refuses a fit that would run out of memory.
func (s *Settings) checkMemory(path string, log *events.Log) error {
	// Standard errors and residuals take this much for each event and pair, after the fit has freed its own.
	const assessEvent, assessPair = 32, 120
	m, err := method.Named(s.Method)
	if err != nil {
		return err
	}
	size := method.Size{
		Spec: s.Spec, Nodes: float64(log.Network.Nodes), Pairs: float64(log.Network.Pairs()),
		Events: float64(len(log.Times)), End: log.End, Windows: log.End / s.Window,
	}
	bytes := method.EventBytes*size.Events + max(m.Cost(size).Bytes, assessEvent*size.Events+assessPair*size.Pairs)
	work := fmt.Sprintf("fitting %s events on %s pairs", humanize.Comma(int64(size.Events)), humanize.Comma(int64(size.Pairs)))
	if err := resources.Memory().Check(work, int64(bytes)); err != nil {
		return &events.InputError{File: path, Cause: fmt.Sprintf("%v; fit a shorter period with --start and --end, or use netpp stream, which keeps no events", err)}
	}
	return nil
}

// roundLength returns the nearest of 1, 2 and 5 times a power of ten, on a log scale.
func roundLength(x float64) float64 {
	power := int(math.Floor(math.Log10(x)))
	digit := 10.0
	for _, bound := range [][2]float64{{5, 50}, {2, 10}, {1, 2}} {
		if x/math.Pow10(power) < math.Sqrt(bound[1]) {
			digit = bound[0]
		}
	}
	if power < 0 {
		return digit / math.Pow10(-power)
	}
	return digit * math.Pow10(power)
}
