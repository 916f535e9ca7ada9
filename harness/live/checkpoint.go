package live

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/harness/internal/nodeindex"
	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/resources"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// A checkpoint is the magic line, the format's version in four big-endian
// bytes, a gob of saved, and the SHA-256 of all that. Gob finds fields by
// name, so the names in saved and its parts are part of the format.
const (
	magic         = "netpp checkpoint\n"
	formatVersion = 1
)

type saved struct {
	Settings           map[string]string
	Names              []string
	Senders, Receivers []int32
	Progress           position
	Input              inputState
	Estimator          []byte
	Receiving          []bool
	History            *fitted.History
}

// byFlag spells the settings that a checkpoint is tied to.
func (s *Settings) byFlag() map[string]string {
	flags := map[string]string{
		"--model": string(s.Spec.Kind), "-k": "auto", "--steps": strconv.Itoa(s.Spec.Steps),
		"--step-length": fitted.Number(s.Spec.StepLength), "--window": fitted.Number(s.Window),
		"--undirected": strconv.FormatBool(s.Undirected), "--seed": strconv.FormatUint(s.Seed, 10), "--pairs": "",
	}
	for key, value := range s.MethodSettings {
		flags["--"+fitted.Flag(key)] = value
	}
	if s.Bipartite {
		flags["--bipartite"] = "true"
	}
	if s.Spec.K > 0 {
		flags["-k"] = strconv.Itoa(s.Spec.K)
	}
	if len(s.Pairs) > 0 {
		flags["--pairs"] = fmt.Sprintf("(%d pairs, checksum %.4x)", len(s.Pairs), sha256.Sum256(fmt.Appendf(nil, "%q", s.Pairs)))
	}
	return flags
}

// sameSettings refuses settings other than those that a checkpoint was made with.
func sameSettings(path string, then, now map[string]string) error {
	defaults := map[string]string{}
	for _, key := range method.Keys() {
		defaults["--"+fitted.Flag(key.Name)] = key.Default
	}
	for _, flag := range slices.Concat(slices.Sorted(maps.Keys(now)), slices.Sorted(maps.Keys(then))) {
		if was, is := cmp.Or(then[flag], defaults[flag], "unset"), cmp.Or(now[flag], defaults[flag], "unset"); was != is {
			return &events.InputError{File: path, Cause: fmt.Sprintf(
				"the checkpoint was made with %s %s, but now it is %s: give the same settings, or another checkpoint file", flag, was, is)}
		}
	}
	return nil
}

// Save replaces the file at path, atomically, with a checkpoint of everything
// that the stream has taken, the open window's events included.
func (s *Stream) Save(path string) error {
	if s.stopped != nil {
		return fmt.Errorf("cannot save a checkpoint: %w", s.stopped)
	}
	estimator, err := s.estimator.MarshalBinary()
	if err != nil {
		return err
	}
	net := s.index.Network
	state := saved{s.settings.byFlag(), s.index.Names, net.Senders, net.Receivers, s.at, s.input, estimator, net.Receiving, s.history}
	return atomicfile.Write(path, func(file io.Writer) error {
		sum := sha256.New()
		both := io.MultiWriter(file, sum)
		if _, err := both.Write(binary.BigEndian.AppendUint32([]byte(magic), formatVersion)); err != nil {
			return err
		}
		if err := gob.NewEncoder(both).Encode(&state); err != nil {
			return err
		}
		_, err := file.Write(sum.Sum(nil))
		return err
	})
}

// Open goes on from the checkpoint at path or, if there is no such file,
// starts a stream as [New] does. A checkpoint that is damaged, is of a later
// format or was made with other settings gives an [*events.InputError].
// With [model.Auto] the stream keeps whichever model the checkpoint was made with.
// Open never changes the file.
func Open(path string, settings Settings, report func(Update) error) (*Stream, error) {
	s, err := New(settings, report)
	if err != nil {
		return nil, err
	}
	content, err := os.ReadFile(path)
	if path == "" || errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return nil, usage.Errorf("cannot read the checkpoint: %v", err)
	}
	unusable := func(err error) error {
		return &events.InputError{File: path, Cause: fmt.Sprintf("%v; it is left as it is", err)}
	}
	state, err := decode(content)
	if err != nil {
		return nil, unusable(err)
	}
	if settings.Spec.Kind == model.Auto {
		s.settings.Spec.Kind = model.Kind(state.Settings["--model"])
	}
	if err := sameSettings(path, state.Settings, s.settings.byFlag()); err != nil {
		return nil, err
	}
	network := &events.Network{Nodes: len(state.Names), Senders: state.Senders, Receivers: state.Receivers}
	network.Undirected, network.Bipartite, network.Receiving = settings.Undirected, settings.Bipartite, state.Receiving
	if s.estimator, err = estimators.RestoreIncremental(network, state.Estimator); err != nil {
		return nil, unusable(damaged(err))
	}
	s.estimator.SetWorkers(resources.CPUs())
	s.history = state.History
	s.index, s.at, s.input = nodeindex.New(state.Names, network), state.Progress, state.Input
	return s, nil
}

func damaged(cause error) error { return fmt.Errorf("the checkpoint is damaged (%w)", cause) }

func decode(content []byte) (*saved, error) {
	const header = len(magic) + 4
	if !bytes.HasPrefix(content, []byte(magic)) {
		return nil, errors.New("this is not a netpp checkpoint, or its start is damaged")
	}
	if len(content) < header+sha256.Size {
		return nil, damaged(errors.New("it is cut short"))
	}
	body, sum := content[:len(content)-sha256.Size], content[len(content)-sha256.Size:]
	if version := binary.BigEndian.Uint32(content[len(magic):]); version > formatVersion {
		return nil, fmt.Errorf("the checkpoint has format %d and this netpp reads up to %d, so it is from a newer netpp or damaged", version, formatVersion)
	}
	if sha256.Sum256(body) != [sha256.Size]byte(sum) {
		return nil, damaged(errors.New("its checksum does not match"))
	}
	var state saved
	if err := gob.NewDecoder(bytes.NewReader(body[header:])).Decode(&state); err != nil {
		return nil, damaged(err)
	}
	return &state, nil
}
