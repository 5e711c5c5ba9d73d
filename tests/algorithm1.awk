# Algorithm 1 of Verma and Lewis, as printed, on a plain stream. It prints each distinct solution
# with (f - lb)(f - ub) <= 0 that `moves` flips visit. Set lb, ub, tenure and moves with -v.
$1 == "problem" { split($3, size, "="); n = size[2] + 0 }
/^[0-9]/ { q[$1, $2] = q[$2, $1] = $3 }
END {
    for (i = 0; i < n; i++)
        x[i] = free_at[i] = 0
    for (move = 1; move <= moves; move++) {
        best = -1
        for (i = 0; i < n; i++) {
            if (free_at[i] > move)
                continue
            field = q[i, i]
            for (j = 0; j < n; j++)
                if (j != i && x[j])
                    field += q[i, j]
            next_f = f + (x[i] ? -field : field)
            af = (next_f - lb) * (next_f - ub)
            if (best < 0 || af < best_af) {
                best = i; best_af = af; best_f = next_f
            }
        }
        x[best] = 1 - x[best]; f = best_f; free_at[best] = move + tenure + 1
        bits = ""
        for (i = 0; i < n; i++)
            bits = bits x[i]
        if (best_af <= 0 && !seen[bits]++)
            print bits
    }
}
