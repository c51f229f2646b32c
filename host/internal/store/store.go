// Package store holds what the machines of a cluster pass to each other, in a shared folder or an S3 bucket.
//
// Content lies under blobs/ by its SHA-256, which is checked on every reading. The few things that change have names.
package store

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	_ "gocloud.dev/blob/s3blob" // serves s3://
	"gocloud.dev/gcerrors"

	"github.com/gridwright/gridwright/core/grid"
)

const (
	// patience is how long an open store may keep failing before that is an error.
	patience    = time.Minute
	openingTime = 30 * time.Second
	// metadataVariable, unless it is true, lets the S3 library ask a cloud machine's metadata service for credentials.
	metadataVariable = "AWS_EC2_METADATA_DISABLED"
)

// The errors that no second try would cure.
var (
	ErrMissing = errors.New("it is not in the store")
	ErrDamaged = errors.New("it does not match its digest")
)

// Store may be used from several goroutines.
type Store struct {
	bucket *blob.Bucket
	// By digest, uploads holds a *sync.Mutex, and uploaded the time at which this process wrote the blob.
	uploads, uploaded sync.Map
}

// Open takes a folder, which it makes if need be, or s3://BUCKET?OPTIONS. It proves that it can write there.
func Open(ctx context.Context, address string) (*Store, error) {
	ctx, cancel := context.WithTimeout(ctx, openingTime)
	defer cancel()
	fault := func(problem, remedy string) error {
		return grid.Faults{{Source: grid.Source{File: "--store"}, Value: address, Problem: problem, Remedy: remedy}}
	}
	var bucket *blob.Bucket
	var err error
	remedy := "give a folder that every machine can write in"
	switch scheme, _, isURL := strings.Cut(address, "://"); {
	case !isURL:
		// A temporary file beside its blob can be renamed on any mount.
		bucket, err = fileblob.OpenBucket(address, &fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	case scheme == "s3":
		remedy = "check the bucket, its region or endpoint, and the credentials"
		if err = os.Setenv(metadataVariable, cmp.Or(os.Getenv(metadataVariable), "true")); err == nil {
			bucket, err = blob.OpenBucket(ctx, address)
		}
	default:
		return nil, fault("is no kind of store", "give a folder or s3://BUCKET")
	}
	if err != nil {
		return nil, fault("cannot be opened: "+err.Error(), remedy)
	}
	probe := "probe-" + rand.Text()
	if err = bucket.WriteAll(ctx, probe, []byte(probe), binary); err == nil {
		err = bucket.Delete(ctx, probe)
	}
	if err != nil {
		bucket.Close()
		if strings.Contains(err.Error(), "no EC2 IMDS role found") { // the last place in which the library looks, and it has no type for this
			return nil, fault("needs credentials", "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
		}
		return nil, fault("cannot be written: "+err.Error(), remedy)
	}
	return &Store{bucket: bucket}, nil
}

var binary = &blob.WriterOptions{ContentType: "application/octet-stream"}

// Close ends its use.
func (s *Store) Close() { s.bucket.Close() }

// Digest is the name of some content.
func Digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

func blobName(digest string) string { return "blobs/" + digest[:min(2, len(digest))] + "/" + digest }

// Put gives the digest by which [Store.Get] finds the content.
func (s *Store) Put(ctx context.Context, content []byte) (digest string, err error) {
	return s.PutFrom(ctx, bytes.NewReader(content))
}

// PutFrom is [Store.Put] for what need not fit in memory. A blob is written
// even if another process has put it there: that mends a damaged one, and lets old ones be removed by their age.
func (s *Store) PutFrom(ctx context.Context, content io.ReadSeeker) (digest string, err error) {
	sum := sha256.New()
	size, err := io.Copy(sum, content)
	if err != nil {
		return "", err
	}
	digest = hex.EncodeToString(sum.Sum(nil))
	upload := func() error {
		if _, err := content.Seek(0, io.SeekStart); err != nil {
			return err
		}
		return s.bucket.Upload(ctx, blobName(digest), content, binary)
	}
	const leastRemembered = 32 << 10 // a worker that runs for months writes millions of small ones
	if size < leastRemembered {
		return digest, persist(ctx, digest, upload)
	}
	turn, _ := s.uploads.LoadOrStore(digest, &sync.Mutex{})
	turn.(*sync.Mutex).Lock()
	defer turn.(*sync.Mutex).Unlock()
	if at, isThere := s.uploaded.Load(digest); isThere && time.Since(at.(time.Time)) < time.Hour {
		return digest, nil
	}
	if err = persist(ctx, digest, upload); err == nil {
		s.uploaded.Store(digest, time.Now())
	}
	return digest, err
}

// Get gives the content that has a digest.
func (s *Store) Get(ctx context.Context, digest string) ([]byte, error) {
	content, err := s.Read(ctx, blobName(digest))
	if err == nil && Digest(content) != digest {
		return nil, fmt.Errorf("%s: %w", blobName(digest), ErrDamaged)
	}
	return content, err
}

// GetFile is [Store.Get] into a file that only its owner can read.
func (s *Store) GetFile(ctx context.Context, digest, path string) error {
	return persist(ctx, blobName(digest), func() error {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
		if err != nil {
			return err
		}
		sum := sha256.New()
		err = errors.Join(s.bucket.Download(ctx, blobName(digest), io.MultiWriter(file, sum), nil), file.Close())
		if err == nil && hex.EncodeToString(sum.Sum(nil)) != digest {
			return ErrDamaged
		}
		return err
	})
}

// Read gives what was last written under a name.
func (s *Store) Read(ctx context.Context, name string) (content []byte, err error) {
	err = persist(ctx, name, func() (err error) {
		content, err = s.bucket.ReadAll(ctx, name)
		return err
	})
	return content, err
}

// Write replaces what has a name, whole or not at all.
func (s *Store) Write(ctx context.Context, name string, content []byte) error {
	return persist(ctx, name, func() error { return s.bucket.WriteAll(ctx, name, content, binary) })
}

// Remove does not mind if there is no such name.
func (s *Store) Remove(ctx context.Context, name string) error {
	if err := persist(ctx, name, func() error { return s.bucket.Delete(ctx, name) }); !errors.Is(err, ErrMissing) {
		return err
	}
	return nil
}

// persist rides out a store that is briefly away.
func persist(ctx context.Context, name string, try func() error) error {
	for began := time.Now(); ; {
		err := try()
		switch code := gcerrors.Code(err); {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case code == gcerrors.NotFound:
			return fmt.Errorf("%s: %w", name, ErrMissing)
		case code == gcerrors.PermissionDenied || errors.Is(err, os.ErrPermission) || errors.Is(err, ErrDamaged) || time.Since(began) > patience:
			return fmt.Errorf("the store's %s: %w", name, err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}
