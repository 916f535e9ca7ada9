package live

import (
	"cmp"
	"maps"
	"slices"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// Settings control a [Stream]. The zero value fits dc-hawkes in windows of 1 and chooses K.
type Settings struct {
	// Spec is the model. An empty Kind means dc-hawkes, [model.Auto] chooses it, K = 0 chooses K, and Steps = 0 means 1.
	Spec model.Spec
	// Window is dT; 0 means 1.
	Window     float64
	Undirected bool
	// Bipartite keeps senders and receivers apart, even where they have the same name.
	Bipartite bool
	// Pairs, if not empty, lists the pairs that can have events. For dc-hawkes,
	// where all can, it only names nodes.
	Pairs [][2]string
	// Switches is the rule that watches for nodes that change community. The empty one watches nothing.
	Switches estimators.Monitor
	// MethodSettings are the other settings of incremental, by their keys in a study.
	MethodSettings map[string]string
	Seed           uint64
}

// methodName is the one method that needs no end time.
const methodName = "incremental"

// resolve fills in the defaults, checks the settings and returns their method.
func (s *Settings) resolve() (method.Online, error) {
	if err := fitted.Resolve(&s.Spec, s.Window); err != nil {
		return nil, err
	}
	if !slices.Contains([]estimators.Monitor{"", "off", estimators.CUSUM, estimators.EvidenceGap}, s.Switches) {
		return nil, usage.Errorf("--switches must be %s, %s or off, got %q", estimators.CUSUM, estimators.EvidenceGap, s.Switches)
	}
	if s.Bipartite && s.Undirected {
		return nil, usage.Errorf("--bipartite tells senders from receivers, so it cannot go with --undirected")
	}
	given := s.MethodSettings
	s.Window, s.MethodSettings = cmp.Or(s.Window, 1), map[string]string{"switches": cmp.Or(string(s.Switches), "off")}
	maps.Copy(s.MethodSettings, given)
	m, err := method.New(methodName, s.MethodSettings)
	if err != nil {
		return nil, fitted.FlagError(err)
	}
	return m.(method.Online), nil
}
