package dataset

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/parallel"
)

// mappableFile writes a table of 2 MB, dated so that any later write shows.
func mappableFile(t *testing.T) (path string, values []float64) {
	path, values = filepath.Join(t.TempDir(), "t.npy"), make([]float64, 1<<18)
	for i := range values {
		values[i] = float64(i % 101)
	}
	err := Write(t.Context(), path, Output{Shape: []int{len(values) / 8, 8}, Values: values})
	if err = errors.Join(err, os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour))); err != nil {
		t.Fatal(err)
	}
	return path, values
}

func truncate(path string) error { return os.Truncate(path, 0) }

func overwrite(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = f.WriteAt(make([]byte, 4096), 4096)
	return errors.Join(err, f.Close())
}

func TestDataThatFitsOutlivesItsFile(t *testing.T) {
	path, want := mappableFile(t)
	set := mustLoad(t, Options{}, path)
	if err := errors.Join(overwrite(path), truncate(path)); err != nil {
		t.Fatal(err)
	}
	if err := set.Guard(func() error { return nil }); err != nil || !slices.Equal(set.Values, want) {
		t.Errorf("the values were lost: %v", err)
	}
}

func TestChangeToMappedDataIsNoticed(t *testing.T) {
	for name, c := range map[string]struct {
		act  func(path string) error
		want error
	}{
		"truncated":   {truncate, ErrChanged},
		"overwritten": {overwrite, ErrChanged},
		"moved, then truncated": {func(path string) error {
			return errors.Join(os.Rename(path, path+".old"), truncate(path+".old"))
		}, ErrChanged},
		"replaced": {func(path string) error {
			return errors.Join(os.WriteFile(path+".new", nil, 0o600), os.Rename(path+".new", path))
		}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" && name != "overwritten" {
				t.Skip("Windows refuses to do this to a mapped file")
			}
			path, _ := mappableFile(t)
			withMemory(t, 6<<20)
			set := mustLoad(t, Options{}, path)
			err := set.Guard(func() error {
				if err := c.act(path); err != nil {
					t.Fatal(err)
				}
				// Each shard waits for the other, so that a helper reads too.
				var both sync.WaitGroup
				both.Add(2)
				parallel.NewTeam(2, nil).Run(parallel.Func(func(int, int) {
					both.Done()
					if both.Wait(); slices.Max(set.Values) != 100 {
						t.Error("the values are wrong")
					}
				}), 2)
				return nil
			})
			if !errors.Is(err, c.want) || !errors.Is(set.Changed(), c.want) {
				t.Errorf("got %v, then %v, want %v", err, set.Changed(), c.want)
			}
		})
	}
}

func TestChangeDuringALoadIsNoticed(t *testing.T) {
	path, _ := mappableFile(t)
	set, err := Load(t.Context(), []string{path}, Options{}, func(string, float64) { _ = overwrite(path) })
	if _ = set.Close(); !errors.Is(err, ErrChanged) {
		t.Errorf("got %v", err)
	}
}
