package tfevents

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/program/logs"
	. "github.com/geotune/geotune/internal/program/logs/tfevents/tfeventstest"
	"github.com/geotune/geotune/internal/series"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

type followed struct {
	logs.Reader
	table *series.Table
}

func open(path string) followed {
	table := series.NewTable()
	return followed{Follow(path, func(string) *series.Table { return table }), table}
}

func written(tb testing.TB, records ...[]byte) string {
	path := filepath.Join(tb.TempDir(), Name)
	Append(tb, path, records...)
	return path
}

func (f followed) drain(tb testing.TB) *series.Set {
	tb.Helper()
	for {
		more, err := f.Poll()
		check(tb, err)
		if !more {
			return f.table.Snapshot()
		}
	}
}

func (f followed) want(t *testing.T, want, warning string) {
	t.Helper()
	set := f.drain(t)
	var words []string
	for _, name := range set.Metrics() {
		words = append(words, name)
		for _, p := range set.Curve(series.Query{X: "step", Y: name}).Points {
			words = append(words, fmt.Sprintf("%g:%g", p.X, p.Y))
		}
	}
	if got := strings.Join(words, " "); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := strings.Join(f.Warnings(), " "); !strings.Contains(got, warning) || warning == "" && got != "" {
		t.Errorf("it warns %q, want %q", got, warning)
	}
}

func TestFileThatGrowsByteByByte(t *testing.T) {
	path := written(t)
	f := open(path)
	for _, b := range slices.Concat(Version(), Scalar(1, "loss", 0.1), Scalar(1, "acc", 2), Scalar(2, "loss", 0.05)) {
		Append(t, path, []byte{b})
		f.drain(t)
	}
	f.want(t, "loss 1:0.1 2:0.05 acc 1:2", "")
}

func TestTensorsOfOneNumber(t *testing.T) {
	double := binary.LittleEndian.AppendUint64(nil, math.Float64bits(1e-300))
	const floatType, doubleType, int16Type, stringType, halfType = 1, 2, 5, 7, 19
	open(written(t,
		Event(1, Tensor("loss", "scalars", doubleType, Field(4, double))),
		Event(2, Tensor("loss", "", doubleType, Field(6, double))),
		Event(3, Tensor("loss", "", int16Type, Field(4, []byte{0xfe, 0xff}))),
		Event(4, Tensor("loss", "", halfType, Field(4, []byte{0x00, 0x3e}))),
		Event(5, Tensor("loss", "", floatType)),
		Event(5, Tensor("pair", "", floatType, Field(4, double))),
		Event(5, Tensor("words", "text", stringType)),
		Event(6, Tensor("setting", "hparams", floatType)),
		Event(7, Tensor("setting", "", floatType)),
	)).want(t, "loss 1:1e-300 2:1e-300 3:-2 4:1.5 5:0", "hparams (2), tensors (1), text (1)")
}

func TestLargeRecordsAreNotHeld(t *testing.T) {
	const size = 16 << 20
	f := open(written(t,
		Scalar(1, "loss", 4), Event(2, Image("photo", size)), Event(3, Image("photo", size), Simple("loss", 3))))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f.want(t, "loss 1:4 3:3", "images (2)")
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > size/4 {
		t.Errorf("it allocated %d bytes", used)
	}
}

func TestDamageLosesOneRecord(t *testing.T) {
	middle := Scalar(2, "loss", 3)
	for at := range middle {
		flipped := slices.Clone(middle)
		flipped[at] ^= 1
		for _, damaged := range [][]byte{flipped, middle[:max(at, 1)]} {
			f := open(written(t, Scalar(1, "loss", 4), damaged, Scalar(3, "loss", 2), Scalar(4, "loss", 1)))
			f.want(t, "loss 1:4 3:2 4:1", "1 damaged record")
		}
	}
}

func TestResumedJobAddsAFile(t *testing.T) {
	folder := filepath.Dir(written(t, Scalar(1, "loss", 4), Scalar(2, "loss", 3), Scalar(3, "loss", 9)))
	f := open(folder)
	f.want(t, "loss 1:4 2:3 3:9", "")
	Append(t, filepath.Join(folder, "events.out.tfevents.1700000100.host.2.0"), Scalar(2, "loss", 2), Scalar(3, "loss", 1))
	f.want(t, "loss 1:4 2:2 3:1", "")
}

func TestReplacedFile(t *testing.T) {
	first := slices.Concat(Scalar(1, "loss", 4), Scalar(2, "loss", 3))
	path := written(t, first)
	f := open(path)
	f.drain(t)
	check(t, os.Remove(path))
	Append(t, path, first, Scalar(3, "loss", 2))
	f.want(t, "loss 1:4 2:3 3:2", "")
	check(t, os.WriteFile(path, Scalar(1, "loss", 7), 0o600))
	f.want(t, "loss 1:7", "replaced")
}

func TestNamesStayText(t *testing.T) {
	open(written(t, Event(1, Simple("a\x1b[2J", 1), Simple("step", 7)))).want(t, `a\x1b[2J 1:1 step (tag) 1:7`, "")
}

func TestEmptinessIsExplained(t *testing.T) {
	for want, path := range map[string]string{
		"no event files":  t.TempDir(),
		"only images (1)": written(t, Event(1, Image("photo", 9))),
		"damaged":         written(t, []byte("step,loss\n1,4\n2,3\n")),
		"half written":    written(t, Scalar(1, "loss", 1)[:20]),
		"flushed":         written(t, Version()),
	} {
		f := open(path)
		if f.drain(t); !strings.Contains(f.WhyEmpty(), want) {
			t.Errorf("got %q, want %q", f.WhyEmpty(), want)
		}
	}
}

// FuzzFollow gives the bytes both as they are and in sound records, small and large.
func FuzzFollow(f *testing.F) {
	f.Add(Field(5, Simple("loss", 1), Image("photo", 9)))
	f.Add(Field(5, Tensor("loss", "scalars", 1, Field(4, []byte{0, 0, 0, 1}))))
	f.Add(Scalar(1, "loss", 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		large := Record(append(Field(15, make([]byte, bufferSize)), data...))
		set := open(written(t, Scalar(1, "first", 5), Record(data), large, data)).drain(t)
		if set.Find("first") == "" {
			t.Errorf("the sound record was lost: %q", set.Names())
		}
	})
}
