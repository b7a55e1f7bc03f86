package cli

import (
	"os"
	"testing"
)

func TestNoOutputReplacesAnInput(t *testing.T) {
	emptyFolder(t)
	if err := os.Mkdir("in", 0o700); err != nil {
		t.Fatal(err)
	}
	inputs := map[string]string{
		"t.csv": "1.5,2\n-3,1.5\n2,-1\n", "w.csv": "1\n2\n1\n", "y.csv": "a\nb\na\n",
		"in/a.csv": "2,1\n1,3\n", "in/b.csv": "4,1\n1,2\n",
	}
	for path, text := range inputs {
		writeText(t, path, text)
	}
	const sweep = "sweep t.csv --method rsvrg --grid step=0.01,0.1 --passes 2 "
	expect(t, 0, "run t.csv --passes 2 --save s.txt")
	expect(t, 0, sweep+"--save sweep.txt")
	inputs["s.txt"], inputs["sweep.txt"] = readText(t, "s.txt"), readText(t, "sweep.txt")
	lines := []string{
		"solve t.csv --out t.csv", "solve t.csv --out in/../t.csv", "solve in --out in/b.csv", "solve in/*.csv --out in/b.csv",
		"solve t.csv --weights w.csv --out w.csv", "solve t.csv --labels y.csv --out ./y.csv",
		"run t.csv --export t.csv", "t.csv --save t.csv", "run --resume s.txt --export t.csv", "run --resume s.txt --export s.txt",
		"replay s.txt --export t.csv", "replay s.txt --export s.txt", "compare s.txt --export s.txt",
		sweep + "--export t.csv", sweep + "--save t.csv", "sweep --resume sweep.txt --export t.csv", "compare sweep.txt --export sweep.txt",
	}
	if os.Link("t.csv", "hard.csv") == nil {
		lines = append(lines, "solve t.csv --out hard.csv")
	}
	if os.Symlink("t.csv", "soft.csv") == nil {
		if _, err := os.Stat("soft.csv"); err == nil {
			lines = append(lines, "solve t.csv --out soft.csv", "solve soft.csv --out t.csv")
		}
	}
	for _, line := range lines {
		refused(t, exitUsage, line, "would replace an input")
	}
	for path, text := range inputs {
		if readText(t, path) != text {
			t.Errorf("%s was changed", path)
		}
	}
	refused(t, exitUsage, "run t.csv --save new.csv --export in/../new.csv", "same file")
	refused(t, exitUsage, "gen --preset logistic-quick --out new.csv --labels ./new.csv", "same file")
	expect(t, 0, "run --resume s.txt --passes 4 --save s.txt")
}

func TestRedirectedInputIsAnInput(t *testing.T) {
	emptyFolder(t)
	writeText(t, "t.csv", "1.5,2\n-3,1.5\n")
	file, err := os.Open("t.csv")
	if err != nil {
		t.Fatal(err)
	}
	stdin := os.Stdin
	os.Stdin = file
	t.Cleanup(func() { os.Stdin, _ = stdin, file.Close() })
	refused(t, exitUsage, "solve - --out t.csv", "standard input")
}
