# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Find many good solutions, and keep those most unlike each other.
  The goal is to come near the best value that a first search finds.
params:
  model: ../examples/portfolio.lp
  format: ""                # as for qread, where the content does not tell
  maximize: no
  minimize: no
  within: 5%                # of the best value
  count: 200                # solutions to look for
  distance: 4               # in which any two of them must differ
  select: 10                # solutions to keep
  seed: 1
  out: ${cwd}/results
stages:
  best:
    steps:
      - qread:
          {args: "${model}", format: "${format}", maximize: "${maximize}", minimize: "${minimize}"}
      - qtabu-goal: {seed: "${seed}"}
  goal:
    from: best
    steps:
      - run: [sh, of-best.sh, "--within=${within}", "--count=${count}",
              "--min-distance=${distance}", "--seed=${seed}"]
  spread:
    from: goal
    steps: [qhamming: {select: "${select}"}, qcheck]
    output: ${out}/diverse.qst.gz
  table:
    from: spread
    steps: [qwrite: {table: solution}]
    output: ${out}/diverse.csv
  report:
    from: spread
    steps: [qreport: {html: yes}]
    output: ${out}/diverse.html
  summary:
    from: spread
    steps: [qreport]
