package fitted

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// PairsOnlyName is the note for a list of pairs that is given with a model of all pairs.
func PairsOnlyName(kind model.Kind) string {
	return "--model " + string(kind) + " lets every pair of nodes have events, so --pairs only names the nodes; the paper's models, given by name, keep to the listed pairs"
}

// Resolve fills in the default model, and checks it with a window length, which is 0 if none was given.
func Resolve(spec *model.Spec, window float64) error {
	spec.Kind, spec.Steps = cmp.Or(spec.Kind, model.Default), cmp.Or(spec.Steps, 1)
	switch err := spec.Check(); {
	case spec.Steps > 1 && spec.Kind.Cycles() && spec.StepLength == 0:
		return usage.Errorf("--steps %d needs --step-length, the length of each step", spec.Steps)
	case err != nil:
		return usage.Errorf("%v", err)
	case spec.Steps == 1 && spec.StepLength != 0:
		return usage.Errorf("--step-length needs --steps of 2 or more")
	case !(window >= 0) || math.IsInf(window, 0):
		return usage.Errorf("--window must be above 0, got %g", window)
	}
	return nil
}

// Flag returns the name of the flag for a method's setting, without its dashes.
func Flag(key string) string { return strings.NewReplacer("_", "-", "K", "communities").Replace(key) }

// FlagError blames a method's objection to a setting on its flag. Other errors pass as they are.
func FlagError(err error) error {
	if fault, ok := errors.AsType[*method.KeyError](err); ok {
		return usage.Errorf("--%s: %s", Flag(fault.Key), fault.Cause)
	}
	return err
}
