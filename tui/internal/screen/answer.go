package screen

import (
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/tui/internal/view"
)

// The messages of a solution under way. Each names the state that waits for it.
type (
	solvingMsg struct {
		waiting  *view.AnswerState
		progress view.Progress
	}
	solvedMsg struct {
		waiting   *view.AnswerState
		solved    view.AnswerState
		err       error
		cancelled bool
	}
)

// answerView solves the problem as the solve command does, so the answer does
// not depend on how far any run has got.
type answerView struct {
	ui    *ui
	work  *workspace
	files *files
	state *view.AnswerState // nil until it is asked for
	stop  context.CancelFunc
}

func (v *answerView) body() view.Body  { return v.state }
func (v *answerView) click(*view.Zone) {}
func (v *answerView) solving() bool    { return v.state.Solving != nil }

func (v *answerView) keys() []binding {
	return []binding{
		on("s e enter", v.askSave),
		on("esc", v.giveUp).when(v.solving),
		on("esc", func() { v.ui.views.show(liveName) }),
		ways("left right h l", func(way int) { v.move(way, 0) }),
		ways("up down k j", func(way int) { v.move(0, way) }),
		ways("pgup pgdown", func(way int) { v.move(0, way*(v.ui.height/2)) }),
	}
}

func (v *answerView) bar() []string {
	if v.solving() {
		return withPalette("esc cancel")
	}
	entries := []string{"s save", "esc runs"}
	if len(remedy.Join(v.state.Warnings, "").Remedies()) > 0 {
		entries = append(entries, "! try the remedy")
	}
	if v.state.Pages() > 1 {
		entries = append(entries, "←→ next")
	}
	if v.ui.layout.MaxScroll > 0 {
		entries = append(entries, "↑↓ scroll")
	}
	return withPalette(entries...)
}

func (v *answerView) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case studyReplacedMsg:
		v.state = nil
	case solvingMsg:
		msg.progress.Ticks = msg.waiting.Solving.Ticks + 1
		msg.waiting.Solving = &msg.progress
	case solvedMsg:
		if msg.err == nil {
			msg.solved.Panel = msg.waiting.Panel
			*msg.waiting = msg.solved
		} else if msg.waiting == v.state {
			v.giveUp()
			if !msg.cancelled {
				v.ui.ok(msg.err)
			}
		}
	}
}

func (v *answerView) move(pages, lines int) {
	a := v.state
	a.Page = min(max(a.Page+pages, 0), max(a.Pages()-1, 0))
	a.Scroll = min(max(a.Scroll+lines, 0), v.ui.layout.MaxScroll)
}

func (v *answerView) giveUp() {
	v.stop()
	v.state = nil
	v.ui.views.leave(answerName)
}

const noAnswer = "geotune holds no data of this problem, so it has no answer to show."

// refusal is empty if the selected panel's problem can be solved.
func (v *answerView) refusal() string {
	if len(v.work.Panels) == 0 {
		return ""
	}
	if info := v.work.Snapshot().Info; !info.HasData() || info.IsCustom() {
		return noAnswer
	}
	return ""
}

func (v *answerView) show() {
	if v.state != nil && v.state.Panel == v.work.Panel {
		v.ui.views.show(answerName)
		return
	}
	if !v.work.has(data) {
		return
	}
	if v.work.stage.exp.Data() == nil {
		v.ui.say(view.Caution, noAnswer)
		return
	}
	waiting := &view.AnswerState{Panel: v.work.Panel, Solving: &view.Progress{Stage: "solving", Fraction: -1}}
	v.state = waiting
	v.ui.views.show(answerName)
	threads := v.work.req.Plan.Threads
	tasks := v.ui.tasks
	v.stop = v.work.withData(func(ctx context.Context, exp *experiment.Experiment) {
		var frames throttle
		answer, err := exp.Solve(ctx, threads, func(stage string, fraction float64) {
			frames.do(frameGap, func() {
				tasks.post(solvingMsg{waiting, view.Progress{Stage: stage, Fraction: fraction}})
			})
		})
		result := solvedMsg{waiting: waiting, err: err, cancelled: ctx.Err() != nil}
		if err == nil {
			result.solved = view.NewAnswer(answer)
		}
		tasks.post(result)
	})
}

func (v *answerView) askSave() {
	v.show()
	if !v.ui.views.shows(answerName) {
		return
	}
	a := v.state
	name := "answer"
	if a.Solving == nil {
		name = a.Name
	}
	// A file that has been asked for is finished even if the screen closes.
	ctx := context.WithoutCancel(v.ui.tasks.ctx)
	help := "The ending chooses: " + dataset.OutputFormats()
	v.files.ask("Save the answer as:", v.files.stem()+"-"+name+".csv", help, func(path string) (writer, error) {
		if a.Solving != nil {
			return nil, errors.New("it is still being solved: try again when it shows")
		}
		answer := a.Answer
		return func(path string, _ bool) error { return answer.Save(ctx, path) }, dataset.CheckOutput(path)
	})
}
