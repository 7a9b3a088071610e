"""Other programs, driven for the peer benchmarks."""
