package series

import (
	"slices"
	"strings"
	"unicode"
)

// words splits a name such as "train/totalLoss_2" into its lower-case words.
func words(name string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(last) && spaced.Len() > 1 { // but not mAP or IoU
			if text := spaced.String(); unicode.IsLower(rune(text[len(text)-2])) {
				spaced.WriteByte(' ')
			}
		}
		spaced.WriteRune(r)
		last = r
	}
	return strings.FieldsFunc(strings.ToLower(spaced.String()), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

// ownWords leaves out the groups in front of a name, such as "train/".
func ownWords(name string) []string { return words(name[strings.LastIndexByte(name, '/')+1:]) }

func hasAny(words []string, wanted string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(wanted, " "+word+" ") })
}

func hasOnly(words []string, allowed string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(allowed, " "+word+" ") })
}

// Lists of words, each with a space on both sides.
const (
	epochWords = " epoch epochs ep "
	stepWords  = " step steps iter iters iteration iterations iterate itr it nit niter k "
	countWords = " passes pass batch batches minibatch update updates timestep timesteps episode episodes " +
		"round generation gen evaluations "
	// counterQualifiers may stand beside a counter's word without making it something else, as "size" would.
	counterQualifiers = " global total train training trainer current num n no number idx index id cum env opt val eval "

	lossWords     = " error loss cost objective "
	totalWords    = " total overall all sum combined "
	trainWords    = " train training tr batch mean avg average running step epoch function "
	validateWords = " val valid validation eval test dev "
	valueWords    = " f fun func fval fx obj value "
	lowerWords    = lossWords + "losses err errors nll mse rmse mae mape perplexity ppl bpc wer cer fid regret residual " +
		"gap pcost f fun fval fx obj "
	higherWords = " acc acc1 acc5 accuracy f1 auc auroc auprc ap ap50 ap75 map map50 iou miou precision prec recall " +
		"reward rew return returns score bleu rouge rouge1 rouge2 rougel psnr ssim dice top1 top5 r2 likelihood elbo " +
		"success ndcg mrr mcc "
)

// Direction is which way a series is meant to go.
type Direction int

// A learning rate, say, has neither direction.
const (
	Neither Direction = iota
	Lower
	Higher
)

// DirectionOf judges by a series' name. Its own words count before those of its group.
func DirectionOf(name string) Direction {
	for _, w := range [][]string{ownWords(name), words(name)} {
		switch {
		case hasAny(w, " scale weight coef coefficient "): // of a loss, perhaps
			return Neither
		case hasAny(w, lowerWords), hasAny(w, " neg negative "), strings.Contains(strings.Join(w, " "), "loss"):
			return Lower
		case hasAny(w, higherWords):
			return Higher
		}
	}
	return Neither
}

// IsCounter reports whether a name is one that counts progress, such as "global_step".
func IsCounter(name string) bool { return counterRank(name) >= 0 }

// IsEpoch reports whether a name is that of a count of epochs.
func IsEpoch(name string) bool { return counterRank(name) == epochRank }

// IsHeldOut reports whether a name speaks of validation or a test.
func IsHeldOut(name string) bool { return hasAny(words(name), validateWords) }

// counterRank orders counters of equal fineness. It is -1 for any other name.
func counterRank(name string) int {
	w := ownWords(name)
	switch {
	case isRate(name), strings.HasPrefix(name, "|"), !hasOnly(w, epochWords+stepWords+countWords+counterQualifiers):
		return -1
	case hasAny(w, " passes "):
		return 0
	case hasAny(w, stepWords):
		return 2
	case hasAny(w, countWords):
		return 3
	case hasAny(w, epochWords):
		return epochRank
	}
	return -1
}

const epochRank = 1

// isRate tells "ms/batch" from "train/batch".
func isRate(name string) bool {
	unit, _, divided := strings.Cut(strings.ToLower(name), "/")
	return divided && hasAny([]string{unit}, " s ms us sec secs seconds tokens samples ")
}

// clockRank orders the names that may hold a running time, best first. It is -1 for any other.
func clockRank(name string) int {
	return slices.Index([]string{
		"seconds", "runtime", "elapsed", "time elapsed", "elapsed time", "wall time", "walltime", "timestamp", "time",
	}, strings.Join(ownWords(name), " "))
}

// The ranks of names for the main series, best first.
const (
	plainLoss = iota // and the next three: error, loss, cost or objective alone
	totalLoss = iota + 3
	trainingLoss
	validationLoss
	partialLoss
	functionValue
	fallingSeries
	risingSeries
	otherSeries
	sideSeries // what goes with an optimizer's value, such as its gradient's norm
)

func lossRank(name string) int {
	w := words(name)
	isLoss := hasAny(w, lossWords)
	if isLoss && len(w) > 1 && w[len(w)-1] == "value" { // but a value loss is one part of a loss
		w = w[:len(w)-1]
	}
	switch direction := DirectionOf(name); {
	case isLoss && len(w) == 1:
		return plainLoss + slices.Index(strings.Fields(lossWords), w[0])
	case isLoss && hasAny(w, totalWords) && hasOnly(w, lossWords+totalWords+trainWords+"losses "):
		return totalLoss
	case isLoss && hasOnly(w, lossWords+trainWords):
		return trainingLoss
	case isLoss && hasOnly(w, lossWords+trainWords+totalWords+validateWords):
		return validationLoss
	case direction == Lower && strings.Contains(strings.ToLower(name), "loss"), direction == Lower && isLoss:
		return partialLoss
	case hasAny(w, valueWords) && hasOnly(w, valueWords+"x function "):
		return functionValue
	case direction == Lower:
		return fallingSeries
	case direction == Higher:
		return risingSeries
	case hasAny(w, " lr rate norm length time "):
		return sideSeries
	}
	return otherSeries
}
