package logs

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/series"
)

// pieces follows text that comes in reads of any size.
type pieces struct {
	splitter
	text []byte
	size func() int
}

func (p *pieces) Poll(sink Sink) (bool, error) {
	if len(p.text) == 0 {
		return false, io.EOF
	}
	size := min(p.size(), len(p.text))
	if size > 0 {
		p.feed(p.text[:size], sink)
	}
	p.text = p.text[size:]
	return size > 0, nil
}
func (p *pieces) Rest() []byte { return p.partial }
func (p *pieces) Close()       {}

type result struct {
	*Text
	names  []string
	tables []*series.Table
}

func newResult(follower Follower) *result {
	r := &result{}
	r.Text = NewText(follower, func(name string) *series.Table {
		if !slices.Contains(r.names, name) {
			r.names = append(r.names, name)
			r.tables = append(r.tables, series.NewTable())
		}
		return r.tables[slices.Index(r.names, name)]
	})
	return r
}

func readPieces(text string, size func() int) *result {
	r := newResult(&pieces{splitter: splitter{limit: MaxLine}, text: []byte(text), size: size})
	for {
		if _, err := r.Poll(); err != nil {
			r.Finish(true)
			return r
		}
	}
}

func readAll(text string) *result { return readPieces(text, func() int { return chunkSize }) }

// main gives each run's axes, count of points and last point.
func (r *result) main() string {
	var runs []string
	for i, table := range r.tables {
		set := table.Snapshot()
		if points := set.Curve(series.Query{}).Points; len(points) > 0 {
			last := points[len(points)-1]
			text := fmt.Sprintf("%s %s by %s, %d to %g: %.7g", r.names[i], set.Y(), set.X(), len(points), last.X, last.Y)
			runs = append(runs, strings.TrimSpace(text))
		}
	}
	return strings.Join(runs, "; ")
}

// all gives every point of every metric, after the name of x.
func (r *result) all() string {
	var parts []string
	for i, table := range r.tables {
		set := table.Snapshot()
		if len(set.Metrics()) > 0 {
			parts = append(parts, strings.TrimSpace(r.names[i]+" by "+set.X()))
		}
		for _, name := range set.Metrics() {
			text := name
			for _, p := range set.Curve(series.Query{Y: name}).Points {
				text += fmt.Sprintf(" %g:%.7g", p.X, p.Y)
			}
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, "; ")
}

var published = map[string]string{
	"lightning_test.csv":      "train_loss by step, 40 to 1999: 0.3426",
	"lightning_one_epoch.csv": "train_loss by step, 100 to 4999: 0.3284",
	"detectron.json":          "total_loss by iteration, 20 to 399: 1.0338",
	"sb3_progress.csv":        "train/loss by time/iterations, 30 to 30: 0.3383",
	"mm_iterbased.log.json":   "loss by iter, 80 to 4000: 0.3357",
	"wandb_two_runs.csv":      "run-a loss by Step, 31 to 30: 0.3307; run-b loss by Step, 31 to 30: 0.1714",
	"long_tags.csv":           "loss by step, 30 to 290: 0.3191",
	"tensorboard_export.csv":  "Value by Step, 31 to 300: 0.34487",
	"trainer_state.json":      "loss by step, 30 to 300: 0.3349",
	"nanogpt.log":             "loss by iter, 31 to 300: 0.3401",
	"manopt_tr.log":           "cost val by iter, 25 to 24: 1.500038",
	"pymanopt_sd.log":         "Cost by Iteration, 24 to 24: 1.500038",
	"lbfgsb.log":              "f by iterate, 25 to 24: 1.50004",
	"np2.log":                 "loss by step, 2 to 2: 0.5",
	"thousands.txt":           "loss by step, 3 to 3: 950.5",
	"nanlast.csv":             "loss by step, 2 to 2: 0.4",
	"message.txt":             "loss by step, 3 to 300: 0.3",
}

func testFile(tb testing.TB, name string) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func TestLogsShapedLikePublishedOnes(t *testing.T) {
	for name, want := range published {
		r := readAll(testFile(t, name))
		if got := r.main(); got != want {
			t.Errorf("%s gave %s, want %s", name, got, want)
		}
		if warnings := r.Warnings(); (len(warnings) > 0) != (name == "message.txt") {
			t.Errorf("%s warns %q", name, warnings)
		}
	}
}

func checkForms(t *testing.T, forms [][2]string) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for _, form := range forms {
		if got := readAll(form[0]).all(); got != form[1] {
			t.Errorf("%q\n gave %s\n want %s", form[0], got, form[1])
		} else if got := readPieces(form[0], func() int { return random.IntN(4) }).all(); got != form[1] {
			t.Errorf("%q in pieces gave %s", form[0], got)
		}
	}
}

const twoSteps = "by step; loss 1:0.5 2:0.25"

func TestSentences(t *testing.T) {
	checkForms(t, [][2]string{
		{"step 1: loss 0.5\nstep 2: loss 0.25", twoSteps},
		{"2026-01-02 10:11:12,345 INFO train.py:12 step=1 loss=0.5 cuda:0\n" +
			"[12/24 10:11:13] INFO step=2 loss=0.25\n", twoSteps},
		{"Python 3.11.2, torch 2.1\nlr: 0.1\nepochs: 9\n[1/9] loss: 0.5\nResuming from step 0\n" +
			"[2/9] loss: 0.25\n", twoSteps},
		{"Namespace(epochs=9, loss_scale=1.5, lr=0.1)\n" +
			"\x1b[32mstep\x1b[0m 1 loss=tensor(0.5, grad_fn=<A>)\nstep 2 loss=np.float32(0.25)\n", twoSteps},
		{"loss at step 1: 0.5\nloss at step 2: 0.25\n", twoSteps},
		{"step 1, the loss is 0.5.\nstep 2, the loss is 0.25.\n", twoSteps},
		{"step 1,000 loss 0.5 wait 900ms\nstep 2k loss nan wait 1.5s\n",
			"by step; loss 1000:0.5; wait 1000:0.9 2000:1.5"},
		{"[1]\tloss: 0.5\n[2]\tloss: 0.25\nStopped, the best is:\n[1]\tloss: 0.5\n", twoSteps + "; best/loss 2:0.5"},
		{"Epoch 1\n9/9 - loss: 0.5\nEpoch 2\n9/9 - loss: 0.25\n3/3 - loss: 0.7\n",
			"by Epoch; loss 1:0.5 2:0.25; other/loss 2:0.7"},
		{"step 1 loss 0.5\nstep 2 loss 0.25\nTest results:\n  loss: 0.7\n", twoSteps + "; Test/loss 2:0.7"},
		{"1 tensor(0.5, grad_fn=<A>)\n2 tensor(0.25, grad_fn=<A>)\n", "by step; value 1:0.5 2:0.25"},
		{"cost: 9\ncost: 7\nError: 2\n", "by row; cost 1:9 2:7"},
		{"step=1 loss=0.5 split=train\nstep=1 loss=0.7 split=val\n", "by step; loss 1:0.5; val/loss 1:0.7"},
		{"Fold 1 step 1 loss 0.5\nFold 2 step 1 loss 0.7\n", "Fold=1 by step; loss 1:0.5; Fold=2 by step; loss 1:0.7"},
		{"Train: 0 [5/9] loss: 4.0\nTrain: 0 [9/9] loss: 3.0\nTrain: 1 [5/9] loss: 2.0\n",
			"by epoch+step; loss 5:4 9:3 14:2"},
		{"energy = -1.5\nenergy = -2.5\n", "by row; energy 1:-1.5 2:-2.5"},
		{"loss: 0.5\n", "by row; loss 1:0.5"},
		{"Iteration: 1\nLoss: 0.5\nIteration: 2\nLoss: 0.25\n", "by Iteration; Loss 1:0.5 2:0.25"},
		{"\r  0%|  | 0/2 [00:00<?, ?it/s]\r 50%|█ | 1/2 [00:01<00:01, 1.0it/s, loss=0.5]" +
			"\r 50%|█ | 1/2 [00:01<00:01, 1.1it/s, loss=0.5]" +
			"\r100%|██| 2/2 [00:02<00:00, 1.0it/s, loss=0.25]\n", twoSteps},
		{"Epoch 1/2\n9/9 [====] - 1s 5ms/step - loss: 0.5 - val_loss: 0.7\n" +
			"Epoch 1: val_loss improved from inf to 0.7\n" +
			"Epoch 2/2\n9/9 ━━━━ 0s 4ms/step - loss: 0.25 - val_loss: 0.6\n",
			"by Epoch; loss 1:0.5 2:0.25; val_loss 1:0.7 2:0.6"},
		{"[0]\ttrain-rmse:0.5\teval-rmse:0.7\n[1]\ttrain-rmse:0.25\teval-rmse:0.6\n",
			"by step; train-rmse 0:0.5 1:0.25; eval-rmse 0:0.7 1:0.6"},
		{"Epoch: [0][ 1/20]\tLoss 4.0e+00 (4.0)\nEpoch: [0][11/20]\tLoss 3.0e+00 (3.5)\n" +
			"Test: [ 1/5]\tLoss 9.0e+00 (9.0)\n" +
			"Epoch: [1][ 1/20]\tLoss 2.0e+00 (2.0)\nEpoch: [1][11/20]\tLoss 1.0e+00 (1.5)\n",
			"by Epoch+step; Loss 1:4 11:3 12:2 22:1; Test/Loss 11:9"},
		{"[1,  10] loss: 4.0\n[1,  20] loss: 3.0\n[2,  10] loss: 2.0\n[2,  20] loss: 1.0\n",
			"by epoch+step; loss 10:4 20:3 30:2 40:1"},
		{"epoch 1 train loss 0.5 acc 0.1 val loss 0.7 acc 0.2\n",
			"by epoch; train loss 1:0.5; acc 1:0.1; val loss 1:0.7; val/acc 1:0.2"},
		{"-------\n| time/ | |\n|    iterations | 1 |\n| train/ | |\n|    loss | 0.5 |\n-------\n" +
			"-------\n| time/ | |\n|    iterations | 2 |\n| train/ | |\n|    loss | 0.25 |\n-------\n",
			"by time/iterations; train/loss 1:0.5 2:0.25"},
	})
}

func TestTables(t *testing.T) {
	checkForms(t, [][2]string{
		{"┌──────┬──────┐\n│ step │ loss │\n├──────┼──────┤\n│ 1 │ 0.5 │\n│ 2 │ 0.25 │\n└──────┴──────┘\n", twoSteps},
		{"step loss\n1 0.5\nstep skipped\nstep loss\n2 0.25\nDone after 2 steps\n", twoSteps},
		{"step,loss\n(n),(J)\n1,0.5\n7\nsaved, 3 files\n2,0.25\n", twoSteps},
		{"step,loss\n1,tensor(0.5)\n2,\"tensor(0.25, device='cuda:0')\"\n", twoSteps},
		{"iter   cost val   step size   gap\n   0        4.0               9\n   1        3.0         0.5     8\n",
			"by iter; cost val 0:4 1:3; gap 0:9 1:8; step size 1:0.5"},
		{"iter objective lg(rg) alpha ls\n   0 4.0e+00 - 0.0e+00 0\n   1r 3.0e+00 - 1.0e+00f 1\n",
			"by iter; objective 0:4 1:3; alpha 0:0 1:1; ls 0:0 1:1"},
		{"step\tloss\n1\t2,500\n2\t0,125\n", "by step; loss 1:2.5 2:0.125"},
		{"step | loss\n1 | 2,500\n2 | 950.5\n", "by step; loss 1:2500 2:950.5"},
		{"step;loss\n1;2,500\n", "by step; loss 1:2.5"},
		{"step;loss\n1;0,5\n1.000;0,25\n2\u00a0000;0,125\n", "by step; loss 1:0.5 1000:0.25 2000:0.125"},
		{"step,loss,model\n1,0.5,a1.pt\n2,0.25,a2.pt\n", twoSteps},
		{"10 4\n20 3\n", "by 1; 2 10:4 20:3"},
		{"method,seed,step,loss\na,1,1,4\nb,1,1,5\na,1,2,3\n",
			"a seed=1 by step; loss 1:4 2:3; b seed=1 by step; loss 1:5"},
		{"split,step,loss\ntrain,1,4\ntrain,2,3\ntest,1,6\ntest,2,5\n", "by step; loss 1:4 2:3; test/loss 1:6 2:5"},
		{"run,tag,step,value\na,loss,1,4\na,acc,1,0.5\nb,loss,1,3\n",
			"a by step; loss 1:4; acc 1:0.5; b by step; loss 1:3"},
	})
}

func TestObjectsAndDocuments(t *testing.T) {
	checkForms(t, [][2]string{
		{"{'step': 1, 'loss': tensor(0.5, device='cuda:0', grad_fn=<A>), 's': (1, 2), 'w': array([1., 2.])}\n" +
			"{'step': 2, 'loss': <tf.Tensor: shape=(), dtype=float32, numpy=0.25>}\n", twoSteps},
		{"config: {'lr': 0.1}\n10:11:12 INFO {\"step\": 1, \"loss\": 0.5}\nstep 2 {'loss': 0.25}\n", twoSteps},
		{`{"seed":1,"epochs":3}` + "\n" + `{"step":1,"loss":4,"model":"a"}`, "a by step; loss 1:4"},
		{`[{"step":1,"loss":0.5},{"step":2,"loss":0.25}]`, twoSteps},
		{`{"global_step":2,"history":[{"step":1,"loss":0.5},{"step":2,"loss":0.25}]}`, twoSteps},
		{"{\n \"step\": 1,\n \"loss\": 0.5\n}\n{\n \"step\": 2,\n \"loss\": 0.25\n}\n", twoSteps},
		{`{"step":1,"loss":0.5}{"step":2,"loss":0.25}`, twoSteps},
		{"{\"step\":0,\n{\"step\":1,\"loss\":0.5}\n{\"step\":2,\"loss\":0.25}\n", twoSteps},
		{`{"loss":[0.5,0.25],"val_loss":[0.7,0.6]}`, "by row; loss 1:0.5 2:0.25; val_loss 1:0.7 2:0.6"},
		{`{"step":9,"loss":4}` + "\n" + `{"mode":"val","step":2,"loss":5}`, "by step; loss 9:4; val/loss 9:5"},
	})
}

func TestNothingIsSilent(t *testing.T) {
	for text, want := range map[string]string{
		"step,loss\n1,4\n2,oops\n3,\n4,#DIV/0!\n":                       `"oops" in loss, were left out: 2.`,
		"{\"step\":1,\"loss\":4}\n{\"step\":2,\"loss\":\"oops\"}\n":     `such as "oops" in loss, were left out: 1.`,
		"step,loss,a\n1,4,0\n2,3":                                       "may be half written",
		"step,loss\n1,4\n2,3,2\n":                                       "cannot be read were left out: 1.",
		"step\tloss\n1\t2,500\n":                                        "taken for thousands marks",
		"step,loss\n1,4\n" + strings.Repeat("1", MaxLine+1) + "\n2,3\n": "more than 1 MB were left out: 1.",
	} {
		if got := readAll(text).Warnings(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%.60q warns %q, want %q", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"": "empty", "\x89PNG\x00\x01\n1 2\n": "not text", "port: 80\nrate = 0.5\n": "settings",
		"{\"step\":1,\"lo": "damaged",
		"Released 2026-01-02 as version 1.2.3.\nError 404 at 10:11, after 3 tries\n": "no rows of numbers",
	} {
		if r := readAll(text); len(r.tables) > 0 || !strings.Contains(r.WhyEmpty(), want) {
			t.Errorf("%q gave %s because %s, want %q", text, r.all(), r.WhyEmpty(), want)
		}
	}
}

func TestRewrittenDocumentAddsOnlyItsNewRecords(t *testing.T) {
	for _, space := range []string{"\n", ""} {
		path := filepath.Join(t.TempDir(), "state.json")
		r := newResult(File(path, MaxLine))
		records := []string{`{"step":1,"loss":0.5}`}
		for step := 2; step < 5; step++ {
			records = append(records, fmt.Sprintf(`{"step":%d,"loss":0.25}`, step))
			text := fmt.Sprintf(`{ "global_step":%d, "log":[ %s ] }`, step, strings.Join(records, ", "))
			must(t, os.WriteFile(path, []byte(strings.ReplaceAll(text, " ", space)), 0o600))
			for more := true; more; {
				var err error
				more, err = r.Poll()
				must(t, err)
			}
			if len(r.tables) != 1 || r.tables[0].Rows() != step {
				t.Fatalf("version %d with %q gave %s", step, space, r.all())
			}
		}
		r.Close()
	}
}

func FuzzText(f *testing.F) {
	for name := range published {
		text := testFile(f, name)
		f.Add(text[:min(len(text), 500)], uint64(len(text)))
	}
	f.Add("Epoch 1:  5%|█| 1/2 [00:01, loss=tensor(1.)]\r--\n| a/ | |\n|  b | 1 |\n--\n"+
		"{\"loss\":[1,2]}\n[{\"a\":1}]", uint64(1))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		whole := readAll(text)
		parts := readPieces(text, func() int { return 1 + random.IntN(9) })
		if whole.all() != parts.all() || !slices.Equal(whole.Warnings(), parts.Warnings()) || whole.WhyEmpty() == "" {
			t.Errorf("whole it gives %s, and in pieces %s", whole.all(), parts.all())
		}
	})
}

func BenchmarkMillionLines(b *testing.B) {
	for _, form := range [][3]string{
		{"csv", "step,loss,accuracy,lr\n", "%d,%.6f,0.912345,1e-3\n"},
		{"json", "", `{"step": %d, "loss": %.6f, "accuracy": 0.912345, "lr": 1e-3}` + "\n"},
		{"prose", "", "step %d: loss %.6f, accuracy 0.912345, lr 1e-3\n"},
	} {
		b.Run(form[0], func(b *testing.B) {
			const lines = 1_000_000
			text := bytes.NewBufferString(form[1])
			for i := range lines {
				fmt.Fprintf(text, form[2], i, 1/float64(i+1))
			}
			log := text.String()
			b.ReportAllocs()
			for b.Loop() {
				if rows := readAll(log).tables[0].Snapshot().Rows(); rows != lines {
					b.Fatalf("read %d rows", rows)
				}
			}
		})
	}
}
