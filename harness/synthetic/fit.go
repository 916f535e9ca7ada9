package synthetic

import (
	"cmp"
	"fmt"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/internal/saved"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/simulate"
)

// IsFit reports whether a path is the folder of a fit, and so suits [Settings.Fit].
func IsFit(path string) bool { return saved.IsFolder(path) }

// fromFit returns the simulation that draws from a saved fit, and the names of its nodes.
func (s Settings) fromFit() (sim simulate.Settings, names []string, err error) {
	if s.Study != "" || s.Cell != nil || s.Nodes != 0 || s.K != 0 || s.Rho != 0 || s.Preset != "" || s.Model != "" ||
		s.Bipartite || s.Receivers != 0 || s.ReceiverK != 0 || s.Replicate != 0 {
		return sim, nil, usage.Errorf("a fit sets the model, the nodes and the pairs: leave those flags out, and use --seed for other data")
	}
	fit, err := saved.Read(s.Fit)
	if err != nil {
		return sim, nil, err
	}
	settings := fit.Simulation
	if s.Continue {
		settings = fit.Continuation
	}
	if sim, err = settings(s.End); err != nil {
		return sim, nil, err
	}
	if expected := sim.Events(); expected > configs.MaxEvents {
		return sim, nil, usage.Errorf("a data set can have at most %d events, but -T gives about %s", int64(configs.MaxEvents), usage.Count(expected))
	}
	if caution := fit.Caution(sim); caution != "" && !s.Continue {
		fit.Notes = append(fit.Notes, caution)
	}
	for _, note := range fit.Notes {
		if s.Log != nil {
			fmt.Fprintln(s.Log, "note:", note)
		}
	}
	sim.Seed = *cmp.Or(s.Seed, new(uint64(1)))
	return sim, fit.Names, nil
}
