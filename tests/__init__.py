"""A regular package, since a library that the benchmarks install brings a `tests` package of its own."""
