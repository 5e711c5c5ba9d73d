# Evaluates a stream's objectives term by term, with none of the project's code. It prints
# "x value..." for each solution or, with -v all=1, for every point. With -v feasible=1 it leaves out
# the points that break a constraint.
function get(key,    k) {
    for (k = 2; k <= NF; k++)
        if (index($k, key "=") == 1)
            return substr($k, length(key) + 2)
}

function breaks_a_row(bit,    r, k, sum) {
    for (k = 1; k <= entries; k++)
        sum[entry_row[k]] += entry_value[k] * bit[entry_index[k]]
    for (r = 1; r <= rows; r++)
        if ((lower[r] != "" && sum[r] < lower[r] + 0) || (upper[r] != "" && sum[r] > upper[r] + 0))
            return 1
    return 0
}

function show(x,    o, k, bit, value, line) {
    for (k = 0; k < n; k++)
        bit[k] = substr(x, k + 1, 1) + 0
    if (feasible && breaks_a_row(bit))
        return
    for (o = 1; o <= objectives; o++)
        value[o] = offset[o]
    for (k = 1; k <= terms; k++)
        if (bit[first[k]] && bit[second[k]])
            value[owner[k]] += coefficient[k]
    line = x
    for (o = 1; o <= objectives; o++)
        line = line sprintf(" %.17g", value[o])
    print line
}

function enumerate(prefix) {
    if (length(prefix) == n) {
        show(prefix)
    } else {
        enumerate(prefix "0")
        enumerate(prefix "1")
    }
}

$1 == "problem" { n = get("variables") + 0; objectives = terms = rows = entries = 0 }
$1 == "objective" { offset[++objectives] = get("offset") + 0; inside = 1 }
$1 == "constraint" { inside = 0; rows++; lower[rows] = get("lower"); upper[rows] = get("upper") }
/^[0-9]/ && !inside { entries++; entry_row[entries] = rows; entry_index[entries] = $1; entry_value[entries] = $3 }
/^[0-9]/ && inside {
    terms++
    owner[terms] = objectives; first[terms] = $1; second[terms] = $2; coefficient[terms] = $3
}
$1 == "solution" && !all { show(get("x")) }
$1 == "end" && all { enumerate("") }
