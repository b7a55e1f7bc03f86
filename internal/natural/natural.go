// Package natural orders names as people do, with run-2 before run-10.
package natural

import (
	"cmp"
	"strings"
)

// Compare orders runs of digits by their value, however long, and the rest by byte. Names that
// differ only in leading zeros are equal.
func Compare(a, b string) int {
	for a != "" && b != "" {
		m := leadingDigits(a)
		n := leadingDigits(b)
		var order int
		if m > 0 && n > 0 {
			x := strings.TrimLeft(a[:m], "0")
			y := strings.TrimLeft(b[:n], "0")
			order = cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		} else {
			m = 1
			n = 1
			order = cmp.Compare(a[0], b[0])
		}
		if order != 0 {
			return order
		}
		a = a[m:]
		b = b[n:]
	}
	return cmp.Compare(len(a), len(b))
}

func leadingDigits(s string) (n int) {
	for n < len(s) && s[n]-'0' <= 9 {
		n++
	}
	return n
}
