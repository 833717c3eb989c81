package index

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// A connection remembers up to keptPolicies. It forgets the earlier ones while their rows take over
// keptPolicyBytes, but always keeps the last.
const (
	keptPolicies    = 8
	keptPolicyBytes = 64 << 20
)

// policy is a definition with nothing stored, and the rows that it was last put to.
type policy struct {
	text       string
	definition *sql.Definition
	database   string // in which its table was found
	cache      cache
	busy       bool
}

// usePolicy is [Registry.Use] for the text of a policy.
func (r *Registry) usePolicy(text string, run sqlite.Run, work func(*Snapshot) error) error {
	p, err := r.findPolicy(text, run)
	if err != nil {
		return err
	}
	if p.busy {
		return fmt.Errorf("a policy on %s is used from its own table: that must not call back into it",
			p.definition.Table)
	}
	hold, err := holdTransaction(r.conn, p.database)
	if err != nil {
		return err
	}
	defer hold.Close()
	if err := r.expiries.update(); err != nil {
		return err
	}
	p.busy = true
	defer func() {
		p.busy = false
		p.cache.release()
	}()
	v := p.cache.watcher.db.Version()
	// Nothing shows that sqlite3_deserialize has replaced a database, so its version vouches for nothing.
	v.Reading = v.Reading && !v.Replaceable
	if err := p.cache.update(run, v, func() error { return r.loadPolicy(p) }); err != nil {
		return err
	}
	s := p.cache.snapshot
	err = r.serve(s, work)
	s.cachedBytes = int64(s.Engine.CachedBytes())
	return err
}

// findPolicy returns the policy of a text, on the table that its name means now. That makes it the
// latest to be used.
func (r *Registry) findPolicy(text string, run sqlite.Run) (*policy, error) {
	at := slices.IndexFunc(r.policies, func(p *policy) bool { return p.text == text })
	if at >= 0 && at == len(r.policies)-1 && r.policyRun == run.ID() {
		return r.policies[at], nil
	}
	p := &policy{text: text}
	if at >= 0 {
		p = r.policies[at]
		r.policies = slices.Delete(r.policies, at, at+1)
	} else if err := p.parse(); err != nil {
		return nil, err
	}
	table, err := findAnyTable(r.conn, p.definition.Table)
	if err != nil {
		return nil, err
	}
	if table.Database != p.database {
		p = &policy{text: text, definition: p.definition, database: table.Database}
		p.cache.watcher = newWatcher(r.conn, table.Database, r.expiries.follower())
	}
	r.policies = append(r.policies, p)
	r.policyRun = run.ID()
	r.forgetPolicies()
	return p, nil
}

func (p *policy) parse() error {
	spec, err := sql.SpecOfPolicy(p.text)
	if err == nil {
		p.definition, err = spec.ParsePolicy()
	}
	return err
}

// forgetPolicies drops those that were used longest ago, until the rest are within the bounds.
func (r *Registry) forgetPolicies() {
	var bytes int64
	for i, p := range slices.Backward(r.policies) {
		if s := p.cache.snapshot; s != nil {
			bytes += s.bytes()
		}
		if later := len(r.policies) - 1 - i; later > 0 && (later >= keptPolicies || bytes > keptPolicyBytes) {
			r.policies = slices.Delete(r.policies, 0, i+1)
			return
		}
	}
}

// loadPolicy makes a policy's snapshot right for the rows as they are now.
func (r *Registry) loadPolicy(p *policy) error {
	table, err := findTable(r.conn, p.definition.Table, []string{p.database})
	if err != nil {
		return err
	}
	src, err := r.binder.Bind(*table, p.definition, source.Build{})
	if err != nil {
		return err
	}
	kept, rows, err := p.cache.keepFor(src)
	if kept || err != nil {
		return err
	}
	p.cache.replace(nil)
	if rows == nil {
		rows, err = countAndRead(r.conn, src)
		if err != nil {
			return err
		}
	}
	if err := expectIndexing(r.conn, src, rows, 0); err != nil {
		return err
	}
	ix, err := engine.NewIndex(r.conn.Context(), rows.Table, rows.Oracle)
	if err != nil {
		return err
	}
	p.cache.replace(&Snapshot{Rows: rows, Source: src, Engine: ix})
	r.forgetPolicies()
	return nil
}
