package method

import "github.com/netpp/netpp/estimators"

type incremental struct {
	Switches  estimators.Monitor   `key:"switches" choices:"cusum gap off" zero:"off" doc:"The rule that watches for nodes that change community."`
	Inference estimators.Inference `key:"inference" choices:"auto mean-field" zero:"auto" doc:"auto passes messages where mean-field EM is in doubt."`
}

func (m *incremental) Describe() Info {
	return Info{Name: "incremental", Summary: "reads each event once, and can revise its early conclusions",
		Clusters: true, ChoosesK: true, Fits: true, Maximizes: true, Monitors: m.Switches != ""}
}

func (*incremental) Cost(s Size) Cost {
	search := s.search()
	return Cost{2*search.Nanoseconds + s.Events*s.ByModel(10, 50, 500) + 5*s.Windows*s.Nodes, search.Bytes}
}

func (m *incremental) Start(p Problem) (estimators.Online, error) {
	fit, err := estimators.NewIncremental(p.Problem, estimators.IncrementalSettings{Switches: m.Switches, Inference: m.Inference})
	if err != nil {
		return nil, err
	}
	fit.SetWorkers(p.Workers)
	return fit, nil
}
