package server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/panda-db/panda-db/query"
)

type metrics struct {
	handler              http.Handler
	requests, queries    *prometheus.CounterVec
	seconds              *prometheus.HistogramVec
	pagesRead, cacheHits prometheus.Counter
}

func newMetrics(gates ...*gate) *metrics {
	counter := func(name, help string) prometheus.CounterOpts {
		return prometheus.CounterOpts{Namespace: "panda_db", Name: name, Help: help}
	}
	m := &metrics{
		requests:  prometheus.NewCounterVec(counter("http_requests_total", "Requests, by route and status code."), []string{"route", "code"}),
		queries:   prometheus.NewCounterVec(counter("queries_total", "Queries, by how they ended."), []string{"status"}),
		pagesRead: prometheus.NewCounter(counter("pages_read_total", "Pages that queries read from the store.")),
		cacheHits: prometheus.NewCounter(counter("cache_hits_total", "Pages that queries found in the cache.")),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: "panda_db", Name: "http_request_duration_seconds", Help: "Time to reply, waiting included.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 9),
		}, []string{"route"}),
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(m.requests, m.queries, m.seconds, m.pagesRead, m.cacheHits,
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	for _, g := range gates {
		gauge := func(name, help string, value func() float64) {
			options := prometheus.GaugeOpts{Namespace: "panda_db", Name: name, Help: help, ConstLabels: prometheus.Labels{"kind": g.name}}
			registry.MustRegister(prometheus.NewGaugeFunc(options, value))
		}
		gauge("requests_running", "Requests that have their turn.", func() float64 { return float64(len(g.running)) })
		gauge("requests_waiting", "Requests that wait for their turn.", func() float64 { return float64(g.waiting.Load()) })
	}
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8})
	return m
}

func (m *metrics) serve(w http.ResponseWriter, r *http.Request) error {
	m.handler.ServeHTTP(w, r)
	return nil
}

// observe takes the route's pattern, never the URL, so that clients cannot add series without end.
func (m *metrics) observe(route string, status int, elapsed time.Duration) {
	if route == "" || route == "/" {
		route = "other"
	}
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.seconds.WithLabelValues(route).Observe(elapsed.Seconds())
}

func (m *metrics) count(result query.Result, err error) {
	if err != nil {
		result.Status = "error"
	}
	m.queries.WithLabelValues(string(result.Status)).Inc()
	m.pagesRead.Add(float64(result.Stats.PagesRead))
	m.cacheHits.Add(float64(result.Stats.CacheHits))
}
