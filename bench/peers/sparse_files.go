package main

import (
	"compress/gzip"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/sparse"
)

//go:embed sparse_files.py
var readingScript string

const (
	textColumns = 48_000
	wordsPerRow = 100
	topics      = 3
)

// textSizes is the entries of the tables that are read and solved.
var textSizes = []int{2_000_000, 20_000_000}

// writeText writes a table like TF-IDF under each of the names. Each topic has its own words, the first most often.
func (b *bench) writeText(entries int, names ...string) error {
	rng := rand.New(rand.NewPCG(1, 1))
	rows := entries / wordsPerRow
	builder := sparse.NewBuilder(rows, textColumns, entries)
	labels := make([]float64, rows)
	for i := range rows {
		score := 0.3 * rng.NormFloat64()
		for k, j := 0, -1; k < wordsPerRow; k++ {
			word := int(textColumns / topics * math.Pow((float64(k)+rng.Float64())/wordsPerRow, 3))
			j = max(j+1, topics*word+i%topics)
			value := 0.2 * rng.Float64()
			builder.Add(i, j, value)
			score += value * math.Sin(float64(j*j))
		}
		labels[i] = math.Copysign(1, score)
	}
	out := dataset.Output{Shape: []int{rows, textColumns}, Sparse: builder.Matrix(), Labels: labels}
	for _, name := range names {
		if err := dataset.WriteSamples(context.Background(), filepath.Join(b.folder, name), out); err != nil {
			return err
		}
	}
	return nil
}

// compress writes path.gz.
func compress(path string) error {
	plain, err := os.Open(path)
	if err != nil {
		return err
	}
	packed, err := os.Create(path + ".gz")
	if err != nil {
		return errors.Join(err, plain.Close())
	}
	w, _ := gzip.NewWriterLevel(packed, gzip.BestSpeed) // The level is valid.
	_, err = io.Copy(w, plain)
	return errors.Join(err, w.Close(), packed.Close(), plain.Close())
}

// sparseReading times LIBSVM text on its way to a checked table, against load_svmlight_file.
func (b *bench) sparseReading() error {
	printHeader("reading LIBSVM", "entries", "geotune", "`load_svmlight_file`", "its time over ours")
	plain := filepath.Join(b.folder, "text.libsvm")
	for _, entries := range textSizes {
		if err := b.writeText(entries, "text.libsvm"); err != nil {
			return err
		}
		if err := compress(plain); err != nil {
			return err
		}
		for _, path := range []string{plain, plain + ".gz"} {
			ours := math.Inf(1)
			theirs := math.Inf(1)
			for range b.rounds {
				our, their, err := b.readBothWays(path)
				if err != nil {
					return err
				}
				ours = min(ours, our)
				theirs = min(theirs, their)
			}
			printRow(filepath.Ext(path), strconv.Itoa(entries), duration(ours), duration(theirs), ratio(theirs, ours))
		}
	}
	return nil
}

func (b *bench) readBothWays(path string) (ours, theirs float64, err error) {
	start := time.Now()
	set, err := dataset.Load(context.Background(), []string{path}, dataset.Options{Labelled: true}, nil)
	if err != nil {
		return 0, 0, err
	}
	ours = time.Since(start).Seconds()
	if err := set.Close(); err != nil {
		return 0, 0, err
	}
	out, err := exec.Command(b.python, "-c", readingScript, path).Output()
	if err != nil {
		return 0, 0, fmt.Errorf("this table needs scikit-learn: %w", err)
	}
	_, err = fmt.Sscan(string(out), &theirs)
	return ours, theirs, err
}

// sparseMemory measures whole solves, from each kind of file.
func (b *bench) sparseMemory() error {
	binary, err := b.build()
	if err != nil {
		return err
	}
	printHeader("`solve`", "entries", "peak memory", "bytes an entry", "time", "time an entry")
	for _, entries := range textSizes {
		if err := b.writeText(entries, "text.libsvm", "text.mtx", "text.npz"); err != nil {
			return err
		}
		for _, args := range [][]string{
			{"text.libsvm", "--problem", "logistic"},
			{"text.mtx", "--center", "--scale", "--rank", "2"},
			{"text.npz", "--transpose", "--rank", "3"},
			{"text.npz", "--problem", "completion", "--rank", "1", "--l2", "0.1", "--tol", "1e-2"},
		} {
			solve := []string{"solve", filepath.Join(b.folder, args[0]), "--json"}
			start := time.Now()
			peak, _, err := measureRun(binary, append(solve, args[1:]...))
			if err != nil {
				return err
			}
			seconds := time.Since(start).Seconds()
			printRow("`"+strings.Join(args, " ")+"`", strconv.Itoa(entries), megabytes(peak),
				fmt.Sprintf("%.0f", 1e6*peak/float64(entries)), duration(seconds), duration(seconds/float64(entries)))
		}
	}
	return nil
}
