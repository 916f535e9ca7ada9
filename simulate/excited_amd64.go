//go:build !purego && !amd64.v3

package simulate

// drawBirths is [drawBirthsPlain]. The assembly goes on from a guess at each
// event's kind and number of children, and checks it with a branch that is seldom
// taken, so one event need not wait for the last. The guesses change only the speed.
//
// With GOAMD64=v3 the compiler fuses the plain twin's rate, which the assembly does not.
func drawBirths(job *birthJob) int {
	count, likelyBlock := len(job.waiting), 0
	var immigrantBelow uint64 = 1<<64 - 1
	if count > 0 {
		share := job.immigration / (job.immigration + job.decay*float64(count))
		likelyBlock, immigrantBelow = int(job.waiting[count-1]), uint64(share*(1<<62))<<2
	}
	drawn, taken, logs, waiting := drawBirthsAssembly(job, immigrantBelow, likelyBlock)
	job.draws, job.logs, job.waiting = job.draws[taken:], job.logs[:logs], job.waiting[:waiting]
	return drawn
}

// drawBirthsAssembly draws at least one time. It moves the job's time on, and
// returns the events drawn, the draws taken, and the logs and children left.
//
//go:noescape
func drawBirthsAssembly(job *birthJob, immigrantBelow uint64, likelyBlock int) (drawn, taken, logs, waiting int)
