"""The tests of the benchmarks. Run them with `make test-bench`."""
