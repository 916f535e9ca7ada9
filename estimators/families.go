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
