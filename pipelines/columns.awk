# A table with a row for each problem of a plain stream:
#     awk -f columns.awk Model=problem.name Value=result.value
# A column is HEADING=[HOW:]KIND.FIELD, and by default shows that field of the last such record.
#     count:KIND.FIELD    the number of such records
#     above:KIND.FIELD    the last, in percent above that in the first row of the same model
#     over:KIND.A.B       the mean of A's distance from B, in percent of B
#     best:KIND.A.B       A of the first record with the best B, in the objective's sense

function size(v) {
    return v < 0 ? -v : v
}

function shown(v) {
    gsub(/%20/, " ", v)
    gsub(/%25/, "%", v)
    return v ~ /^-?[0-9]+\.[0-9][0-9][0-9]+$/ ? sprintf("%.2f", v) : v
}

function put(row, c, v) {
    cell[row, c] = v
    if (length(v) > width[c])
        width[c] = length(v)
}

function take(c,    v, b) {
    v = fields[field[c]]
    b = fields[other[c]] + 0
    if (how[c] == "over")
        value[c] += b == 0 ? 0 : 100 * size(v - b) / size(b)
    else if (!seen[c] || how[c] != "best" || sense * b > top[c]) {
        value[c] = v
        top[c] = sense * b
    }
    seen[c]++
}

function conclude(c,    base) {
    if (how[c] == "count")
        return seen[c] + 0
    if (!seen[c])
        return "-"
    if (how[c] == "over")
        return sprintf("%.2f", value[c] / seen[c])
    if (how[c] != "above")
        return shown(value[c])
    if (!((c, model) in reference))
        reference[c, model] = value[c]
    base = reference[c, model] + 0
    return base == 0 ? "-" : sprintf("%.2f", 100 * (value[c] - base) / size(base))
}

BEGIN {
    for (c = 1; c < ARGC; c++) {
        count = split(ARGV[c], part, /[=:.]/)
        at = ARGV[c] ~ /:/ ? 3 : 2
        put(0, c, part[1])
        how[c] = at == 3 ? part[2] : "last"
        kind[c] = part[at]
        field[c] = part[at + 1]
        other[c] = count > at + 1 ? part[at + 2] : field[c]
        wanted[kind[c]]
    }
    columns = ARGC - 1
    ARGC = 1
}

/^[0-9]/ { next }

$1 in wanted || $1 == "problem" || $1 == "objective" || $1 == "constraint" {
    split("", fields)
    for (k = 2; k <= NF; k++)
        fields[substr($k, 1, index($k, "=") - 1)] = substr($k, index($k, "=") + 1)
    if ($1 == "problem") {
        model = fields["name"]
        sense = 0
    }
    if ($1 == "objective" && !sense)
        sense = fields["sense"] == "max" ? 1 : -1
    if ($1 == "constraint")
        model = model " " fields["lower"] " " fields["upper"]
    for (c = 1; c <= columns; c++)
        if (kind[c] == $1 && (field[c] in fields) && (other[c] in fields))
            take(c)
}

$1 == "end" {
    rows++
    for (c = 1; c <= columns; c++)
        put(rows, c, conclude(c))
    split("", seen)
    split("", value)
}

END {
    for (row = 0; row <= rows; row++)
        for (c = 1; c <= columns; c++)
            printf "%" (c == 1 ? "-" : "") (width[c] + 2 * (c > 1)) "s%s", cell[row, c], c == columns ? "\n" : ""
}
