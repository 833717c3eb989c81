//go:build fair_loadable

package sqlite

// Serve has setup called for every connection that loads the library.
func Serve(setup func(*Conn) error) { setupConn = setup }
