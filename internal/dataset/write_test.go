package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/spf13/pflag"
)

func TestWriteRoundTrips(t *testing.T) {
	values := covariances(4, 3, 9)
	for _, name := range []string{"out.npy", "out.mat", "out.CSV"} {
		for _, shape := range [][]int{{4, 3, 3}, {3, 3}} {
			path, want := filepath.Join(t.TempDir(), name), values[:map[int]int{3: 36, 2: 9}[len(shape)]]
			if err := Write(t.Context(), path, Output{Shape: shape, Values: want}); err != nil {
				t.Fatal(err)
			}
			wantValues(t, mustLoad(t, Options{Shape: Matrices}, path), Matrices, 3, want)
		}
	}
}

func TestWrittenBytes(t *testing.T) {
	vector := []float64{0.1, -1.0 / 3, 1e-26}
	for name, want := range map[string]string{
		"v.csv": "\"a,b\",'=1+1,c\n0.1,-0.3333333333333333,1e-26\n",
		"v.npy": string(npyBytes("3,", false, vector)),
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := Write(t.Context(), path, Output{Shape: []int{3}, Values: vector, Columns: []string{"a,b", "=1+1", "c"}}); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("wrote %q, want %q", got, want)
		}
	}
}

func TestBadOutput(t *testing.T) {
	old := save(t, "old.csv", "old")
	wantText(t, fmt.Sprint(CheckOutput("mean.npz")), ".npy, .mat or .csv")
	wantText(t, fmt.Sprint(CheckOutput(filepath.Join(t.TempDir(), "none", "m.npy"))), "no folder")
	wantText(t, fmt.Sprint(Write(t.Context(), old, Output{Shape: []int{2, 2}, Values: []float64{1}})), "do not fill")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, old, Output{Shape: []int{1}, Values: []float64{1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled write gives %v", err)
	}
	if got, _ := os.ReadFile(old); string(got) != "old" {
		t.Errorf("the old file became %q", got)
	}
}

func TestOptionsSurviveFlagsAndJSON(t *testing.T) {
	want := Options{
		Var: "s.x{1}", Columns: "-3,a b", Weights: "-", Center: true, DropInvalid: true, Shrink: 1.0 / 3,
		Layout: "upper", Encoding: "gbk", Delimiter: "tab", Decimal: "comma", Header: "no", Skip: 2,
	}
	var fromFlags, fromJSON Options
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	fromFlags.Register(flags)
	text, _ := json.Marshal(want)
	if flags.Parse(want.Args()) != nil || json.Unmarshal(text, &fromJSON) != nil ||
		!reflect.DeepEqual(fromFlags, want) || !reflect.DeepEqual(fromJSON, want) {
		t.Errorf("got %+v and %+v", fromFlags, fromJSON)
	}
	if args := (Options{}).Args(); !slices.Equal(args, nil) {
		t.Errorf("no options give %q", args)
	}
}

func TestValidate(t *testing.T) {
	for want, o := range map[string]Options{
		"from 0 to 1, not 2": {Shrink: 2},
		"not NaN":            {Shrink: math.NaN()},
		"0 or more":          {Skip: -1},
		"strict-upper":       {Layout: "triangle"},
		"windows-1252":       {Encoding: "klingon"},
		"semicolon":          {Delimiter: "e"},
		"point, comma":       {Decimal: "dot"},
		"--center applies":   {Shape: Matrices, Center: true},
		"--shrink applies":   {Shape: Table, Shrink: 0.1},
	} {
		wantText(t, fmt.Sprint(o.Validate()), want)
	}
}
