package search

// progress reports how far a build is, stage by stage.
type progress struct {
	report         func(done float64)
	from, to, done float64
}

// stage starts a stage that ends with the given share of the build done.
func (pr *progress) stage(to float64) {
	pr.from, pr.to = pr.done, max(to, pr.done)
	pr.advance(0)
}

// advance reports a share of the current stage as done.
func (pr *progress) advance(share float64) {
	pr.done = max(pr.done, pr.from+share*(pr.to-pr.from))
	if pr.report != nil {
		pr.report(pr.done)
	}
}

func (pr *progress) finish() {
	pr.from, pr.to = 1, 1
	pr.advance(0)
}
