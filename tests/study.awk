# study.awk FITTED SOLVED: recomputes a study from the terms of its solved scenarios, by enumeration
# and by Gaussian elimination, and compares. Both are plain streams of one unconstrained study.
# Prints each disagreement, and last the number of comparisons.
function get(key,    k) {
    for (k = 2; k <= NF; k++) if (index($k, key "=") == 1) return substr($k, length(key) + 2)
}
function size(v) { return v < 0 ? -v : v }
function expect(what, stated, truth) {
    compared++
    if (stated == "" || size(stated - truth) > 1e-7 * (1 + size(truth))) print what ": " stated " is not " truth
}
function value_of(x, row,    t, sum) {
    sum = entry[row, ","]
    for (t = 1; t <= terms[row]; t++)
        if (substr(x, first[row, t] + 1, 1) == "1" && substr(x, second[row, t] + 1, 1) == "1")
            sum += entry[row, first[row, t] "," second[row, t]]
    return sum
}

NR == FNR && $1 == "effect" {
    d++; name[d] = get("i") "," get("j"); low[d] = get("low"); high[d] = get("high"); stated[d] = get("coefficient")
}
NR == FNR && $1 == "surface" { stated[0] = get("constant"); error = get("stderr"); r2 = get("r2") }
NR == FNR && $1 == "robust" { robust[get("x")] = $0 }
NR == FNR && $1 == "frequency" { frequency[get("index")] = get("share") }
NR == FNR { next }

$1 == "problem" { rows++; n = get("variables") + 0 }
$1 == "objective" { sign = get("sense") == "max" ? 1 : -1; entry[rows, ","] = get("offset") }
/^[0-9]/ { t = ++terms[rows]; first[rows, t] = $1; second[rows, t] = $2; entry[rows, $1 "," $2] = $3 }
$1 == "solution" { answer[rows] = get("x") }

function enumerate(    r, point, x, i, v) {
    for (point = 0; point < 2 ^ n; point++) {
        x = ""
        for (i = 0; i < n; i++) x = x (int(point / 2 ^ i) % 2)
        for (r = 1; r <= rows; r++) {
            v = value_of(x, r)
            if (point == 0 || sign * (v - optimum[r]) > 0) optimum[r] = v
        }
    }
}

function check_choice(x,    r, loss, ties, times, sum, regret, losses, worst) {
    for (r = 1; r <= rows; r++) {
        loss = sign * (optimum[r] - value_of(x, r))
        ties += loss < 1e-9; losses += loss
        if (loss > regret) regret = loss
        if (r == 1 || sign * (value_of(x, r) - worst) < 0) worst = value_of(x, r)
        if (answer[r] == x "") { times++; sum += optimum[r] }
    }
    $0 = robust[x]
    expect(x " scenarios", get("scenarios"), times); expect(x " share", get("share"), ties / rows)
    expect(x " mean", get("mean"), sum / times); expect(x " worst", get("worst"), worst)
    expect(x " regret", get("regret"), regret); expect(x " mean-regret", get("mean-regret"), losses / rows)
}

function check_surface(    r, a, b, c, factor, fitted, mean, residual, total) {
    for (r = 1; r <= rows; r++) {
        level[r, 0] = 1; level[r, d + 1] = optimum[r]; mean += optimum[r] / rows
        for (a = 1; a <= d; a++) level[r, a] = (2 * entry[r, name[a]] - low[a] - high[a]) / (high[a] - low[a])
        for (a = 0; a <= d; a++) for (b = 0; b <= d + 1; b++) m[a, b] += level[r, a] * level[r, b]
    }
    for (a = 0; a <= d; a++) for (b = 0; b <= d; b++) {
        factor = b == a ? 0 : m[b, a] / m[a, a]
        for (c = 0; c <= d + 1; c++) m[b, c] -= factor * m[a, c]
    }
    for (a = 0; a <= d; a++) expect("coefficient " a, stated[a], m[a, d + 1] / m[a, a])
    for (r = 1; r <= rows; r++) {
        fitted = 0
        for (a = 0; a <= d; a++) fitted += level[r, a] * m[a, d + 1] / m[a, a]
        residual += (optimum[r] - fitted) ^ 2; total += (optimum[r] - mean) ^ 2
    }
    expect("stderr", error, sqrt(residual / (rows - d - 1))); expect("r2", r2, 1 - residual / total)
}

END {
    enumerate()
    for (r = 1; r <= rows; r++) if (!seen[answer[r]]++) check_choice(answer[r])
    for (i = 0; i < n; i++) {
        on = 0
        for (r = 1; r <= rows; r++) on += substr(answer[r], i + 1, 1)
        expect("frequency " i, frequency[i], on / rows)
    }
    check_surface()
    print compared
}
