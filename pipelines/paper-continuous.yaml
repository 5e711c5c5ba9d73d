# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Continuous reformulation: the penalty functions of Moraru and Zaporojan.
  Compares the best value of DCA after rounding, and after single flips. The first row of each model is the default search.
params:
  files: []                 # patterns of model files, in place of the generated ones
  format: ""
  instance: ""              # only this problem of each file
  penalties: [p1, p2, p3, product, min]
  boxes: [project, squared, absolute]
  starts: 64
  inertia: ""               # 0 is DCA as published
  out: ${cwd}/results
stages:
  generated:
    unless: ${files}
    steps: [qgen: {args: random, variables: 500}]
  published:
    when: ${files}
    each: ${files}
    steps: [qread: {format: "${format}", instance: "${instance}"}]
  search:
    from: &models [generated, published]
    steps: [qtabu-goal]
  relaxed:
    from: *models
    sweep: {box: "${boxes}", penalty: "${penalties}"}
    steps:
      - qcontinuous: {penalty: "${penalty}", box: "${box}", starts: "${starts}", inertia: "${inertia}", trace: yes}
      - qcheck
  table:
    from: &runs [search, relaxed]
    steps: [qwrite: {table: result}]
    output: ${out}/paper-continuous.csv
  report:
    from: *runs
    steps: [qreport: {html: yes}]
    output: ${out}/paper-continuous.html
  summary:
    from: *runs
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Box=step.box, Penalty=step.penalty,
              Rounded=result.rounded, Value=result.value, "Above-first%=above:result.value"]
