package catalog

import (
	"errors"
	"io"
	"os"

	"github.com/gofrs/flock"
)

// Locker tries to lock an existing file. It returns nil, and no error, if another holder is in the way.
// A lock ends with its process, however that dies.
type Locker func(path string, exclusive bool) (io.Closer, error)

// LockFile is the Locker of the operating system. A shared lock needs no right to write.
func LockFile(path string, exclusive bool) (io.Closer, error) {
	lock := flock.New(path, flock.SetFlag(os.O_RDONLY))
	try := lock.TryRLock
	if exclusive {
		// NFS grants an exclusive lock only on a file that is open for writing.
		lock = flock.New(path, flock.SetFlag(os.O_RDWR))
		try = lock.TryLock
	}
	if locked, err := try(); !locked {
		return nil, err
	}
	// The last holder may have removed the file after it was opened here. A lock on that one keeps nobody out.
	held, err := lock.Stat()
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	if named, err := os.Stat(path); err != nil || !os.SameFile(held, named) {
		return nil, errors.Join(err, lock.Close())
	}
	return lock, nil
}
