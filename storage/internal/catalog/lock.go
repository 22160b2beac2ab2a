package catalog

import (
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
	return lock, nil
}
