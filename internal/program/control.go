package program

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"
)

// Limit says how far a run may go: it waits at the first sample that reaches
// either bound. The zero value makes it wait now.
type Limit struct {
	Passes float64
	Step   int64
}

// NoLimit lets a run go as fast as it can.
var NoLimit = Limit{math.Inf(1), math.MaxInt64}

// A job that geotune did not start ignores a limit that is not renewed within
// the lease, so that a watcher's death never strands it.
const (
	lease        = 10 * time.Second
	leaseRenewal = 2 * time.Second
)

func (l Limit) order(leased bool) *limitOrder {
	var o limitOrder
	if l.Passes < NoLimit.Passes {
		o.Passes = &l.Passes
	}
	if l.Step < NoLimit.Step {
		o.Step = &l.Step
	}
	if leased && l != NoLimit {
		o.Lease = lease.Seconds()
	}
	return &o
}

// send appends an order to a run folder's control file. It opens the file each
// time because a network file system sends writes on a close.
func send(folder string, o order) error {
	line, err := json.Marshal(o)
	if err != nil {
		return err
	}
	// A folder from elsewhere must not have geotune write through a link.
	path := filepath.Join(folder, controlName)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(append(line, '\n'))
	return errors.Join(err, file.Close())
}
