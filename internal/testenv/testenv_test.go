package testenv

import (
	"runtime"
	"strings"
	"testing"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	ending string
}

func (r *recorder) Skip(args ...any)  { r.end("skip: " + args[0].(string)) }
func (r *recorder) Fatal(args ...any) { r.end("fail: " + args[0].(string)) }

func (r *recorder) end(ending string) {
	r.ending = ending
	runtime.Goexit()
}

func ending(t *testing.T, test func(testing.TB)) string {
	r := &recorder{TB: t}
	done := make(chan struct{})
	go func() {
		defer close(done)
		test(r)
	}()
	<-done
	return r.ending
}

func TestWhatIsMissingSkipsAndInCIFails(t *testing.T) {
	needs := map[string]func(testing.TB){
		"no-such-tool":                      func(tb testing.TB) { Tool(tb, "no-such-tool") },
		"python3 with json, no_such_module": func(tb testing.TB) { Python(tb, "json", "no_such_module") },
	}
	for ci, verdict := range map[string]string{"": "skip", "false": "skip", "true": "fail"} {
		t.Setenv("CI", ci)
		for what, need := range needs {
			if got := ending(t, need); !strings.HasPrefix(got, verdict+": "+what+" is not installed") {
				t.Errorf("with CI=%s, the lack of %s gives %q", ci, what, got)
			}
		}
	}
}
