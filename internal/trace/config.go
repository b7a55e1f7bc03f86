package trace

// Config holds the settings that all runs share.
type Config struct {
	Passes  float64 // the budget of a run; zero is endless
	Tol     float64 // the error at which a run has converged; at zero it neither converges nor stalls
	Seeds   int     // how many a new run has, from the experiment's on; zero is one
	Twins   bool    // a mid-run change leaves a twin running
	Threads int     // zero is one a core
	Speed   float64 // passes a second; zero is as fast as possible
	Paused  bool
}
