package screen

import (
	"context"
	"errors"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/tui/internal/view"
)

// showAnswer solves the problem as the solve command does, so the answer does
// not depend on how far any run has got.
func (m *model) showAnswer() {
	if a := m.Answer; a != nil && a.Panel == m.Panel {
		m.Mode = view.Answer
		return
	}
	if !m.has(data) {
		return
	}
	if m.stage.exp.Data() == nil {
		m.say(view.Caution, "geotune holds no data of this problem, so it has no answer to show.")
		return
	}
	a := &view.AnswerState{Panel: m.Panel, Solving: &view.Progress{Stage: "solving", Fraction: -1}}
	m.Answer, m.Mode = a, view.Answer
	threads := m.req.Plan.Threads
	m.stopSolving = m.withData(func(ctx context.Context, exp *experiment.Experiment) {
		var frames throttle
		answer, err := exp.Solve(ctx, threads, func(stage string, fraction float64) {
			frames.do(frameGap, func() {
				m.post(func() { a.Solving = &view.Progress{Stage: stage, Fraction: fraction, Ticks: a.Solving.Ticks + 1} })
			})
		})
		var solved view.AnswerState
		if err == nil {
			solved = view.NewAnswer(answer)
		}
		cancelled := ctx.Err() != nil
		m.post(func() {
			if solved.Panel = a.Panel; err == nil {
				*a = solved
			} else if m.Answer == a {
				if m.Answer = nil; m.Mode == view.Answer {
					m.Mode = view.Live
				}
				if !cancelled {
					m.ok(err)
				}
			}
		})
	})
}

// answerKey handles the keys that mean something else on the answer, and reports whether key was one.
func (m *model) answerKey(key string) bool {
	a := m.Answer
	way, found := arrows[key]
	switch {
	case key == "s" || key == "e" || key == "enter":
		m.askSaveAnswer()
		return true
	case key == "esc" && a.Solving != nil:
		m.stopSolving()
		m.Answer, m.Mode = nil, view.Live
		return true
	case key == "pgup":
		way.Y = -m.height / 2
	case key == "pgdown":
		way.Y = m.height / 2
	case !found:
		return false
	}
	a.Page = min(max(a.Page+way.X, 0), max(a.Pages()-1, 0))
	a.Scroll = min(max(a.Scroll+way.Y, 0), m.layout.MaxScroll)
	return true
}

func (m *model) askSaveAnswer() {
	if m.showAnswer(); m.Mode != view.Answer {
		return
	}
	a := m.Answer
	name := "answer"
	if a.Solving == nil {
		name = a.Name
	}
	m.askFile("Save the answer as:", m.stem()+"-"+name+".csv", "The ending chooses: "+dataset.OutputFormats(), func(path string) (writer, error) {
		if a.Solving != nil {
			return nil, errors.New("it is still being solved: try again when it shows")
		}
		answer := a.Answer
		// A file that has been asked for is finished even if the screen closes.
		return func(path string, _ bool) error { return answer.Save(context.WithoutCancel(m.ctx), path) }, dataset.CheckOutput(path)
	})
}
