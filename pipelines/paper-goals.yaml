# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Goal seeking: the tables of Verma and Lewis, with Hamming statistics.
  Counts the distinct solutions at percentages of the best value that a first search finds, by the paper's Algorithm 1 (basic) and by the default search (auto).
params:
  files: []                 # patterns of model files, in place of the generated ones
  format: ""
  instance: ""              # only this problem of each file
  palubeckis: []            # names such as p3000.1, also in place of the generated one
  methods: [basic, auto]
  goals: [target=80%, target=85%, target=90%, target=95%,
          "interval=80%:85%", "interval=85%:90%", "interval=90%:95%", "interval=95%:100%"]
  count: 1000               # a search stops at so many solutions
  moves: 100000             # or after so many moves
  best-moves: ""            # for the first search
  out: ${cwd}/results
stages:
  generated:
    unless: ${files}${palubeckis}
    steps: [qgen: {args: random, variables: 500}]
  published:
    when: ${files}
    each: ${files}
    steps: [qread: {format: "${format}", instance: "${instance}"}]
  palubeckis:
    when: ${palubeckis}
    sweep: {name: "${palubeckis}"}
    steps: [qgen: [palubeckis, "${name}"]]
  best:
    from: [generated, published, palubeckis]
    steps: [qtabu-goal: {moves: "${best-moves}"}]
  goals:
    from: best
    sweep: {method: "${methods}", goal: "${goals}"}
    steps:
      - run: [sh, of-best.sh, "--method=${method}", "--${goal}", "--count=${count}", "--moves=${moves}"]
      - qhamming
      - qcheck
  table:
    from: goals
    steps: [qwrite: {table: diversity}]
    output: ${out}/paper-goals.csv
  report:
    from: goals
    steps: [qreport: {html: yes}]
    output: ${out}/paper-goals.html
  summary:
    from: goals
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Best=step.best-known, Method=step.method,
              Target=step.target, Interval=step.interval, Found=goal.found, Moves=goal.moves,
              Mean-bits=diversity.mean, Median=diversity.median, Most=diversity.max]
