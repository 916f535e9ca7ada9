package live

import (
	"encoding/json"
	"errors"
	"io"
	"syscall"
)

// printer writes lines of JSON in order. Neither an output that has failed nor
// one that nobody reads keeps the stream from being saved.
type printer struct {
	output io.Writer
	hurry  <-chan struct{} // once it is closed, print does not wait for the write
	failed func()          // is called if a write fails

	written chan struct{} // closed when the latest line has been written
	err     error         // of the first write that failed
}

func (p *printer) print(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	previous, written := p.written, make(chan struct{})
	p.written = written
	go func() {
		defer close(written)
		if previous != nil {
			<-previous
		}
		if p.err != nil {
			return
		}
		if _, p.err = p.output.Write(append(text, '\n')); p.err != nil {
			p.failed()
		}
	}()
	select {
	case <-written:
	case <-p.hurry:
	}
	return nil
}

// wait returns when all lines have been written. A reader that has had enough, as head has, is no fault.
func (p *printer) wait() error {
	if p.written != nil {
		<-p.written
	}
	if errors.Is(p.err, syscall.EPIPE) {
		return nil
	}
	return p.err
}
