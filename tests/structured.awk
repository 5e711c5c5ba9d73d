# Writes a seeded model with one-hot rows, and its optimum to the file "optimum".
# kind is assignment, tour, colouring or pigeons; size is the number of jobs, cities, vertices or holes.

function draw(limit) {
    state = (state * 16807) % 2147483647
    return state % limit
}

function add(i, j, value) {
    terms[i < j ? i " " j : j " " i] += value
}

# Variables first, first + step, ...
function add_row(lower, first, step, count,    k) {
    rows = rows sprintf("constraint name=r%d lower=%s upper=1 terms=%d\n", ++row_count, lower, count)
    for (k = 0; k < count; k++)
        rows = rows sprintf("%d %d 1\n", first + k * step, first + k * step)
}

function add_permutation(    k) {
    for (k = 0; k < size; k++) {
        add_row(1, k * size, 1, size)
        add_row(1, k, size, size)
    }
    n = size * size
}

function has(set, k) {
    return int(set / 2 ^ k) % 2
}

function lower_to(table, key, value) {
    if (!(key in table) || value < table[key])
        table[key] = value
}

# The least cost of giving the first workers each set of jobs.
function assignment(    a, b, set, least, taken) {
    for (a = 0; a < size; a++)
        for (b = 0; b < size; b++)
            add(a * size + b, a * size + b, cost[a, b] = 1 + draw(1000))
    add_permutation()
    least[0] = taken[0] = 0
    for (set = 0; set < 2 ^ size; set++)
        for (b = 0; b < size; b++)
            if (!has(set, b)) {
                lower_to(least, set + 2 ^ b, least[set] + cost[taken[set], b])
                taken[set + 2 ^ b] = taken[set] + 1
            }
    return least[2 ^ size - 1]
}

# Held and Karp: the shortest path from city 0 through a set to each of its cities.
function tour(    a, b, p, set, x, y, least, best) {
    for (a = 0; a < size; a++) {
        x[a] = draw(1000)
        y[a] = draw(1000)
    }
    for (a = 0; a < size; a++)
        for (b = 0; b < size; b++) {
            cost[a, b] = int(sqrt((x[a] - x[b]) ^ 2 + (y[a] - y[b]) ^ 2))
            for (p = 0; a != b && p < size; p++)
                add(a * size + p, b * size + (p + 1) % size, cost[a, b])
        }
    add_permutation()
    least[1, 0] = 0
    for (set = 1; set < 2 ^ size; set += 2)
        for (a = 0; a < size; a++)
            for (b = 1; (set, a) in least && b < size; b++)
                if (!has(set, b))
                    lower_to(least, (set + 2 ^ b) SUBSEP b, least[set, a] + cost[a, b])
    for (a = 1; a < size; a++)
        lower_to(best, 0, least[2 ^ size - 1, a] + cost[a, 0])
    return best[0]
}

# Edges join only vertices that differ modulo 4, so a colouring with no conflict exists.
function colouring(    a, b, k) {
    for (a = 0; a < size; a++) {
        add_row(1, 4 * a, 1, 4)
        for (b = 0; b < a; b++)
            for (k = a % 4 != b % 4 && draw(size) < 12 ? 0 : 4; k < 4; k++)
                add(4 * a + k, 4 * b + k, 1)
    }
    n = 4 * size
    return 0
}

# One pigeon more than there are holes.
function pigeons(    k) {
    for (k = 0; k <= size; k++)
        add_row(1, k * size, 1, size)
    for (k = 0; k < size; k++)
        add_row("-inf", k, size, size + 1)
    n = size * (size + 1)
    for (k = 0; k < n; k++)
        add(k, k, draw(9))
    return "none"
}

BEGIN {
    state = 20261
    optimum = kind == "assignment" ? assignment() : kind == "tour" ? tour() : kind == "colouring" ? colouring() : pigeons()
    print optimum >"optimum"
    for (pair in terms)
        count++
    printf "qst 1\nproblem name=%s variables=%d\nobjective sense=min terms=%d\n", kind, n, count
    for (pair in terms)
        print pair, terms[pair]
    printf "%send\n", rows
}
