# A step of your own: in what share of the feasible solutions is each variable 1?
#     qtabu-goal model.qst.gz --count 100 --plain | awk -f consensus.awk | qwrite --table consensus
# Like every tool, it passes on what it reads, and adds its records before the problem's "end".

function value_of(key,    k) {
    for (k = 2; k <= NF; k++)
        if (index($k, key "=") == 1)
            return substr($k, length(key) + 2)
    return ""
}

$1 == "problem" {
    variables = value_of("variables") + 0
    solutions = 0
    split("", name)
    split("", ones)
}

# A name is copied as it stands, so it stays percent-encoded.
$1 == "variable" && value_of("name") != "" {
    name[value_of("index")] = " name=" value_of("name")
}

$1 == "solution" && value_of("feasible") != "no" {
    solutions++
    x = value_of("x")
    for (i = 0; i < variables; i++)
        ones[i] += substr(x, i + 1, 1)
}

$1 == "end" {
    print "step tool=consensus.awk version=1"
    for (i = 0; solutions > 0 && i < variables; i++)
        printf "consensus index=%d%s share=%.6g\n", i, name[i], ones[i] / solutions
}

{ print }
