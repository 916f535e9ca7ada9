// Package format1 reads what only format 1 of incremental's saved state has:
// a field for the tracker of each family. Its other fields are those of today's state.
package format1

import (
	"bytes"
	"encoding/gob"

	"github.com/netpp/netpp/estimators/internal/dc"
	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/hawkes"
	"github.com/netpp/netpp/estimators/internal/poisson"
)

// Tracker returns the tracker in a saved state, or nil if that still holds its events.
func Tracker(data []byte) (driver.Tracker, error) {
	var saved struct {
		State struct {
			Counts *poisson.Tracker
			Hawkes *hawkes.Tracker
			DC     *dc.Tracker
		}
	}
	err := gob.NewDecoder(bytes.NewReader(data)).Decode(&saved)
	switch state := saved.State; {
	case state.Counts != nil:
		return state.Counts, err
	case state.Hawkes != nil:
		return state.Hawkes, err
	case state.DC != nil:
		return state.DC, err
	}
	return nil, err
}
