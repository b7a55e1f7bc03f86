package interrupt

import (
	"os"
	"sync"
	"time"
)

// grace bounds the wait for the AtExit functions, as a terminal may be stuck.
const grace = time.Second

var atExit = struct {
	sync.Mutex
	funcs map[*func()]bool
}{funcs: map[*func()]bool{}}

// AtExit arranges for f to run, on a goroutine of its own, if a second signal
// ends the process before remove is called.
func AtExit(f func()) (remove func()) {
	atExit.Lock()
	defer atExit.Unlock()
	atExit.funcs[&f] = true
	return func() {
		atExit.Lock()
		defer atExit.Unlock()
		delete(atExit.funcs, &f)
	}
}

func exit() {
	// The lock is kept, so that nothing starts which would need undoing.
	atExit.Lock()
	var running sync.WaitGroup
	for f := range atExit.funcs {
		running.Go(*f)
	}
	time.AfterFunc(grace, func() { os.Exit(ExitCode) })
	running.Wait()
	os.Exit(ExitCode)
}
