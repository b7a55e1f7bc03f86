package libsvm

import (
	"testing"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/format/formattest"
)

var files = map[string]string{
	"[3 3] [0 0 0 0.5 0 -2 0 0.001 0]\nlabels [1 -1 1]": "\ufeff# made\r\n+1\r\n-1 1:.5  3:-2 # one\r\n\r\n1.0\t2:1e-3 \r\n",
	"[2 3] [0 7 0 1 0 2]\nlabels [0 1]":                 "0 1:7\r1 0:1 2:2",
	"[1 1] [5]\nlabels [2]":                             "\xff\xfe2\x00 \x001\x00:\x005\x00",
	"[1 2] [4 5]\nlabels [3]\nleft out the qid":         "3 qid:9 1:4 2:5",
	"[2 2] [4 5 0 6]\nleft out the labels: 2 of 2":      "1,2 1:4 2:5\n 2:6",
	`line 2 has "2:x"`:                                  "1 1:1\n1 2:x",
	`line 2 has "7"`:                                    "1 1:1\n1 7",
	`line 1 starts with "My"`:                           "My data\n1 1:1 2:1",
	`line 2 starts with "end"`:                          "1 1:1\nend",
	"index 1 after 2":                                   "1 2:1 1:1",
	"line 1 has index 9000000000000, and the limit":     "1 9000000000000:1",
	"line 2 has index 9000000000000000000":              "1 1:1\n1 9000000000000000000:1",
}

func TestRead(t *testing.T) { formattest.Want(t, Format, files) }

func TestTablesAreNotTaken(t *testing.T) {
	for _, text := range []string{"1 2 3", "1:2:3", "1 12:30 4.5", "1 08:30", "7 12:30:01", "2020-01-01 12:30\n", "a 1:2", "12:30 4", "1,2,3 1:2,4", ""} {
		if got := formattest.Describe(Format, []byte(text), format.Request{}); got != "not LIBSVM" {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func FuzzRead(f *testing.F) { formattest.Fuzz(f, Format, files) }
