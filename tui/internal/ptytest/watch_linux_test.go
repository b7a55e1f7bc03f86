package ptytest

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAFolderOfLogsIsFollowedInTheGrid(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, "runs"), 0o700))
	log := func(name, rows string) {
		file, err := os.OpenFile(filepath.Join(dir, "runs", name), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		check(t, err)
		_, err = file.WriteString(rows)
		check(t, err)
		check(t, file.Close())
	}
	log("adam.csv", "step,loss,val_loss,accuracy\n1,2,2.5,0.25\n2,1,1.5,0.5\n")
	log("sgd.csv", "step,loss,val_loss,accuracy\n1,3,3.5,0.125\n2,2,2.5,0.75\n")

	term := launch(t, "watch runs --grid", setup{dir: dir})
	term.see(`loss +1 +val_loss +1\.5(?s:.*)accuracy +0\.5`)
	log("adam.csv", "3,0.5,1.25,0.625\n")
	term.see(`accuracy +0\.625`)
	term.send("/", "acc", enter, enter, "c")
	term.see(`sgd.* 0\.75(?s:.*)adam.* 0\.625`)
	term.send("G", "/", "loss", enter, "o", right, enter, "~")
	term.see(`loss, val_loss, smoothed 0\.6`)
	term.send("c")
	term.see(`adam\S* +\d+ s ago +3 +0\.5`)
	term.send("q")
	term.exitRestored(0)
}
