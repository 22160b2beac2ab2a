// Package hugepages, when imported, asks Linux for huge pages under the start of the heap. Page faults are
// otherwise much of the time of starting the command, and of a query that reads new pages.
//
// It imports so little that it is initialized before the libraries whose tables fill that memory.
package hugepages
