"""The parts of the benchmark. Each has `measure(quick)`, which gives a Section."""
