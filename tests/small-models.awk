# Writes `count` small models from `seed` on, with whole, decimal or real coefficients. Three in four
# have rows: knapsacks, equations, one-hot groups and conflicts, which may leave no feasible point.
function draw(n) {
    state = (state * 48271) % 2147483647
    return state % n
}

function number(size, kind) {
    if (kind == 0)
        return draw(2 * size + 1) - size
    return kind == 1 ? (draw(200 * size) - 100 * size) / 100 : sprintf("%.17g", (draw(2000 * size) - 1000 * size) / 997)
}

function head(name, limits, terms) {
    printf "constraint name=r%d %s terms=%d\n", name, limits, terms
}

function row(name, n, kind,    shape, i, size, first, a, sum) {
    shape = draw(5)
    if (shape <= 1) {
        size = shape == 0 ? 2 : 3 + draw(3)
        first = draw(n - size + 1)
        head(name, shape == 0 ? "upper=1" : "lower=1 upper=1", size)
        for (i = first; i < first + size; i++)
            print i, i, 1
        return
    }
    for (i = 0; i < n; i++) {
        a[i] = number(9, shape == 2 ? 0 : kind)
        sum += draw(2) * a[i]
    }
    head(name, shape == 2 ? "lower=" sum + draw(2) " upper=" sum + 1 : shape == 3 ? "upper=" sum / 2 : "lower=" sum + 3, n)
    for (i = 0; i < n; i++)
        print i, i, a[i]
}

BEGIN {
    for (model = seed; model < seed + count; model++) {
        state = model * 7919 + 13
        draw(2)
        n = 8 + draw(4)
        kind = model % 3
        density = draw(3) * 45 + 5
        terms = 0
        for (i = 0; i < n; i++)
            for (j = i; j < n; j++)
                if (i == j || draw(100) < density)
                    line[terms++] = i " " j " " number(20, kind)
        printf "qst 1\nproblem name=m%d variables=%d\n", model, n
        printf "objective sense=%s offset=%s terms=%d\n", draw(2) ? "max" : "min", number(50, kind), terms
        for (k = 0; k < terms; k++)
            print line[k]
        for (k = model % 4 == 0 ? 0 : 1 + draw(5); k > 0; k--)
            row(k, n, kind)
        print "end"
    }
}
