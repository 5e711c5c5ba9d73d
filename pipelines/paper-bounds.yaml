# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Plane projection: the experiments of Chalkis, Kleinert and Sofranac.
  First the bound from a cold and a warm start, against the relaxation's optimum in the first row of each model. Then branch and bound with either bound, given the best solution and without presolve.
params:
  files: []                 # patterns of model files, in place of the generated ones
  format: ""
  instance: ""              # only this problem of each file
  restarts: [0, 100]        # 0 is the method as published
  warmth: 0.07              # the tolerance of the bound that the warm start comes from
  nodes: 20000              # the most for each tree
  timings: no               # adds seconds to the tables and the report
  out: ${cwd}/results
stages:
  generated:
    unless: ${files}
    sweep: {seed: 1..3}
    steps: [qgen: {args: random, variables: 40, density: 0.5, seed: "${seed}"}]
  published:
    when: ${files}
    each: ${files}
    steps: [qread: {format: "${format}", instance: "${instance}"}]
  optimum:
    from: &models [generated, published]
    steps: [qsdp-bound: {tolerance: 1e-6, timings: "${timings}"}, qcheck]
  cold:
    from: *models
    sweep: {restarts: "${restarts}"}
    steps:
      - qsdp-bound: &plane {method: plane, restarts: "${restarts}", timings: "${timings}"}
      - qcheck
  warm:
    from: *models
    sweep: {restarts: "${restarts}"}
    steps: [qsdp-bound: {tolerance: "${warmth}"}, qsdp-bound: *plane, qcheck]
  trees:
    from: *models
    sweep: {bound: [plane, lowrank]}
    steps:
      - qtabu-goal
      - qbnb: {bound: "${bound}", no-presolve: yes, no-heuristics: yes, nodes: "${nodes}",
               trace: yes, timings: "${timings}"}
      - qcheck
  table:
    from: &runs [optimum, cold, warm, trees]
    steps: [qwrite: {table: result}]
    output: ${out}/paper-bounds.csv
  report:
    from: *runs
    steps: [qreport: {html: yes}]
    output: ${out}/paper-bounds.html
  starts:
    from: [optimum, cold, warm]
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Method=step.method, Start=result.start,
              Restarts=step.restarts, Iterations=result.iterations, Seconds=result.seconds,
              Bound=result.bound, "Above-first%=above:result.bound"]
  proofs:
    from: trees
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Bound=step.bound, Status=result.status,
              Value=result.value, Proven=result.bound, Nodes=result.nodes, Seconds=result.seconds]
