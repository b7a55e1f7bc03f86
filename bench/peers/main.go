// Command peers times geotune and NumPy, SciPy, scikit-learn and pyRiemann on the
// same data, and prints the tables of docs/performance.md. Run it on an idle machine.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/linalg"
)

// bench is the settings of one invocation.
type bench struct {
	python string
	folder string // for the data that the peers read
	rounds int
	// Where the public data are.
	covariances, fashion, jester, movieLens, libsvm string
}

func main() {
	var b bench
	const speeds = "solve,pca,completion,logistic,sparse-solve,ratings"
	parts := flag.String("parts", speeds, "the tables to make")
	flag.StringVar(&b.python, "python", cmp.Or(os.Getenv("PYTHON"), "python3"), "a Python with the peers")
	flag.IntVar(&b.rounds, "rounds", 3, "times to alternate between geotune and the peer; each side's best counts")
	flag.StringVar(&b.covariances, "spd", "../shared/data/spd", "the folder of ERP_covariance.npy and hcp_schaefer100")
	flag.StringVar(&b.fashion, "fashion", "/usr/share/datasets/fashion-mnist", "the folder of Debian's dataset-fashion-mnist")
	flag.StringVar(&b.jester, "jester", "../shared/data/tables/jester5k.csv.gz", "recommenderlab's Jester5k, as a table with gaps")
	flag.StringVar(&b.movieLens, "movielens", "../shared/data/sparse/movielens-small.csv.gz", "ratings, as triples")
	flag.StringVar(&b.libsvm, "libsvm", "../shared/data/sparse", "the folder of sms-spam.libsvm.gz and w8a.gz")
	flag.Parse()
	if err := b.run(strings.Split(*parts, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

func (b *bench) run(parts []string) (err error) {
	tables := map[string]func() error{
		"gradient": b.gradients, "solve": b.solves, "choice": b.choices, "pass": b.passes, "memory": b.memory, "solve-memory": b.solveMemory,
		"pca": b.pca, "completion": b.completion, "logistic": b.logistic, "ratings": b.ratings,
		"sparse-reading": b.sparseReading, "sparse-memory": b.sparseMemory, "sparse-solve": b.sparseSolves,
	}
	if b.rounds < 1 || slices.ContainsFunc(parts, func(part string) bool { return tables[part] == nil }) {
		names := slices.Sorted(maps.Keys(tables))
		return fmt.Errorf("-parts takes %s, and -rounds is at least 1", strings.Join(names, ", "))
	}
	versions, err := b.peerVersions()
	if err != nil {
		return err
	}
	if b.folder, err = os.MkdirTemp("", "geotune-peers"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.folder)) }()
	fmt.Printf("%s, %s kernels, %d cores; %s\n", runtime.Version(), linalg.Path(), runtime.NumCPU(), versions)
	for _, part := range parts {
		if err := tables[part](); err != nil {
			return err
		}
	}
	return nil
}

func printHeader(titles ...string) {
	fmt.Println()
	printRow(titles...)
	printRow(slices.Repeat([]string{"---"}, len(titles))...)
}

func printRow(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.3g µs", 1e6*seconds)
	case seconds < 1:
		return fmt.Sprintf("%.3g ms", 1e3*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func ratio(a, b float64) string { return fmt.Sprintf("%.2f×", a/b) }
