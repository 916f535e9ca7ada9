//go:build !unix

package command

import (
	"os"
	"os/exec"
)

// guard does nothing without process groups: a time-out ends the program, but not its children.
type guard struct{}

func startGuard(string) (*guard, error) { return &guard{}, nil }

func (*guard) run(program *exec.Cmd) error { return program.Run() }

func (*guard) stop() {}

// askedToStop reports whether a process ended by Ctrl-C (STATUS_CONTROL_C_EXIT).
func askedToStop(state *os.ProcessState) bool {
	return state != nil && uint32(state.ExitCode()) == 0xC000013A
}
