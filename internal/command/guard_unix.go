//go:build unix

package command

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
)

// guardScript reads the id of the program's process group, and an empty line
// once that group is gone. When its input closes, which happens however netpp
// ends, it kills the group if there still is one, and removes the folder $1.
// A process may make a last file as it dies, so the removal is tried twice.
const guardScript = `trap '' HUP INT TERM
PATH=/usr/bin:/bin:$PATH group=
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
[ ! -e "$1" ] || rm -rf "$1" || { sleep 1; chmod -R u+rwx "$1"; rm -rf "$1"; }`

// guard is a process that cleans up after a job even if netpp is killed.
type guard struct {
	process *exec.Cmd
	input   io.WriteCloser
}

func startGuard(dir string) (*guard, error) {
	process := exec.Command("/bin/sh", "-c", guardScript, "netpp-guard", dir)
	// In a group of its own, it outlives a signal to netpp's group.
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	input, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &guard{process, input}, process.Start()
}

// run runs the program in a new process group, and then kills all that is left of the group.
func (g *guard) run(program *exec.Cmd) error {
	program.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	program.Cancel = func() error { return syscall.Kill(-program.Process.Pid, syscall.SIGKILL) }
	if err := program.Start(); err != nil {
		return err
	}
	fmt.Fprintln(g.input, program.Process.Pid)
	err := program.Wait()
	_ = program.Cancel() // fails if no process is left
	fmt.Fprintln(g.input)
	return err
}

func (g *guard) stop() {
	_ = g.input.Close()
	_ = g.process.Wait()
}

// askedToStop reports whether a process ended by SIGINT or SIGTERM. A shell
// passes that on as the exit status 128 plus the signal.
func askedToStop(state *os.ProcessState) bool {
	if state == nil {
		return false
	}
	signal := syscall.Signal(state.ExitCode() - 128)
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		signal = status.Signal()
	}
	return signal == syscall.SIGINT || signal == syscall.SIGTERM
}
