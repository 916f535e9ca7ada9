package saved

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/model"
)

// The file is one line with the format's version, and then a gob of a state, compressed by gzip, which adds a checksum.
const (
	header  = "netpp fit, format %d\n"
	version = 1
	// leastLevel is the level below which a pair's past is dropped. The rest are kept in single precision.
	leastLevel = 1e-9
)

// state is format 1. It names no type of another package, since gob drops a
// renamed field without a word. A change of it needs a new version and a new fixture.
type state struct {
	Model                             string
	K, SenderK, Steps                 int
	StepLength, Decay, Density        float64
	Proportions, Baseline, Excitation []float64
	Out, In, Membership               []float64
	Decays                            []float64
	Terms                             []string
	Weights                           []float64 // by rung and then by term

	Names              []string
	Senders, Receivers []int32
	Undirected         bool
	Receiving          []bool // empty unless the network is two-sided

	End    float64
	Events int64
	Levels [][]float32
}

// Write writes the content of [File]. The estimate must have rates.
func (f *Fit) Write(w io.Writer) error {
	e, net := f.Estimate, f.Network
	s := state{
		Model: string(e.Kind), K: e.K, SenderK: e.SenderK, Steps: e.Steps, StepLength: e.StepLength, Decay: e.Decay, Density: e.Density,
		Proportions: e.Proportions, Baseline: e.Baseline, Excitation: e.Excitation, Out: e.Out, In: e.In, Membership: e.Membership,
		Names: f.Names, Senders: net.Senders, Receivers: net.Receivers, Undirected: net.Undirected, Receiving: net.Receiving, End: f.End, Events: f.Events,
	}
	for _, rung := range e.Ladder {
		s.Decays = append(s.Decays, rung.Decay)
		for _, term := range e.Terms(net) {
			s.Weights = append(s.Weights, *term.Weight(&rung))
		}
	}
	for _, term := range e.Terms(net) {
		s.Terms = append(s.Terms, term.String())
	}
	for _, levels := range f.Levels {
		kept := make([]float32, len(levels))
		for pair, level := range levels {
			if level >= leastLevel {
				kept[pair] = float32(level)
			}
		}
		s.Levels = append(s.Levels, kept)
	}
	if _, err := fmt.Fprintf(w, header, version); err != nil {
		return err
	}
	packed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // it fails only for an unknown level
	return errors.Join(gob.NewEncoder(packed).Encode(&s), packed.Close())
}

func readState(path string) (*Fit, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	in, written := bytes.NewReader(content), 0
	if _, err := fmt.Fscanf(in, header, &written); err != nil {
		return nil, errors.New("it is not a saved fit")
	} else if written != version {
		return nil, fmt.Errorf("it has format %d, and this build reads format %d", written, version)
	}
	var s state
	// Decoded, a state takes up to about this many times its unpacked size.
	const growth = 16
	limit := resources.Memory().Bytes / growth
	packed, err := gzip.NewReader(in)
	var unpacked []byte
	if err == nil {
		unpacked, err = io.ReadAll(io.LimitReader(packed, limit))
	}
	if int64(len(unpacked)) == limit {
		return nil, fmt.Errorf("it unpacks to over %d bytes, which is more than the memory allows", limit)
	} else if err == nil {
		err = gob.NewDecoder(bytes.NewReader(unpacked)).Decode(&s)
	}
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	f, err := s.fit()
	if err == nil {
		f.Checksum = checksum(f)
	}
	return f, err
}

func (s *state) fit() (*Fit, error) {
	net := &events.Network{Nodes: len(s.Names), Senders: s.Senders, Receivers: s.Receivers, Undirected: s.Undirected, Bipartite: len(s.Receiving) > 0, Receiving: s.Receiving}
	e := &model.Estimate{Membership: s.Membership, Params: model.Params{
		Spec:    model.Spec{Kind: model.Kind(s.Model), K: s.K, Steps: s.Steps, StepLength: s.StepLength},
		SenderK: s.SenderK, Decay: s.Decay, Density: s.Density, Proportions: s.Proportions, Baseline: s.Baseline, Excitation: s.Excitation, Out: s.Out, In: s.In,
	}}
	terms := e.Terms(net)
	if len(s.Weights) != len(s.Decays)*len(terms) || fmt.Sprint(s.Terms) != fmt.Sprint(terms) {
		return nil, fmt.Errorf("it is damaged: it has the weights %q, and %q has %v", s.Terms, s.Model, terms)
	}
	for r, decay := range s.Decays {
		e.Ladder = append(e.Ladder, model.Rung{Decay: decay})
		for t, term := range terms {
			*term.Weight(&e.Ladder[r]) = s.Weights[r*len(terms)+t]
		}
	}
	f := &Fit{Estimate: e, Network: net, Names: s.Names, End: s.End, Events: s.Events, known: s.End}
	for _, kept := range s.Levels {
		levels := make([]float64, len(kept))
		for pair, level := range kept {
			levels[pair] = float64(level)
		}
		f.Levels = append(f.Levels, levels)
	}
	return f, nil
}

// checksum covers what a draw from time 0 depends on. Unlike the bytes of a gob, it is the same in every build.
func checksum(f *Fit) string {
	e, net, hash := f.Estimate, f.Network, sha256.New()
	fmt.Fprintln(hash, e.Kind, e.K, e.SenderK, e.Steps, e.StepLength, e.Decay, e.Density, e.Baseline, e.Excitation, e.Out, e.In, e.Membership)
	fmt.Fprintln(hash, net.Senders, net.Receivers, net.Undirected, f.End, f.known)
	for _, rung := range e.Ladder {
		for _, term := range e.Terms(net) {
			fmt.Fprintln(hash, rung.Decay, *term.Weight(&rung))
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}
