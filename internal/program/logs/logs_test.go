package logs

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type recorder []string

func (r *recorder) Line(line []byte) { *r = append(*r, string(line)) }
func (r *recorder) TooLong()         { *r = append(*r, "<long>") }
func (r *recorder) Restart()         { *r = append(*r, "<restart>") }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFileIsFollowedThroughTruncationAndRotation(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	follower := File(path, 10)
	defer follower.Close()
	add := func(path, text string) {
		file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		must(t, err)
		_, err = file.WriteString(text)
		must(t, err)
		must(t, file.Close())
	}
	expect := func(want ...string) {
		t.Helper()
		var got recorder
		for more := true; more; {
			var err error
			more, err = follower.Poll(&got)
			must(t, err)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	expect()
	add(path, "one\r\ntw")
	expect("one")
	add(path, "o\na line that is")
	expect("two", "<long>")
	add(path, " too long\nthree\n")
	expect("three")
	must(t, os.WriteFile(path, []byte("cut\n"), 0o600))
	expect("<restart>", "cut")
	must(t, os.WriteFile(path, []byte("longer\nnow\n"), 0o600))
	expect("<restart>", "longer", "now")
	must(t, os.Rename(path, path+".1"))
	add(path+".1", "late\n")
	add(path, "new\n")
	expect("late", "<restart>", "new")
}

func TestEncodingsSurviveAnyChunking(t *testing.T) {
	for _, text := range []string{"\ufeffa\nη\n", "\xff\xfea\x00\r\x00\n\x00\xb7\x03\n\x00", "\xfe\xff\x00a\x00\n\x03\xb7\x00\n"} {
		var got recorder
		s := splitter{limit: MaxLine}
		for i := range len(text) {
			s.feed([]byte{text[i]}, &got)
		}
		if !slices.Equal(got, []string{"a", "η"}) {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestClosedStreamKeepsDraining(t *testing.T) {
	r, w := io.Pipe()
	s := NewStream(r)
	s.Close()
	for range 500 {
		_, err := io.WriteString(w, "1,2\n")
		must(t, err)
	}
	must(t, w.Close())
	<-s.Ended()
}

func decodeAll(text string) string {
	var d Decoder
	var rows []string
	for line := range strings.SplitSeq(text, "\n") {
		if row, ok := d.Decode([]byte(line)); ok {
			var fields []string
			for _, f := range row.Fields {
				fields = append(fields, fmt.Sprint(d.Names[f.Column], "=", f.Value))
			}
			rows = append(rows, strings.Join(fields, " ")+string(row.Point))
		}
	}
	return strings.Join(rows, "; ")
}

func TestDecode(t *testing.T) {
	const plain = "step=1 loss=0.5; step=2 loss=0.25"
	for text, want := range map[string]string{
		"step,loss\n1,0.5\n2,0.25": plain,
		"{'step': 1, 'loss': 0.5, 'a': ['\"]']}\n{'step': 2, 'loss': '0.25'}": plain,
		"step;loss;\n1;0,5;\n2;0,25;":                                         plain,
		"\"step\", \"loss\"\n\"1\", 0.5\n2, .25":                              plain,
		"# step loss\n1 5e-1\n# note 3\n  2   0.25":                           plain,
		"loading 3 files\nstep\tloss\nwarning\n1\t0.5\ndone\n2\t0.25":         plain,
		",step,loss,when\n0,1,0.5,2024-01-01\n1,2,0.25,\"Mon, 2\"":            plain,
		"step,loss\n1,0.5\nstep,loss\n2,0.3,0.1\n2,0.25":                      plain,
		"step,loss\n1,0.5\nloss,step\n0.25,2":                                 "step=1 loss=0.5; loss=0.25 step=2",
		"step,loss,val\n1,nan,\n2,,-inf":                                      "step=1 loss=NaN; step=2 val=-Inf",
		"1,0.5\n2,0.25":                                                       "1=1 2=0.5; 1=2 2=0.25",
		"loss\n0.5":                                                           "loss=0.5",
		`{"step": 1, "loss": NaN, "a": null, "b": "inf", "c": "x\"}"}`:        "step=1 loss=NaN b=+Inf",
		`{"train":{"loss":1,"e":{}},"\u03b7":2,"list":[1,{"a":"]"}]}`:         "train/loss=1 η=2",
		`{"passes":1,"point":[[1,2],[3,4]]}`:                                  "passes=1[[1,2],[3,4]]",
		"{\"step\":1,\"loss\":0.\n{\"step\":1,\"lo{\"step\":2}\n{\"a\"":       "",
	} {
		if got := decodeAll(text); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add("a,\"b\"\n1,2\n" + `{"a":{"b":[1,"\\"]},"point":"AA=="}`)
	f.Fuzz(func(t *testing.T, text string) {
		var d Decoder
		for line := range strings.SplitSeq(text, "\n") {
			row, _ := d.Decode([]byte(line))
			for _, field := range row.Fields {
				if field.Column >= len(d.Names) {
					t.Fatalf("column %d has no name", field.Column)
				}
			}
		}
	})
}
