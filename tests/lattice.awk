# The edges of a square lattice on a torus, with seeded whole weights from -9 to 9, for qread.
function weight() {
    state = (state * 75 + 74) % 65537
    return (state % 2 ? 1 : -1) * (1 + int(state / 2) % 9)
}
BEGIN {
    state = 1
    print width * height, 2 * width * height
    for (y = 0; y < height; y++)
        for (x = 0; x < width; x++) {
            print y * width + x + 1, y * width + (x + 1) % width + 1, weight()
            print y * width + x + 1, (y + 1) % height * width + x + 1, weight()
        }
}
