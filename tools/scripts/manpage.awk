# Turns a specification in formats/ into a man page of section 5:
#     awk -v name=qubopipe-stream -v version=0.1.0 -f tools/scripts/manpage.awk formats/stream.md
# Or sets a tool's page from docs/man/ into the frame that the tool prints, with its options:
#     awk -v frame='qbnb --help=man' -f tools/scripts/manpage.awk docs/man/qbnb.md
# It knows the Markdown of those files: headings, paragraphs, lists, tables and examples.

function escape(s,    out, k, c) {
    for (k = 1; k <= length(s); k++) {
        c = substr(s, k, 1)
        out = out (c in escapes ? escapes[c] : c)
    }
    return out
}

# Code and **bold** text are set in bold; code that is also bold is underlined. A link keeps its text.
function inline(s,    out, word) {
    while (match(s, /\*\*`[^`]*`\*\*|`[^`]*`|\*\*[^*]*\*\*|\[[^]]*\]\([^)]*\)/)) {
        out = out escape(substr(s, 1, RSTART - 1))
        word = substr(s, RSTART, RLENGTH)
        s = substr(s, RSTART + RLENGTH)
        if (word ~ /^\[/)
            out = out escape(substr(word, 2, index(word, "](") - 2))
        else if (word ~ /^\*\*`/)
            out = out "\\f(BI" escape(substr(word, 4, length(word) - 6)) "\\fR"
        else if (word ~ /^`/)
            out = out "\\fB" escape(substr(word, 2, length(word) - 2)) "\\fR"
        else
            out = out "\\fB" escape(substr(word, 3, length(word) - 4)) "\\fR"
    }
    return out escape(s)
}

# A line that starts with a dot would be a request.
function put(s) {
    print (s ~ /^\./ ? "\\&" : "") s
}

function enter(kind) {
    if (block == "example")
        print ".EE\n.RE"
    if (kind == "example")
        print ".PP\n.RS 4\n.EX"
    if (kind == "paragraph" && !after_heading)
        print ".PP"
    block = kind
    after_heading = kind == "heading"
    gap = 0
}

function split_row(line, cells,    count, k) {
    gsub(/\\\|/, "\001", line)
    count = split(line, cells, "|") - 2
    for (k = 1; k <= count; k++) {
        cells[k] = cells[k + 1]
        gsub(/^ +| +$/, "", cells[k])
        gsub(/\001/, "|", cells[k])
    }
    return count
}

# Tables are too wide for a terminal, so a row is a tagged paragraph. An empty first cell goes on
# with the row above.
function put_row(    cells, count, k) {
    count = split_row($0, cells)
    print cells[1] == "" ? ".IP" : ".TP"
    if (cells[1] != "")
        put(inline(cells[1]))
    for (k = 2; k <= count; k++) {
        if (cells[k] == "")
            continue
        if (k > 2)
            print ".br"
        put((count > 2 && headings[k] != "" ? inline(headings[k]) ": " : "") inline(cells[k]))
    }
}

# Goes through the frame up to this line, which is kept for the next call; or to its end, for "".
function read_frame(until, copy,    more) {
    do {
        if (copy && held != "")
            print held
        more = (frame | getline held) > 0
    } while (more && (until == "" || held != until))
    if (!more && until != "") {
        print "manpage.awk: " frame " printed no " until >"/dev/stderr"
        failed = 1
        exit 1
    }
}

BEGIN {
    escapes["\\"] = "\\e"
    escapes["-"] = "\\-"
    escapes["'"] = "\\(aq"
    escapes["`"] = "\\(ga"
    escapes["^"] = "\\(ha"
    escapes["~"] = "\\(ti"
    escapes["\""] = "\\(dq"
}

/^```/ {
    fenced = !fenced
    enter(fenced ? "example" : "")
    next
}

fenced {
    put(escape($0))
    next
}

/^ *$/ {
    gap = 1
    next
}

/^    / && (gap || block == "example") {
    if (block != "example")
        enter("example")
    else if (gap)
        print ""
    gap = 0
    put(escape(substr($0, 5)))
    next
}

/^# / && frame != "" {
    read_frame(".SH OPTIONS", 1)
    next
}

# The page's sections take the place of the frame's one example.
/^## / && frame != "" && held == ".SH OPTIONS" {
    read_frame(".SH EXAMPLES", 1)
    read_frame(".SH \"SEE ALSO\"", 0)
}

/^# / {
    printf ".TH %s 5 \"\" \"qubopipe %s\" \"qubopipe manual\"\n.nh\n.ad l\n", escape(toupper(name)), version
    print ".SH NAME\n" escape(name) " \\- " inline(tolower(substr($0, 3, 1)) substr($0, 4))
    print ".SH DESCRIPTION"
    enter("heading")
    next
}

/^###* / {
    enter("heading")
    title = substr($0, length($1) + 2)
    gsub(/`/, "", title)
    print $1 == "##" ? ".SH " escape(toupper(title)) : ".SS " escape(title)
    next
}

/^\|/ {
    if (block != "table" || gap) {
        enter("table")
        split_row($0, headings)
    } else if ($0 !~ /^[-:| ]*$/) {
        put_row()
    }
    next
}

/^(-|[0-9]+\.) / {
    enter("list")
    print $1 == "-" ? ".IP \\(bu 2" : ".IP " $1 " 4"
    put(inline(substr($0, length($1) + 2)))
    next
}

{
    if (gap || (block != "paragraph" && block != "list"))
        enter("paragraph")
    sub(/^ +/, "")
    put(inline($0))
}

END {
    if (failed)
        exit 1
    enter("heading")
    if (frame != "")
        read_frame("", 1)
    else
        print ".SH \"SEE ALSO\"\n.BR qpipe (1),\n.BR qread (1),\n.BR qcheck (1)"
}
