package delimited

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func checkNumber(t *testing.T, text string) {
	t.Helper()
	got, n := ScanNumber(text, '.')
	want, err := strconv.ParseFloat(text[:n], 64)
	if n > 0 && (math.Float64bits(got) != math.Float64bits(want) || err != nil && !math.IsInf(want, 0)) {
		t.Fatalf("%q gives %v, want %v (%v)", text[:n], got, want, err)
	}
	if withComma, m := ScanNumber(strings.Replace(text[:n], ".", ",", 1), ','); m != n || withComma != got {
		t.Fatalf("%q with a comma gives %v, want %v", text[:n], withComma, got)
	}
}

func TestNumbersMatchStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30_000 {
		v := math.Float64frombits(rng.Uint64() % math.Float64bits(math.MaxFloat64))
		text := strconv.FormatFloat(v, 'e', -1, 64)
		if got, n := ScanNumber(text, '.'); got != v || n != len(text) {
			t.Fatalf("%s gives %v", text, got)
		}
		checkNumber(t, fmt.Sprintf("%.*f", rng.IntN(25), rng.NormFloat64()/1000))
		checkNumber(t, fmt.Sprintf("%de%d", rng.Uint64()>>rng.IntN(64), rng.IntN(700)-350))
		// Decimals at or next to the half-way point between two floats are the hard ones.
		for _, v := range []float64{v, float64(rng.Uint64() >> rng.IntN(14))} {
			half := new(big.Float).SetPrec(60).Add(big.NewFloat(v), big.NewFloat(math.Nextafter(v, math.Inf(1))))
			checkNumber(t, half.SetMantExp(half, -1).Text('e', 18))
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-0", ".5", "5.", "1e23", "9007199254740993", "0.000000000000000000001234", "1e999", "4.9e-324", "18446744073709551616", "1.9999999999999999"} {
		f.Add(seed)
	}
	f.Fuzz(checkNumber)
}
