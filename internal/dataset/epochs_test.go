package dataset

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// sampleCovariances returns gonum's covariance of each trial of n channels.
func sampleCovariances(signals []float64, n, times int) (values []float64) {
	for trial := range slices.Chunk(signals, n*times) {
		var c mat.SymDense
		stat.CovarianceMatrix(&c, mat.NewDense(n, times, trial).T(), nil)
		values = append(values, mat.DenseCopyOf(&c).RawMatrix().Data...)
	}
	return values
}

func TestEpochsOnAnyAxes(t *testing.T) {
	signals := randomValues(6 * 3 * 20)
	floats.AddConst(50, signals)
	want, byTime := sampleCovariances(signals, 3, 20), lastAxisTo(signals, 3, 20)
	for name, c := range map[string]struct {
		layout string
		data   []byte
	}{
		"NumPy's":      {"", npyBytes("6, 3, 20", false, signals)},
		"by subject":   {"", npyBytes("2, 3, 3, 20", false, signals)},
		"channel last": {"axes-3-2", npyBytes("6, 20, 3", false, byTime)},
		"EEGLAB's":     {"matlab", npyBytes("3, 20, 6", true, byTime)},
	} {
		path := save(t, "x.npy", c.data)
		if s := mustLoad(t, Options{Epochs: true, Layout: c.layout}, path); !nearly(s.Values, want) {
			t.Errorf("%s: got %v, want %v", name, s.Values[:3], want[:3])
		}
		if c.layout != "" {
			wantRefusal(t, Options{}, path, "--epochs --layout "+c.layout)
			wantRefusal(t, Options{Epochs: true}, path, "too few times", "--layout "+c.layout)
			wantNotes(t, mustLoad(t, Options{Epochs: true, ShrinkBy: "auto"}, path), "warning: ", "--layout "+c.layout)
		}
	}
	wantRefusal(t, Options{Epochs: true, ShrinkBy: "auto"}, saveNPY(t, "6, 3, 3", want), "matrices already")
	wantRefusal(t, Options{Epochs: true}, saveNPY(t, "6, 3, 1", want[:18]), "two times or more")

	signals[3*20+25] = math.NaN()
	path := saveNPY(t, "6, 3, 20", signals)
	wantRefusal(t, Options{Epochs: true}, path, "1 of 6 trials", "trial 2 (index [1]) has a missing or infinite value in channel 2")
	if s := mustLoad(t, Options{Epochs: true, DropInvalid: true}, path); !nearly(s.Values, slices.Delete(want, 9, 18)) {
		t.Errorf("dropping a trial left %d", s.Samples)
	}
}

func TestTrialInEachFile(t *testing.T) {
	long, short := randomValues(2*40), randomValues(2*30)
	clock := series("%.2f", func(i float64) float64 { return i / 100 })
	text := func(signals []float64, header string, first int) string {
		length := len(signals) / 2
		return save(t, "trial.csv", newGrid(length, 2, func(i, j int) string { return listed("%v", signals)((j+first)%2*length + i) }).with(0, clock).under(header))
	}
	paths := []string{text(long, "time,Fz,Cz", 0), text(short, "time,Cz,Fz", 1)}
	wantRefusal(t, Options{Epochs: true}, paths[0], "--transpose")
	s := mustLoad(t, Options{Epochs: true, Transpose: true}, paths...)
	if !nearly(s.Values, slices.Concat(sampleCovariances(long, 2, 40), sampleCovariances(short, 2, 30))) || strings.Join(s.Columns, " ") != "Fz Cz" {
		t.Errorf("got %v under %v", s.Values, s.Columns)
	}
}

// waves are signals that are easily made again in Python.
func waves(n, times int) (signals []float64) {
	for k := range n * times {
		i, t := float64(k/times), float64(k%times)
		signals = append(signals, (i+1)*math.Sin(t*t/7+i)+math.Cos(t*(i+2))+i)
	}
	return signals
}

// The first rows are from scikit-learn 1.2.1's oas and ledoit_wolf. Towards the diagonal, they ran on standardised signals.
func TestShrinkageMatchesScikitLearn(t *testing.T) {
	for _, c := range []struct {
		rule, target string
		n, times     int
		want         []float64
	}{
		{"auto", "identity", 4, 60, []float64{1.3123986520430841, 0.8108498546875005, -0.3057491900021846}},
		{"auto", "identity", 8, 5, []float64{3.281659493003324, -0.11343793929203776, -0.07582694906181861}},
		{"auto", "diagonal", 4, 60, []float64{1.0405294833641556, 0.7692668375192844, -0.2900693773420107}},
		{"ledoit-wolf", "identity", 4, 60, []float64{1.1685834081099453, 0.8510518885122522, -0.3209082718066643}},
		{"ledoit-wolf", "identity", 8, 5, []float64{2.325330301053987, -0.15796682390592084, -0.10559203018431666}},
		{"ledoit-wolf", "diagonal", 4, 60, []float64{1.0405294833641556, 0.8189823947065287, -0.30881574728045685}},
	} {
		for _, unit := range []float64{1, 1e-100} {
			path := saveNPY(t, strings.Join(FormatLabels([]float64{1, float64(c.n), float64(c.times)}), ", "), times(unit, waves(c.n, c.times)))
			if s := mustLoad(t, Options{Epochs: true, ShrinkBy: c.rule, ShrinkTo: c.target}, path); !nearly(s.Values[:3], times(unit*unit, c.want)) {
				t.Errorf("%s towards %s, %d×%d: got %v, want %v", c.rule, c.target, c.n, c.times, s.Values[:3], c.want)
			}
		}
	}
}

func TestComplexEpochs(t *testing.T) {
	const n, length = 3, 12
	parts, signals := randomValues(2*n*length), make([]complex128, n*length)
	var means [n]complex128
	for k := range signals {
		signals[k] = complex(parts[2*k], parts[2*k+1])
		means[k/length] += signals[k] / length
	}
	want := make([]complex128, n*n)
	for k := range want {
		for time := range length {
			want[k] += (signals[k/n*length+time] - means[k/n]) * cmplx.Conj(signals[k%n*length+time]-means[k%n]) / (length - 1)
		}
	}
	if s := mustLoad(t, Options{Epochs: true}, save(t, "z.npy", complexNPY("1, 3, 12", signals))); !nearly(s.Values, realForm(want, n)) {
		t.Errorf("got %v, want %v", s.Values, want)
	}
	// Turning one channel by i turns its covariances, and changes no amount of shrinkage.
	plain := waves(n, length)
	turn := [n]complex128{1, 1i, 1}
	for k := range signals {
		signals[k] = complex(plain[k], 0) * turn[k/length]
	}
	for _, rule := range []string{"oas", "ledoit-wolf"} {
		o := Options{Epochs: true, ShrinkBy: rule}
		for k, v := range mustLoad(t, o, saveNPY(t, "1, 3, 12", plain)).Values {
			want[k] = complex(v, 0) * turn[k/n] * cmplx.Conj(turn[k%n])
		}
		if s := mustLoad(t, o, save(t, "z.npy", complexNPY("1, 3, 12", signals))); !nearly(s.Values, realForm(want, n)) {
			t.Errorf("%s: got %v, want %v", rule, s.Values, want)
		}
	}
}

func TestShrinkFlag(t *testing.T) {
	for args, want := range map[string]string{
		"--shrink 0.5":                            `{"shrink":0.5}`,
		"--epochs --shrink auto":                  `{"epochs":true,"shrink_by":"auto"}`,
		"--shrink 0.01 --shrink-to diagonal":      `{"shrink":0.01,"shrink_to":"diagonal"}`,
		"--layout axes-3-2 --epochs --shrink oas": `{"epochs":true,"shrink_by":"oas","layout":"axes-3-2"}`,
	} {
		o, err := Options{}.with(strings.Fields(args))
		if saved, _ := json.Marshal(o); err != nil || string(saved) != want || strings.Join(o.Args(), " ") != args {
			t.Errorf("%s gave %s, %q and %v", args, saved, o.Args(), err)
		}
	}
	for _, args := range []string{"--shrink auto", "--shrink 2", "--shrink NaN", "--shrink some", "--shrink-to diagonal", "--epochs --layout upper", "--epochs --center"} {
		if _, err := (Options{}).with(strings.Fields(args)); err == nil {
			t.Errorf("%s is accepted", args)
		}
	}
}
