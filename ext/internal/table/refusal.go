package table

import (
	"errors"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// RefuseFunction is the internal SQL function by which a query refuses a row. Its arguments are the
// pieces of the message: texts and values in turn.
const RefuseFunction = "fair_refuse"

// RegisterRefusal adds [RefuseFunction] to a connection.
func RegisterRefusal(conn *sqlite.Conn) error {
	return conn.CreateFunction(RefuseFunction, sqlite.DirectOnly, func(call sqlite.Call) (sqlite.Value, error) {
		message := ""
		for i, v := range call.Arguments {
			if i%2 == 0 {
				message += v.Bytes
			} else {
				message += v.String()
			}
		}
		return sqlite.Value{}, errors.New(message)
	})
}

// AsRefusal returns the error that [RefuseFunction] raised, if a statement has failed with one.
func AsRefusal(err error) error {
	if sqlite.IsBadSQL(err) {
		if message, ours := strings.CutPrefix(err.Error(), "fair: "); ours {
			return errors.New(message)
		}
	}
	return nil
}

// UnlessBadSQL returns an error unless it only says that SQLite cannot compile or evaluate a query.
// It is for queries that we derive from the user's SQL, whose failure proves nothing wrong.
func UnlessBadSQL(err error) error {
	if sqlite.IsBadSQL(err) {
		return nil
	}
	return err
}
