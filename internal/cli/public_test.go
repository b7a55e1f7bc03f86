package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

// anchorConverges checks that rsv-anchor needs no settings on some data.
func anchorConverges(t *testing.T, data string) {
	t.Helper()
	if r := runs(t, "run --method rsv-anchor "+data)[0]; r.Status != "converged" {
		t.Errorf("rsv-anchor on %s ends %s, at error %g after %g passes", data, r.Status, r.Error, r.Passes)
	}
}

func TestPublicMeans(t *testing.T) {
	root := publicData(t)
	emptyFolder(t)
	for _, file := range []string{"psd_mean_3_500_5.mat", "psd_mean_10_5000_5.mat", "ERP_covariance.npy", "train_FNC.csv", "hcp_schaefer100"} {
		data := filepath.Join(root, "spd", file) + " --problem karcher"
		_, mean := solved(t, data)
		near(t, file, mean, readArray(t, filepath.Join(root, "expected", strings.TrimSuffix(file, filepath.Ext(file))+".npy")), 1e-9)
		anchorConverges(t, data)
	}
}

func TestPublicEigenvalues(t *testing.T) {
	root := publicData(t)
	emptyFolder(t)
	for file, want := range map[string][2]float64{
		"penguins.csv":       {22254154.868036848, 641411.6207295124},
		"GLB.Ts+dSST.csv":    {3815961.1460291655, 1754.233331464776},
		"optical_nerves.txt": {75475520.30998366, 103336.75426432685},
		"hands.txt":          {11.478963720362827, 0.7343565090431425},
	} {
		for i, flags := range []string{" --drop-invalid", " --drop-invalid --center"} {
			data := filepath.Join(root, "tables", file) + flags
			r, _ := solved(t, data)
			near(t, file+flags, []float64{r.Eigenvalue}, want[i:i+1], 1e-10)
			anchorConverges(t, data)
		}
	}
}
