package process

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"
)

// TestMain lets the test binary play geotune, the program and the program's
// child. The last two each hold a connection to the test while they live.
func TestMain(m *testing.M) {
	role := os.Getenv("ROLE")
	switch role {
	case "":
		os.Exit(m.Run())
	case "geotune":
		_, _ = RemoveOnDeath(os.Getenv("FOLDER"))
		_, _ = Start(os.Args[:1], []string{"ROLE=program"})
	case "crash":
		fmt.Fprintln(os.Stderr, "last words")
		os.Exit(3)
	case "program":
		child := exec.Command(os.Args[0])
		child.Env, child.SysProcAttr = append(os.Environ(), "ROLE=child"), escapeAttributes()
		_ = child.Start()
	}
	if role == "geotune" {
		time.Sleep(time.Minute)
	} else if conn, err := net.Dial("tcp", os.Getenv("ADDRESS")); err == nil {
		_, _ = conn.Read(make([]byte, 1))
	}
}

// family starts a program and its child through start, and checks that both end.
func family(t *testing.T, start func(env []string) (end func())) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Skip("no loopback interface:", err)
	}
	defer listener.Close() //nolint:errcheck // nothing was written
	end := start([]string{"ADDRESS=" + listener.Addr().String()})
	var conns [2]net.Conn
	for i := range conns {
		if conns[i], err = listener.Accept(); err != nil {
			t.Fatal(err)
		}
		defer conns[i].Close() //nolint:errcheck // nothing was written
	}
	end()
	for _, conn := range conns {
		_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
		if _, err := io.ReadAll(conn); os.IsTimeout(err) {
			t.Error("a process lived on")
		}
	}
}

func TestStopEndsChildren(t *testing.T) {
	family(t, func(env []string) func() {
		p, err := Start(os.Args[:1], append(env, "ROLE=program"))
		if err != nil {
			t.Fatal(err)
		}
		return func() { p.Stop(); <-p.Done() }
	})
}

func TestKillingGeotuneEndsProgramsAndRemovesTheirFolder(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	family(t, func(env []string) func() {
		geotune := exec.Command(os.Args[0])
		geotune.Env = append(append(os.Environ(), env...), "ROLE=geotune", "FOLDER="+folder)
		if err := geotune.Start(); err != nil {
			t.Fatal(err)
		}
		return func() { _ = geotune.Process.Kill(); _ = geotune.Wait() }
	})
	for deadline := time.Now().Add(30 * time.Second); runtime.GOOS != "windows"; time.Sleep(20 * time.Millisecond) {
		if _, err := os.Stat(folder); err != nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal("the folder is still there")
		}
	}
}

func TestCrashIsReported(t *testing.T) {
	p, err := Start(os.Args[:1], []string{"ROLE=crash"})
	if err != nil {
		t.Fatal(err)
	}
	<-p.Done()
	if fmt.Sprint(p.Err()) != "exit status 3" || p.Output.LastError() != "last words" {
		t.Errorf("got %v and %q", p.Err(), p.Output.Lines())
	}
}
