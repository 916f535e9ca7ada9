package live

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/usage"
)

const (
	// pendingBytes is the memory of an event in the open window. It is held with
	// its names, and is copied as the window grows and when it is saved.
	pendingBytes = 320
	// checkEvery is the number of events after which an open window's memory is checked again.
	checkEvery = 1 << 12
)

// checkMemory refuses to go on while there is still room to save the stream.
func (s *Stream) checkMemory() error {
	net, pending := s.index.Network, int64(len(s.at.Pending))
	state := s.method.Cost(method.Size{Spec: s.settings.Spec, Nodes: float64(net.Nodes), Pairs: float64(net.Pairs())})
	bytes := int64(state.Bytes) + pendingBytes*pending
	if bytes <= s.memory.Bytes {
		return nil
	}
	work := fmt.Sprintf("a stream of %s pairs with %s events in its open window", humanize.Comma(int64(net.Pairs())), humanize.Comma(pending))
	return usage.Errorf("%v; give it more memory or, if the events are the cause, a shorter --window", s.memory.Check(work, bytes))
}
