package estimators

import (
	"github.com/netpp/netpp/estimators/internal/dc"
	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/hawkes"
	"github.com/netpp/netpp/estimators/internal/poisson"
	"github.com/netpp/netpp/model"
)

// families says which family fits each model.
var families = map[model.Kind]driver.Family{
	model.Poisson:      poisson.Family{},
	model.InhomPoisson: poisson.Family{},
	model.Hawkes:       hawkes.Family{},
	model.InhomHawkes:  hawkes.Family{},
	model.DCHawkes:     dc.Family{},
	model.NodeHawkes:   dc.Family{},
}

// options returns the models that a spec may stand for, the default first.
func options(spec model.Spec) (all []driver.Option) {
	kinds := []model.Kind{spec.Kind}
	if spec.Kind == model.Auto {
		if kinds = []model.Kind{model.Default, model.Poisson, model.Hawkes}; spec.Steps > 1 {
			kinds = []model.Kind{model.Default, model.InhomPoisson, model.InhomHawkes}
		}
	}
	for _, kind := range kinds {
		spec.Kind = kind
		all = append(all, driver.Option{Spec: spec, Family: families[kind]})
	}
	return all
}
