package remote

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/panda-db/panda-db/storage/internal/catalog"
	"github.com/panda-db/panda-db/storage/internal/kv"
	"github.com/panda-db/panda-db/storage/internal/remote/bucket"
)

// Options configure a Source.
type Options struct {
	// CacheBytes caps the blocks held in memory.
	CacheBytes int64
	// DiskCache, unless empty, is a directory that keeps up to DiskCacheBytes of blocks between runs.
	DiskCache      string
	DiskCacheBytes int64
}

// Source is a published database.
type Source struct {
	// MaxAge is how long a manifest is used before it is read again.
	MaxAge time.Duration

	fetcher *fetcher
	known   atomic.Pointer[sighting]
	// turn is held by whoever reads the manifest.
	turn chan struct{}
}

// sighting is the manifest, and when the host was last asked for it.
type sighting struct {
	*manifest
	asked time.Time
}

// NewSource makes no request.
func NewSource(b *bucket.Bucket, options Options) (*Source, error) {
	f := newFetcher(b, options.CacheBytes)
	var err error
	if options.DiskCache != "" {
		f.disk, err = openDiskCache(options.DiskCache, options.DiskCacheBytes)
	}
	return &Source{MaxAge: time.Second, fetcher: f, turn: make(chan struct{}, 1)}, err
}

// recent returns the manifest if it is younger than age, and none of its packs has gone since.
func (s *Source) recent(age time.Duration) *manifest {
	if known := s.known.Load(); known != nil && time.Since(known.asked) < age && !s.fetcher.missedPack.Load() {
		return known.manifest
	}
	return nil
}

func (s *Source) current(ctx context.Context) (*manifest, error) {
	age := s.MaxAge
	if len(s.turn) > 0 {
		// A busy server does not hold up every query while one of them asks.
		age *= 4
	}
	if m := s.recent(age); m != nil {
		return m, nil
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if m := s.recent(s.MaxAge); m != nil {
		return m, nil
	}
	b, known := s.fetcher.bucket, s.known.Load()
	if known != nil {
		b = b.Hasty()
	}
	s.fetcher.missedPack.Store(false)
	m, _, err := readManifest(ctx, b, ManifestName)
	switch {
	case known != nil && errors.Is(err, bucket.ErrUnavailable):
		// What is cached can still be answered from while the host is away.
		m = known.manifest
	case errors.Is(err, bucket.ErrMissing):
		return nil, fmt.Errorf("%w at %s: it holds no %s", catalog.ErrNoDatabase, b, ManifestName)
	case err != nil:
		return nil, err
	}
	s.known.Store(&sighting{m, time.Now()})
	return m, nil
}

// Versions implements kv.Source.
func (s *Source) Versions(ctx context.Context) ([]kv.Version, error) {
	m, err := s.current(ctx)
	if err != nil {
		return nil, err
	}
	versions := make([]kv.Version, len(m.Graphs))
	for i, g := range m.Graphs {
		versions[i] = g.version()
	}
	return versions, nil
}

func (g graphVersion) version() kv.Version {
	return kv.Version{Graph: g.Graph, ID: g.Version, Place: string(g.Root)}
}

// Open implements kv.Source.
func (s *Source) Open(ctx context.Context, version kv.Version) (kv.Store, error) {
	for _, g := range s.known.Load().Graphs {
		if g.version() == version {
			return s.fetcher.open(ctx, g)
		}
	}
	return nil, fmt.Errorf("graph %q was replaced while it was being opened", version.Graph)
}

// Close implements kv.Source.
func (s *Source) Close() error {
	s.fetcher.bucket.Close()
	return nil
}
