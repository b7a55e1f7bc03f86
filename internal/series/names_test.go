package series

import "testing"

func TestDirections(t *testing.T) {
	for want, names := range map[Direction][]string{
		Lower:   {"loss", "totalLoss", "val_rmse", "binary_logloss", "f(x)", "obj func", "neg_likelihood", "acc/loss"},
		Higher:  {"Acc@1", "metrics/mAP50(B)", "mIoU", "rollout/ep_rew_mean", "eval_top1", "loss/accuracy"},
		Neither: {"lr", "loss_scale", "grad norm", "step", "tokens"},
	} {
		for _, name := range names {
			if got := DirectionOf(name); got != want {
				t.Errorf("%s has direction %d, want %d", name, got, want)
			}
		}
	}
}

func TestCounters(t *testing.T) {
	for want, names := range map[bool][]string{
		true:  {"Step", "trainer/global_step", "time/total_timesteps", "num_updates", "niter", "Epoch(val)", "train/batch"},
		false: {"", "step size", "batch_size", "ms/batch", "|step|", "max_iters", "CG iter", "total", "train_loss_step"},
	} {
		for _, name := range names {
			if IsCounter(name) != want {
				t.Errorf("IsCounter(%q) is not %t", name, want)
			}
		}
	}
}
