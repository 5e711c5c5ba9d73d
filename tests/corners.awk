# corners.awk LOWER UPPER: the greatest regret of every point, over all corners of the box between
# two plain streams with the same terms and no constraints. Prints the bits and the regret.
$1 == "problem" { for (k = 2; k <= NF; k++) if ($k ~ /^variables=/) n = substr($k, 11) + 0 }
$1 == "objective" { sign = / sense=max/ ? 1 : -1; file++; terms = 0 }
/^[0-9]/ { terms++; first[terms] = $1; second[terms] = $2; end[file, terms] = $3 }

function bit(number, place) { return int(number / 2 ^ place) % 2 }

END {
    for (corner = 0; corner < 2 ^ terms; corner++) {
        for (x = 0; x < 2 ^ n; x++) {
            value[x] = 0
            for (t = 1; t <= terms; t++)
                if (bit(x, first[t]) && bit(x, second[t])) value[x] += sign * end[1 + bit(corner, t - 1), t]
            if (x == 0 || value[x] > best) best = value[x]
        }
        for (x = 0; x < 2 ^ n; x++) if (best - value[x] > regret[x]) regret[x] = best - value[x]
    }
    for (x = 0; x < 2 ^ n; x++) {
        for (i = 0; i < n; i++) printf "%d", bit(x, i)
        print "", regret[x] + 0
    }
}
