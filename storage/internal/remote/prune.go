package remote

import (
	"context"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"
)

// ownName matches the packs and old manifests, and the files that an interrupted write to a folder leaves of them.
var ownName = regexp.MustCompile(`^(?:packs/(\d{1,15})-[0-9a-f]{32}|history/(\d{1,15}))(?:\.[A-Z2-7]{26})?$`)

// serialOf returns 0 for an object that no publisher wrote.
func serialOf(name string) int64 {
	groups := ownName.FindStringSubmatch(name)
	if groups == nil {
		return 0
	}
	serial, _ := strconv.ParseInt(groups[1]+groups[2], 10, 64)
	return serial
}

// history returns the serials of the old manifests, newest first, and the sizes of all the objects among them.
func (p *publisher) history(ctx context.Context) (serials []int64, sizes map[string]int64, err error) {
	sizes, err = p.bucket.List(ctx, historyDir)
	for name := range sizes {
		if serial := serialOf(name); serial > 0 && name == historyName(serial) {
			serials = append(serials, serial)
		}
	}
	slices.Sort(serials)
	slices.Reverse(serials)
	return serials, sizes, err
}

// prune removes what neither the current manifest nor the Keep-1 before it need, and returns its size.
//
// It is safe beside other publishers. One that began before the current manifest will fail to replace it.
// One that began after uses only that manifest's packs and packs of a higher serial, and those are spared.
func (p *publisher) prune(ctx context.Context, current *manifest) (removed int64, err error) {
	serials, history, err := p.history(ctx)
	if err != nil {
		return 0, err
	}
	packs, err := p.bucket.List(ctx, packsDir)
	if err != nil {
		return 0, err
	}
	if err := p.spare(ctx, current, packs); err != nil {
		return 0, err
	}
	delete(history, historyName(current.Serial))
	serials = slices.DeleteFunc(serials, func(serial int64) bool { return serial >= current.Serial })
	for _, serial := range serials[:min(len(serials), p.Keep-1)] {
		m, _, err := readManifest(ctx, p.bucket, historyName(serial))
		if err == nil {
			err = p.spare(ctx, m, packs)
		}
		if err == nil {
			delete(history, historyName(serial))
		} else if !isLost(err) {
			return 0, err
		}
	}
	// The manifests go first, so that an interruption leaves none without its packs.
	for _, sizes := range []map[string]int64{history, packs} {
		removals, ctx := errgroup.WithContext(ctx)
		removals.SetLimit(4 * parallelUploads)
		for name, size := range sizes {
			if serial := serialOf(name); serial > 0 && serial <= current.Serial {
				removed += size
				removals.Go(func() error { return p.bucket.Remove(ctx, name) })
			}
		}
		if err := removals.Wait(); err != nil {
			return 0, err
		}
	}
	return removed, nil
}

// spare takes the packs that a manifest needs out of doomed.
func (p *publisher) spare(ctx context.Context, m *manifest, doomed map[string]int64) error {
	needed := map[packID]bool{}
	for _, g := range m.Graphs {
		if err := p.eachRefOf(ctx, g, func(r ref) { needed[r.pack] = true }); err != nil {
			return err
		}
	}
	for pack := range needed {
		delete(doomed, pack.name())
	}
	return nil
}
