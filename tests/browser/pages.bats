#!/usr/bin/env bats
# The pages of qreport --html in headless Chromium, 1280 and 360 pixels wide.
load ../helpers

# inspect PAGE...: writes what inspect.html finds in them to the file "findings".
inspect() {
    local paths
    paths=$(printf "$PWD/%s," "$@")
    HOME=$PWD timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage \
        --disable-background-networking --disable-component-update --no-first-run \
        --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$PWD/profile" \
        --allow-file-access-from-files --dump-dom \
        "file://$ROOT/tests/browser/inspect.html#${paths%,}" 2>chromium.log |
        grep -E '^(fault|figures|text) ' | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g' >findings
    same "$(grep -c '^figures ' findings)" $((2 * $#))
}

# shows PAGE FIGURE...: it has exactly these figures before any folded section, and no fault.
shows() {
    same "$(grep "^fault $1 " findings)" ""
    same "$(sed -n "s/^figures $1 360: *//p" findings)" "${*:2}"
}

# says PAGE TEXT
says() {
    grep "^text $1 360: " findings | finds -F -- "$2"
}

launch() {
    qdesign --lower "$ROOT/examples/launch-tactical.qst" --upper "$ROOT/examples/launch-strategic.qst" "$@"
}

@test "each kind of result shows its answer first, and the figures that apply" {
    launch --random 50 | qbnb -o new.gz
    launch | qbnb | qfit-surface --predict new.gz -o study.gz
    qreport --html study.gz -o study.html
    qdesign --worst-case study.gz | qbnb | qfit-surface | qreport --html -o worst.html
    qgen random -n 60 --density 0.1 | qfix --rules dominance | qreport --html -o fixed.html
    tiny | with 'trace by=qbnb work=0 unit=nodes value=2 bound=9' 'trace by=qbnb work=7 unit=nodes value=4 bound=4' \
        'solution value=4 x=011' 'result by=qbnb status=optimal value=4' | qreport --html -o proof.html
    qgen random -n 200 -o model.gz
    for seed in 1 2 3; do
        for moves in 10 1000; do qtabu-goal model.gz --seed "$seed" --moves "$moves" --timings; done
    done | qreport --html -o sweep.html
    qread "$ROOT/examples/festival.lp" | qtabu-goal --count 5 --moves 20000 | qreport --html -o shaped.html
    inspect study.html worst.html fixed.html proof.html sweep.html shaped.html
    shows shaped.html capacities
    says shaped.html 'Order choir, folk, brass, jazz, rock'
    shows study.html shares frequencies effects agreement
    says study.html 'optimal in 40.6% of 64 scenarios; this is not checked.'
    says study.html 'Decision open-cafe, web-shop, new-roaster'
    shows worst.html regrets
    shows fixed.html margins shortfalls
    shows proof.html progress
    says proof.html 'The optimum is 4, proven but not checked.'
    shows sweep.html sweep sweep timing
    says sweep.html 'The best of 6 runs'
}

@test "10,000 solutions and 1,000 problems make small pages" {
    qgen random -n 300 | qtabu-goal --interval 2000:3000 --count 10000 | qhamming | qreport --html -o solutions.html
    qgen random -n 20 | qdesign --spread 20% --random 1000 | qbnb | qreport --html -o problems.html
    inspect solutions.html problems.html
    shows solutions.html histogram heat-map
    says solutions.html '10000, of which the best 20'
    shows problems.html values
    says problems.html '1000; 1000 proven'
    holds "$(wc -c <solutions.html) < 60000 && $(wc -c <problems.html) < 400000"
}

@test "names stay text, and long ones and extreme numbers stay in their places" {
    local script='<script>alert(1)</script>' image='"><img%20src=x%20onerror=alert(1)>&amp;' long
    long=$(printf 'W%.0s' {1..300})
    model max 4 0 '0 0 1e15' '0 1 -3e14' '1 1 2e14' '2 2 1e-9' '2 3 -2e-9' '3 3 1e-9' |
        sed 's|name=test|name=</title><b>|' |
        with "variable index=0 name=$script" "variable index=1 name=$image" "variable index=2 name=$long" \
            "variable index=3 name=$(printf '寸法%.0s' {1..40})" 'step tool=<i> <u>=<s>' >model.qst
    qdesign --spread 90% model.qst | qbnb | qfit-surface | qreport --html -o study.html
    qfix --rules dominance model.qst | qtabu-goal --count 9 | qhamming | qreport --html -o search.html
    sed 's/<u>=<s>/<u>=<q>/' model.qst | cat - model.qst | qbnb | qreport --html -o sweep.html
    inspect study.html search.html sweep.html
    same "$(grep '^fault' findings)" ""
    says study.html "$script"
    says study.html '"><img src=x onerror=alert(1)>&amp;'
    says search.html '</title><b>'
    says sweep.html '<u>=<q>'
}

@test "the inspection finds what it looks for" {
    launch | qbnb | qfit-surface | qreport --html |
        sed 's|<h1>|<h1 style="width:900px"><b>|; s|y="45.0"|y="14.0"|; s|x="399.0"|x="450"|' >spoiled.html
    inspect spoiled.html
    for fault in 'a foreign element: b' 'the page scrolls sideways' overlap clipped; do
        grep -q "^fault spoiled.html 360: $fault" findings
    done
}
