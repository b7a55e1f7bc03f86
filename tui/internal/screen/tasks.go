package screen

import (
	"context"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// tasks runs work in the background, and carries its messages to the model.
type tasks struct {
	ctx      context.Context // ends when the screen closes
	cancel   context.CancelFunc
	messages chan tea.Msg
	running  sync.WaitGroup
}

// newTasks keeps the values of ctx, which say which programs may run, but not its end.
func newTasks(ctx context.Context) *tasks {
	t := &tasks{messages: make(chan tea.Msg)}
	t.ctx, t.cancel = context.WithCancel(context.WithoutCancel(ctx))
	return t
}

// post sends a message from a task, and reports false if the screen has closed.
func (t *tasks) post(msg tea.Msg) bool {
	select {
	case t.messages <- msg:
		return true
	case <-t.ctx.Done():
		return false
	}
}

// start runs work on a goroutine that the screen waits for when it closes.
func (t *tasks) start(work func()) {
	t.running.Go(func() {
		defer func() {
			if p := recover(); p != nil {
				t.post(quitMsg{internalError(p)})
			}
		}()
		work()
	})
}

// wait reports false if the screen closes first.
func (t *tasks) wait(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-t.ctx.Done():
		return false
	}
}

func (t *tasks) later(d time.Duration, msg tea.Msg) {
	t.start(func() {
		if t.wait(d) {
			t.post(msg)
		}
	})
}

// throttle spaces out some work, and more widely if it is slow.
type throttle struct{ next time.Time }

func (t *throttle) do(gap time.Duration, work func()) {
	if begin := time.Now(); begin.After(t.next) {
		work()
		t.next = time.Now().Add(max(gap, 10*time.Since(begin)))
	}
}
