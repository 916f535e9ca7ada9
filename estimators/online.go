package estimators

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/netpp/netpp/estimators/internal/online"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// OnlineSettings control [NewOnline]. Only Schedule must be given.
type OnlineSettings struct {
	// Schedule is the stream's windows, which set the length of the warm-up.
	// It is not used with RandomStart or WarmupWindows.
	Schedule events.Schedule
	// Authors follows the authors' code where it departs from their paper. That
	// code credits senders alone, takes one gradient step, and starts a Hawkes
	// model at random.
	Authors bool
	// RandomStart draws the parameters from (0, 1) in place of the warm-up.
	RandomStart bool
	// SenderOnly credits a pair's evidence to its sender alone.
	SenderOnly bool
	// Alpha is the exponent of the learning rate; 0 means 0.5.
	Alpha float64
	// GradientSteps is the number of steps in each window; 0 means 1.
	GradientSteps int
	// WarmupWindows is n0 and WarmupNodes is m0; 0 means the default.
	WarmupWindows, WarmupNodes int
}

// WarmupWindows returns the default n0 for M windows: ⌈4·ln M⌉, at least one
// full cycle of steps, and at most M/2.
func WarmupWindows(schedule events.Schedule, spec model.Spec) int {
	count := schedule.Count()
	windows := int(math.Ceil(4 * math.Log(float64(count))))
	if spec.Steps > 1 {
		windows = max(windows, events.Schedule{End: float64(spec.Steps) * spec.StepLength, Length: schedule.Length}.Count())
	}
	return min(windows, count/2)
}

// NewOnline starts the paper's estimator. It fits the paper's four models,
// cannot choose K, and its network must not change.
//
// It keeps the events of the warm-up, and until that ends its estimate has one
// rate for all pairs and tells no nodes apart. A last window ends the warm-up early.
func NewOnline(p Problem, s OnlineSettings) (Online, error) {
	if err := p.checkFixed("online"); err != nil {
		return nil, err
	}
	if err := s.check(p); err != nil {
		return nil, err
	}
	settings := online.Settings{
		Authors: s.Authors, SenderOnly: s.SenderOnly, Alpha: cmp.Or(s.Alpha, 0.5), GradientSteps: cmp.Or(s.GradientSteps, 1),
	}
	if !s.RandomStart {
		if settings.WarmupWindows = s.WarmupWindows; s.WarmupWindows == 0 {
			settings.WarmupWindows = max(WarmupWindows(s.Schedule, p.Spec), 1)
		}
		settings.WarmupNodes = min(cmp.Or(s.WarmupNodes, p.Network.Nodes/2), p.Network.Nodes)
	}
	return online.New(p.Network, p.Spec, settings, newRandom(p.Seed)), nil
}

func (s OnlineSettings) check(p Problem) error {
	switch {
	case p.Spec.Kind.Parts().AllPairs:
		return fmt.Errorf("online cannot fit %s: use incremental or batch", p.Spec.Kind)
	case p.Network.Bipartite:
		return errors.New("online cannot keep the two sides of a network apart: use incremental or batch")
	case s.SenderOnly && p.Network.Undirected:
		return errors.New("an undirected network has no senders, so its evidence must come from both ends")
	case !(s.Alpha >= 0) || math.IsInf(s.Alpha, 0):
		return fmt.Errorf("alpha must be above 0, got %g", s.Alpha)
	case s.GradientSteps < 0:
		return fmt.Errorf("the number of gradient steps must be at least 1, got %d", s.GradientSteps)
	case s.WarmupWindows < 0 || s.WarmupNodes < 0:
		return fmt.Errorf("the warm-up cannot have %d windows and %d nodes", s.WarmupWindows, s.WarmupNodes)
	case !s.RandomStart && s.WarmupWindows == 0 && (!(s.Schedule.Length > 0 && s.Schedule.End >= 0) || math.IsInf(s.Schedule.End, 0)):
		return fmt.Errorf("the warm-up needs its number of windows, or a schedule with a finite end and a window length above 0, got %g and %g",
			s.Schedule.End, s.Schedule.Length)
	case s.Authors && s.GradientSteps > 1:
		return fmt.Errorf("the authors' variant takes one gradient step, got %d", s.GradientSteps)
	case s.Authors:
		return checkAuthors(p)
	}
	return nil
}
