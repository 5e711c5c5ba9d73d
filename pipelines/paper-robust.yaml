# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Robust design: the bqp50 table and the response surface.
  Counts the optima of an orthogonal design, and finds the exact worst case of the model's own optimum. The surface's upper estimate and the sum of the positive coefficients are then tried on random scenarios.
params:
  files: []                 # patterns of model files, in place of the generated ones
  format: ""
  instance: ""              # only this problem of each file
  spread: 5%
  trials: 64                # random scenarios for each model
  shards: 4
  out: ${cwd}/results
stages:
  generated:
    unless: ${files}
    sweep: {seed: 1..3}
    steps: [qgen: {args: random, variables: 50, seed: "${seed}"}]
  published:
    when: ${files}
    each: ${files}
    steps: [qread: {format: "${format}", instance: "${instance}"}]
  design:
    from: &models [generated, published]
    steps: [qdesign: {spread: "${spread}"}]
  scenarios:
    from: design
    shards: ${shards}
    steps: [qbnb]
  trials:
    from: *models
    steps: [qdesign: {spread: "${spread}", random: "${trials}"}, qbnb]
  study:
    from: scenarios
    steps: [qfit-surface: {predict: "${stages.trials}"}, qcheck]
    output: ${out}/paper-robust.qst.gz
  worst:
    from: *models
    steps: [qbnb, qdesign: {spread: "${spread}", worst-case: yes}, qbnb, qfit-surface, qcheck]
  report:
    from: [study, worst]
    steps: [qreport: {html: yes}]
    output: ${out}/paper-robust.html
  summary:
    from: study
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Scenarios=study.rows, "Optima=count:robust.x",
              "Returned=best:robust.scenarios.centre", "Share=best:robust.share.centre", R2=surface.r2,
              "Estimate%=over:prediction.upper.actual", "Sum%=over:prediction.simple.actual",
              "Fixed-sum%=over:prediction.fixed.actual"]
  regrets:
    from: worst
    steps: [run: [awk, -f, columns.awk, Model=problem.name, Greatest-regret=regret.value]]
