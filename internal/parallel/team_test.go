package parallel

import (
	"runtime"
	"slices"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEveryItemIsDoneOnce(t *testing.T) {
	team := NewTeam(3, nil)
	for count := range 200 {
		shards, seen := 1+count%7, make([]int, count)
		team.Run(Func(func(shard, _ int) {
			from, to := Span(shard, shards, count, 4)
			for i := from; i < to; i++ {
				seen[i]++
			}
		}), shards)
		if !slices.Equal(seen, slices.Repeat([]int{1}, count)) {
			t.Fatalf("%d items in %d shards: %v", count, shards, seen)
		}
	}
}

func TestTheCallerSleepsUntilASlowHelperIsDone(t *testing.T) {
	for range 20 {
		team, claimed, done := NewTeam(2, nil), make(chan struct{}), false
		team.Run(Func(func(shard, _ int) {
			if shard == 0 {
				<-claimed
				return
			}
			for close(claimed); !team.asleep.Load(); {
				runtime.Gosched()
			}
			done = true
		}), 2)
		if !done {
			t.Fatal("Run returned before its helper")
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "broken" {
			t.Errorf("recovered %v", got)
		}
	}()
	NewTeam(2, nil).Run(Func(func(int, int) { panic("broken") }), 8)
}

func TestAStoppedTeamSkipsItsShards(t *testing.T) {
	stop := make(chan struct{})
	close(stop)
	NewTeam(2, stop).Run(Func(func(int, int) { t.Error("a shard ran") }), 8)
}
