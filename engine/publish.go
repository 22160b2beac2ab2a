package engine

import (
	"context"
	"fmt"
)

// PublishOptions configure Publish. The zero value removes nothing.
type PublishOptions struct {
	// Keep, unless 0, is how many publications remain at the destination afterwards, the current one included.
	// A query that is still reading one that is removed may fail.
	Keep int
	// Progress, unless nil, is told from time to time how far the work has come. The total is an estimate.
	Progress func(done, total int64)
}

// PublishReport says what Publish did.
type PublishReport struct {
	// Serial counts the publications at the destination, up to the current one.
	Serial int64
	// IsNew is false if the destination was up to date.
	IsNew bool
	// Bytes is the size of the current publication.
	Bytes                       int64
	UploadedBytes, RemovedBytes int64
}

// Publish copies every graph to an s3:// URL or a folder, where Open can read them from any number of machines.
// It uploads only what the destination lacks. Readers see the old publication until the new one is whole,
// and a call that was interrupted can be made again. S3 is set up by the usual AWS variables and profiles.
func (db *DB) Publish(ctx context.Context, destination string, options PublishOptions) (PublishReport, error) {
	if options.Keep < 0 {
		return PublishReport{}, fmt.Errorf("cannot keep %d publications", options.Keep)
	}
	report, err := db.store.Publish(ctx, destination, options.Keep, options.Progress)
	return PublishReport(report), err
}
