//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// awkward is a folder name that a shell or Slurm would take for more than text.
const awkward = `a b's "c" $(d) %j #e`

// cluster points Slurm's commands at the private cluster, and makes the test binary netpp in its jobs.
func cluster(t *testing.T) {
	t.Helper()
	config := os.Getenv("NETPP_TEST_SLURM")
	if config == "" {
		t.Skip("NETPP_TEST_SLURM does not name the slurm.conf of a cluster from .ci/slurm")
	}
	t.Setenv("SLURM_CONF", config)
	t.Setenv(asCommand, "1")
}

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func submitted(t *testing.T, args ...string) (array, collect, log string) {
	t.Helper()
	out, log := netpp(t, exitOK, append([]string{"submit"}, args...)...)
	if _, err := fmt.Sscanf(out, "array job %s\ncollect job %s", &array, &collect); err != nil {
		t.Fatalf("submit printed %q", out)
	}
	return array, collect, log
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(5 * time.Minute); !happened(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func awaitJob(t *testing.T, id string) {
	t.Helper()
	eventually(t, "job "+id, func() bool { return !strings.Contains("\n"+tool(t, "squeue", "-h", "-o", "%F"), "\n"+id+"\n") })
}

func jobLog(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, "slurm", name+".log"))
	succeed(t, err)
	return string(content)
}

func TestSlurmResubmitsOnlyACancelledTask(t *testing.T) {
	cluster(t)
	study, dir := sweepFile(t, 10), filepath.Join(t.TempDir(), awkward)
	array, collect, log := submitted(t, study, "--out", dir, "--shards", "7", "--max-running", "3", "--", "--hold", "--mem", "300MB", "--comment=two words")
	contains(t, log, "allows 5 tasks", "shards 0-4 of 5")
	contains(t, tool(t, "scontrol", "show", "job", array), "Comment=two words", "ArrayTaskThrottle=3")
	tool(t, "scancel", array+"_1,"+array+"_3")

	// The tasks that are still in the queue are not sent twice.
	second, secondCollect, log := submitted(t, study, "--out", dir, "--", "--hold")
	contains(t, log, "shards 1,3 of 5")
	_, log = netpp(t, exitBadInput, "submit", study, "--out", dir, "--shards", "2")
	contains(t, log, "still in the queue")
	tool(t, "scancel", second+"_3", collect)
	tool(t, "scontrol", "release", array+","+second+","+secondCollect)
	awaitJob(t, secondCollect)
	contains(t, jobLog(t, dir, "collect"), "Unfinished shards: 3 (of 5)")
	contains(t, jobLog(t, dir, "shard-0"), "workers: 1, memory: 315 MB")

	out, log := netpp(t, exitOK, "submit", study, "--out", dir, "--wait")
	contains(t, log, "shards 3 of 5")
	contains(t, out, "oracle")
	matchesUnbroken(t, dir, study)
	_, log = netpp(t, exitOK, "submit", study, "--out", dir, "--wait")
	contains(t, log, "nothing was submitted")
}

func TestSlurmTaskRequeuesItselfAtTheTimeLimitSignal(t *testing.T) {
	cluster(t)
	study, dir := sweepFile(t, 1000), t.TempDir()
	array, collect, _ := submitted(t, study, "--out", dir, "--shards", "1")
	eventually(t, "a saved run", func() bool { return journalSize(dir) > 0 })
	tool(t, "scancel", "--batch", "--signal=USR1", array+"_0")
	awaitJob(t, collect)
	log := jobLog(t, dir, "shard-0")
	contains(t, log, "time limit is near", "requeueing job "+array+"_0", "is finished")
	if strings.Count(log, "4,000 of 4,000 runs to do") != 1 {
		t.Errorf("the second start did not go on from the first:\n%s", log)
	}
	matchesUnbroken(t, dir, study)
}

func TestSlurmTakesThePrintedScript(t *testing.T) {
	cluster(t)
	for _, name := range []string{awkward, awkward + `\f`} {
		study, dir := sweepFile(t, 2), filepath.Join(t.TempDir(), name)
		script, _ := netpp(t, exitOK, "submit", study, "--out", dir, "--shards", "2", "--print", "--", "--comment", name, "--mem=200M")
		path := filepath.Join(t.TempDir(), "job.sh")
		succeed(t, os.WriteFile(path, []byte(script), 0o666))
		array := strings.TrimSpace(tool(t, "sbatch", "--parsable", path))
		contains(t, tool(t, "scontrol", "show", "job", array), "Comment="+name)
		awaitJob(t, array)
		netpp(t, exitOK, "collect", dir)
		matchesUnbroken(t, dir, study)
	}
}

func TestSlurmTaskUsesItsOwnGrant(t *testing.T) {
	cluster(t)
	t.Setenv("GOMAXPROCS", "8")
	t.Setenv("SLURM_MEM_PER_NODE", "3000") // as inside another job
	study, dir := sweepFile(t, 2), t.TempDir()
	options := []string{"--", "--quiet", "--exclusive", "--cpus-per-task=2", "--mem-per-cpu=100"}
	_, collect, _ := submitted(t, append([]string{study, "--out", dir}, options...)...)
	awaitJob(t, collect)
	contains(t, jobLog(t, dir, "shard-0"), "workers: 4, memory: 419 MB")
	matchesUnbroken(t, dir, study)

	// A script that the user submits inherits the variable, and here the smaller grant is the wrong one.
	t.Setenv("SLURM_MEM_PER_NODE", "90")
	dir = t.TempDir()
	script, _ := netpp(t, exitOK, append([]string{"submit", study, "--out", dir, "--print"}, options...)...)
	path := filepath.Join(t.TempDir(), "job.sh")
	succeed(t, os.WriteFile(path, []byte(script), 0o666))
	tool(t, "sbatch", "--wait", path)
	contains(t, jobLog(t, dir, "shard-0"), "workers: 4, memory: 419 MB")
}

func TestSlurmResubmitsATaskThatIsCompleting(t *testing.T) {
	cluster(t)
	study, dir := sweepFile(t, 2), t.TempDir()
	// This task outlives its cancellation for as long as the file is there.
	hold := filepath.Join(t.TempDir(), "hold")
	succeed(t, os.WriteFile(hold, nil, 0o666))
	netpp(t, exitOK, "submit", study, "--out", dir, "--shards", "1", "--print")
	array := strings.TrimSpace(tool(t, "sbatch", "--parsable", "--array=0", "--output", hold+".log",
		"--wrap", "trap '' TERM; echo started; while [ -e "+hold+" ]; do sleep 0.2; done"))
	succeed(t, os.WriteFile(filepath.Join(dir, "slurm", "arrays"), []byte(array+"\n"), 0o666))
	eventually(t, "the task's start", func() bool {
		log, _ := os.ReadFile(hold + ".log")
		return len(log) > 0
	})
	tool(t, "scancel", array)
	contains(t, tool(t, "squeue", "-h", "-o", "%T", "-j", array), "COMPLETING")
	_, collect, log := submitted(t, study, "--out", dir)
	contains(t, log, "submitted shards 0 of 1")
	succeed(t, os.Remove(hold))
	awaitJob(t, collect)
	matchesUnbroken(t, dir, study)
}

func TestSlurmPassesOnSettingsAndCommands(t *testing.T) {
	cluster(t)
	study, dir := commandStudy(t), t.TempDir()
	_, log := netpp(t, exitBadInput, "submit", study, "--out", dir)
	contains(t, log, "--allow-commands")
	netpp(t, exitOK, "submit", study, "--out", dir, "--allow-commands", "--set", "grid.T=[5,10]", "--shards", "2", "--wait")
	matchesRun(t, dir, study, "--set", "grid.T=[5,10]")
}
