package job

import (
	"errors"
	"fmt"
	"testing"
)

func TestEachReturnsTheFirstError(t *testing.T) {
	for range 100 {
		err := Job{}.Each("", 50, func(i int) error {
			if i >= 20 {
				return fmt.Errorf("item %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "item 20" {
			t.Fatalf("got %v", err)
		}
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	err := Job{}.Each("", 8, func(int) error { panic("broken") })
	if crash, ok := errors.AsType[*Crash](err); !ok || crash.Cause != "broken" {
		t.Errorf("got %v", err)
	}
}
