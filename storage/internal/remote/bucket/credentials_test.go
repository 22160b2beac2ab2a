package bucket_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/panda-db/panda-db/storage/internal/remote/bucket"
	"github.com/panda-db/panda-db/storage/internal/remote/remotetest"
)

func read(t *testing.T, location string) error {
	b, err := bucket.Open(location)
	if err != nil {
		return err
	}
	defer b.Close()
	b.Pause = time.Millisecond
	_, _, err = b.Read(t.Context(), "object")
	return err
}

// start returns a server with one object, which only those whose Authorization holds key may read.
func start(t *testing.T, key string) *remotetest.Server {
	server := remotetest.Start(t)
	server.Edit(func(objects map[string][]byte) { objects["/bucket/object"] = []byte("content") })
	server.Inject(remotetest.Refuse(http.StatusForbidden, "AccessDenied").Where(func(r *http.Request) bool {
		return !strings.Contains(r.Header.Get("Authorization"), key)
	}))
	return server
}

func useProfiles(t *testing.T, text string) {
	path := filepath.Join(t.TempDir(), "config")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("AWS_CONFIG_FILE", path)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
}

func TestProfileGivesCredentialsAndRegion(t *testing.T) {
	start(t, "/elsewhere/s3/")
	useProfiles(t, "[profile other]\naws_access_key_id = PROFILEKEY\naws_secret_access_key = x\nregion = elsewhere\n")
	t.Setenv("AWS_PROFILE", "other")
	if err := read(t, "s3://bucket"); err != nil {
		t.Error(err)
	}
	t.Setenv("AWS_PROFILE", "absent")
	if err := read(t, "s3://bucket"); !strings.Contains(fmt.Sprint(err), "absent") {
		t.Errorf("an unknown profile gives %v", err)
	}
}

func TestMetadataIsAskedOnlyOnRequest(t *testing.T) {
	server := start(t, "ROLEKEY")
	var asked atomic.Int64
	metadata := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Add(1)
		w.Header().Set("X-Aws-Ec2-Metadata-Token-Ttl-Seconds", "60")
		if strings.HasSuffix(r.URL.Path, "/role") {
			fmt.Fprint(w, `{"Code": "Success", "AccessKeyId": "ROLEKEY", "SecretAccessKey": "x", "Token": "x", "Expiration": "2999-01-01T00:00:00Z"}`)
		} else {
			fmt.Fprint(w, "role")
		}
	}))
	defer metadata.Close()
	t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", metadata.URL)
	// Left to itself, the SDK would ask for credentials under each of these, and for the region under the second.
	for _, profile := range []string{"", "[default]\ndefaults_mode = auto\n"} {
		useProfiles(t, profile)
		if err := read(t, "s3://bucket"); !strings.Contains(fmt.Sprint(err), "no AWS credentials were found") || asked.Load() > 0 {
			t.Errorf("with the profile %q: %d metadata requests, and the error %v", profile, asked.Load(), err)
		}
	}
	useProfiles(t, "")
	t.Setenv("AWS_EC2_METADATA_DISABLED", "false")
	if err := read(t, "s3://bucket"); err != nil || asked.Load() == 0 {
		t.Errorf("on request: %d metadata requests, and the error %v", asked.Load(), err)
	}
	t.Setenv("AWS_EC2_METADATA_DISABLED", "")
	server.Inject(nil)
	if err := read(t, "s3://bucket"); err != nil {
		t.Errorf("a public bucket: %v", err)
	}
}

func TestPasswordAndQueryReachTheHost(t *testing.T) {
	server := start(t, "")
	server.Inject(remotetest.Refuse(http.StatusUnauthorized, "").Where(func(r *http.Request) bool {
		_, password, _ := r.BasicAuth()
		return password != "a/b" || r.FormValue("token") != "c"
	}))
	if err := read(t, strings.Replace(server.URL, "//", "//user:a%2Fb@", 1)+"/bucket/?token=c"); err != nil {
		t.Error(err)
	}
}

func TestErrorsHoldNoCredentials(t *testing.T) {
	server := start(t, "nobody")
	host := strings.TrimPrefix(server.URL, "http://")
	wantDiscreet := func(location string) {
		t.Helper()
		err := read(t, location)
		for _, secret := range []string{"hush", remotetest.AccessKey, remotetest.SecretKey} {
			if err == nil || strings.Contains(err.Error(), secret) {
				t.Errorf("%s gives %v", location, err)
			}
		}
	}
	for range 2 {
		for _, location := range []string{
			"s3://bucket", "s3://hush:hush@bucket", "s3://hush:hush/hush@bucket", "s3://bucket/db?hush", "ftp://user:hush@" + host,
			"http://hush:hush@" + host + "/bucket?token=hush", "http://user:hush%zz@" + host, "http://user:/hush@" + host,
		} {
			wantDiscreet(location)
		}
		server.Inject(func(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) })
	}
	for _, endpoint := range []string{"http://hush:hush@" + host, "http://user:hush%zz@" + host} {
		t.Setenv("AWS_ENDPOINT_URL", endpoint)
		wantDiscreet("s3://bucket")
	}
	t.Setenv("AWS_ENDPOINT_URL", server.URL)
	useProfiles(t, "[default]\ncredential_process = echo hush\n")
	wantDiscreet("s3://bucket")
}
