package driver

import (
	"github.com/netpp/netpp/estimators/internal/dc"
	"github.com/netpp/netpp/estimators/internal/hawkes"
	"github.com/netpp/netpp/estimators/internal/poisson"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// ForLog returns the model's side of a planned fit to a whole log.
func ForLog(log *events.Log, spec model.Spec, plan Plan) Model {
	switch {
	case spec.Kind == model.DCHawkes:
		return dc.NewBatch(log, spec, plan.Start, plan.Workers)
	case spec.Kind.Excites():
		return hawkes.NewBatch(log, spec, plan.Start, plan.Effort != Never, plan.Workers)
	}
	return poisson.Count(log, spec, plan.Workers)
}
