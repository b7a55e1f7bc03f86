package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

func TestRawWordsAgreeWithLLVM(t *testing.T) {
	testenv.Tool(t, "llvm-mc")
	var source, want []string
	for text, w := range generate().words {
		source = append(source, text)
		want = append(want, fmt.Sprintf("0x%02x,0x%02x,0x%02x,0x%02x]", byte(w), byte(w>>8), byte(w>>16), byte(w>>24)))
	}
	cmd := exec.CommandContext(t.Context(), "llvm-mc", "-triple=aarch64", "-show-encoding")
	cmd.Stdin = strings.NewReader(strings.Join(source, "\n"))
	out, err := cmd.CombinedOutput()
	got := strings.Split(string(out), "encoding: [")[1:]
	if err != nil || len(got) != len(want) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i := range want {
		if !strings.HasPrefix(got[i], want[i]) {
			t.Errorf("%s is [%.20s, not [%s", source[i], got[i], want[i])
		}
	}
}
