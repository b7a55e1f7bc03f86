package canvas

import "math"

// A fill is an ink that colours a cell's background, with black or white text on it.
const (
	firstHeat   Ink = 200
	firstSigned     = firstHeat + Ink(len(heatFills))
)

type fill struct {
	ground shade
	dark   bool // it takes white text
}

// heatFills follow viridis, as exported heat maps do, from the best to the worst.
var heatFills = [...]fill{
	{shade{226, 11}, false}, {shade{148, 11}, false}, {shade{77, 10}, false}, {shade{36, 2}, false},
	{shade{30, 6}, true}, {shade{24, 4}, true}, {shade{60, 4}, true}, {shade{53, 5}, true},
}

// signedFills go from blue through white to red.
var signedFills = [...]fill{
	{shade{19, 4}, true}, {shade{26, 4}, true}, {shade{69, 12}, false}, {shade{111, 12}, false}, {shade{153, 14}, false}, {shade{189, 14}, false},
	{shade{231, 15}, false},
	{shade{224, 11}, false}, {shade{217, 11}, false}, {shade{210, 9}, false}, {shade{203, 9}, false}, {shade{160, 1}, true}, {shade{88, 1}, true},
}

func step(share float64, steps int) Ink {
	if !(share > 0) {
		return 0
	}
	return Ink(math.Round(min(share, 1) * float64(steps-1)))
}

// Heat returns the fill for a place on a scale from 0, the best, to 1.
func Heat(heat float64) Ink { return firstHeat + step(heat, len(heatFills)) }

// Signed returns the fill for a value from −1 to 1.
func Signed(value float64) Ink { return firstSigned + step((value+1)/2, len(signedFills)) }

// IsFill reports whether the ink colours the background.
func (i Ink) IsFill() bool { return i >= firstHeat }

func (i Ink) fill() fill {
	if i >= firstSigned {
		return signedFills[i-firstSigned]
	}
	return heatFills[i-firstHeat]
}

func (f fill) text() shade {
	if f.dark {
		return shade{231, 15}
	}
	return shade{16, 0}
}
