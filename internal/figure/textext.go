package figure

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/geotune/geotune/internal/safetext"
)

// texFormulas are our errors' formulas as mathematics.
var texFormulas = map[string]string{
	"1 − z'Cz / e*":                `1 - z^\top C z / e^*`,
	"1 − tr(U'CU) / (e1 + … + eK)": `1 - \mathrm{tr}(U^\top C U) / (e_1 + \cdots + e_K)`,
	"|W − W*|²":                    `\|W - W^*\|^2`,
	"|W − W*|² / |W*|²":            `\|W - W^*\|^2 / \|W^*\|^2`,
	"|w − w*|² / |w*|²":            `\|w - w^*\|^2 / \|w^*\|^2`,
	"|grad|² / |first grad|²":      `\|\mathrm{grad}\|^2 / \|\mathrm{grad}_0\|^2`,
	"‖∇f(x)‖² / ‖∇f(x₀)‖²":         `\|\nabla f(x)\|^2 / \|\nabla f(x_0)\|^2`,
	"dist(x, x*)²":                 `\mathrm{dist}(x, x^*)^2`,
}

// texMath are the characters that are set as mathematics, which has them in any font encoding.
var texMath = map[rune]string{
	'\\': `\backslash`, '{': `\{`, '}': `\}`, '$': `\$`, '<': `<`, '>': `>`, '|': `|`, '~': `\sim`, '*': `*`,
	'−': `-`, '×': `\times`, '·': `\cdot`, '±': `\pm`, '∞': `\infty`, '∇': `\nabla`, '‖': `\|`, '≤': `\le`, '≥': `\ge`,
	'≈': `\approx`, '→': `\to`, '←': `\gets`, '°': `{}^\circ`, '¹': `{}^1`, '²': `{}^2`, '³': `{}^3`, 'ℓ': `\ell`,
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ζ': `\zeta`, 'η': `\eta`,
	'θ': `\theta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'µ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`,
	'ο': `o`, 'π': `\pi`, 'ρ': `\rho`, 'σ': `\sigma`, 'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`,
	'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`, 'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`,
	'Π': `\Pi`, 'Σ': `\Sigma`, 'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
}

// texPlain are the other characters that cannot stand for themselves.
var texPlain = map[rune]string{
	'%': `\%`, '#': `\#`, '&': `\&`, '_': `\_`, '^': `\^{}`, '`': "\\`{}", '"': `\texttt{\char34}`,
	'[': `{[}`, ']': `{]}`, '–': `{--}`, '—': `{---}`, '…': `\dots{}`, '\u00a0': `~`,
	'‘': "{`}", '’': `{'}`, '“': "{``}", '”': `{''}`,
	'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
	'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`,
}

// texAccents are by combining character.
var texAccents = map[rune]string{
	0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`, 0x308: `\"`,
	0x30a: `\r`, 0x30b: `\H`, 0x30c: `\v`, 0x327: `\c`,
}

// ourMath matches a formula, a power of ten, or a parameter that is a symbol, with any value.
var ourMath = func() *regexp.Regexp {
	const number = `=[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?\b`
	var choices []string
	// In reverse order, a formula comes before any that it starts with.
	for _, formula := range slices.Backward(slices.Sorted(maps.Keys(texFormulas))) {
		choices = append(choices, regexp.QuoteMeta(formula))
	}
	choices = append(choices, `([−0-9.]+×)?10`+raise+`−?[0-9]+`+raise, `η[12]\b(`+number+`)?`, `\b[MR]`+number)
	return regexp.MustCompile(strings.Join(choices, "|"))
}()

var (
	raisedDigits = regexp.MustCompile(raise + `(.*)` + raise)
	eNotation    = regexp.MustCompile(`e\+?(-?)0*([0-9]+)`)
	mathSigns    = strings.NewReplacer("η", `\eta_`, "−", "-", "×", `{\times}`, "=", "{=}")
)

// texText returns ASCII that LaTeX sets as the text. All of it goes through
// this, and only what [ourMath] matches becomes mathematics, so a name is never TeX.
func texText(line string) string {
	var b strings.Builder
	done := 0
	for _, at := range ourMath.FindAllStringIndex(line, -1) {
		found := line[at[0]:at[1]]
		math, known := texFormulas[found]
		if !known {
			math = eNotation.ReplaceAllString(raisedDigits.ReplaceAllString(found, "^{$1}"), "×10^{$1$2}")
			math = mathSigns.Replace(math)
		}
		b.WriteString(texEscape(line[done:at[0]]) + "$" + math + "$")
		done = at[1]
	}
	return b.String() + texEscape(line[done:])
}

func texEscape(text string) string {
	var b strings.Builder
	last := rune(0)
	for _, r := range norm.NFC.String(safetext.Line(text)) {
		if r == last && strings.ContainsRune("-',", r) {
			b.WriteString("{}") // or the pair would be a ligature
		}
		b.WriteString(texCharacter(r))
		last = r
	}
	return b.String()
}

// texCharacter spells out what pdflatex cannot set, as the other formats do with what their fonts lack.
func texCharacter(r rune) string {
	if math, found := texMath[r]; found {
		return "$" + math + "$"
	}
	if plain, found := texPlain[r]; found {
		return plain
	}
	parts := []rune(norm.NFD.String(string(r)))
	switch {
	case r < unicode.MaxASCII:
		return string(r)
	case r >= '₀' && r <= '₉':
		return "${}_" + string('0'+r-'₀') + "$"
	case len(parts) == 2 && parts[0] < unicode.MaxASCII && texAccents[parts[1]] != "":
		return texAccents[parts[1]] + "{" + string(parts[0]) + "}"
	}
	return texEscape(spell(r))
}
