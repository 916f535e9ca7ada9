package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/gofrs/flock"

	"github.com/netpp/netpp/harness/internal/shard"
	"github.com/netpp/netpp/internal/atomicfile"
)

// The locks are flock locks on empty files, so they end with their process. A
// shard holds the folder's lock shared and its own lock exclusively. A run
// without shards, or collect, holds the folder's lock exclusively.
const (
	folderLock   = "folder.lock"
	manifestLock = "manifest.lock"
	shardPrefix  = "shard-"
	// lockTimeout is longer than Inspect holds a lock to test it.
	lockTimeout = 500 * time.Millisecond
)

func shardLock(number, shards int) string {
	return fmt.Sprintf("%s%d-of-%d.lock", shardPrefix, number, shards)
}

// claim is a process's right to write in a folder.
type claim struct {
	release func()
	// alone is set if no other process can be writing.
	alone bool
}

// acquire waits for a lock. If time runs out, its error says who has the lock.
// On a file system without locks it warns, and returns a claim that is not alone.
func (f folder) acquire(ctx context.Context, name string, shared bool, wait time.Duration, holder string, log io.Writer) (claim, error) {
	// NFS gives a lock only on a file that is open for writing.
	lock := flock.New(f.own(name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	try := lock.TryLockContext
	if shared {
		try = lock.TryRLockContext
	}
	limited, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	locked, err := try(limited, 10*time.Millisecond)
	switch {
	case locked:
	case ctx.Err() != nil:
		return claim{}, context.Cause(ctx)
	case errors.Is(err, context.DeadlineExceeded):
		return claim{}, fmt.Errorf("%s is %w by %s: wait for it to end, or stop it", f, shard.ErrInUse, holder)
	case lockingFailed(err):
		fmt.Fprintf(log, "warning: %s: the file system has no locks (%v), so a second run of the same work would go unnoticed\n", f, err)
	default:
		return claim{}, f.unwritable(err)
	}
	return claim{release: func() { _ = lock.Close() }, alone: locked && !shared}, nil
}

// lockingFailed tells an error of the lock call from one of opening its file.
// File systems without locks answer ENOLCK, ENOSYS, EOPNOTSUPP, EINVAL or
// Linux's internal ENOTSUPP (524), so no list of codes would be complete.
func lockingFailed(err error) bool {
	path, named := errors.AsType[*fs.PathError](err)
	return !named || path.Op != "open"
}

func (f folder) lockManifest(ctx context.Context) (release func(), err error) {
	own, err := f.acquire(ctx, manifestLock, false, 10*time.Minute, "a run that is stuck at its start", io.Discard)
	return own.release, err
}

// lockFolder claims the folder, beside any shards if shared is set.
func (f folder) lockFolder(ctx context.Context, shared bool, log io.Writer) (claim, error) {
	if err := atomicfile.MakeFolder(f.journal()); err != nil {
		return claim{}, f.unwritable(err)
	}
	return f.acquire(ctx, folderLock, shared, lockTimeout, "another run", log)
}

// lock claims the folder for one shard or, if shards is 0, for all.
func (f folder) lock(ctx context.Context, number, shards int, log io.Writer) (claim, error) {
	whole, err := f.lockFolder(ctx, shards > 0, log)
	if err != nil || shards == 0 {
		return whole, err
	}
	own, err := f.acquire(ctx, shardLock(number, shards), false, lockTimeout, fmt.Sprintf("another run of shard %d/%d", number, shards), io.Discard)
	if err != nil {
		whole.release()
		return claim{}, err
	}
	return claim{release: func() { own.release(); whole.release() }}, nil
}

// held reports whether a process holds a lock exclusively. It writes nothing.
func (f folder) held(name string) bool {
	lock := flock.New(f.own(name), flock.SetFlag(os.O_RDONLY))
	free, err := lock.TryRLock()
	_ = lock.Close()
	return err == nil && !free
}
