#!/usr/bin/env bats
# Tools in orders that nobody planned. chains/run.py takes any range of seeds.
load helpers

@test "all that random chains of tools claim agrees with enumeration, and passes qcheck" {
    python3 -B "$ROOT/tests/chains/run.py" 0 "$(is_sanitized && echo 12 || echo 30)"
}
