package atomicfile

import (
	"fmt"
	"os"
	"time"
)

// patience is how long a rename waits for another program to close the file.
const patience = 2 * time.Second

// rename is os.Rename, repeated while another program holds either file open. That stops a rename only on
// Windows, where virus scanners, indexers and sync clients briefly open every new file.
func rename(from, to string) error {
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; ; pause = min(2*pause, patience/20) {
		err := os.Rename(from, to)
		if !isHeldOpen(err) {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("another program may have it open; close it there, or give another name (%w)", cause(err))
		}
		time.Sleep(pause)
	}
}
