# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Fewer slack bits: the rho and weight sweep of Verma and Lewis.
  Searches the expanded QUBO of knapsack and cardinality models, with value against time. The first row of each model is the default search, which works on the constraint itself.
params:
  knapsacks: []             # patterns of knapsack files, in place of the generated models
  cardinality: []           # patterns of unconstrained models, also in place of them
  format: ""                # of the latter
  at-most: [24, 60, 96]     # the limits on their number of ones
  rho: [1, 10, 100]
  weights: [100, 1000]
  moves: ""                 # for each search
  timings: yes
  out: ${cwd}/results
stages:
  generated:
    unless: ${knapsacks}${cardinality}
    steps: [qgen: {args: knapsack, variables: 100, density: 0.25}]
  example:
    unless: ${knapsacks}${cardinality}
    sweep: {limit: "${at-most}"}
    steps: [qread: {args: ../examples/portfolio.lp, at-most: "${limit}"}]
  knapsacks:
    when: ${knapsacks}
    each: ${knapsacks}
    steps: [qread]
  cardinality:
    when: ${cardinality}
    each: ${cardinality}
    sweep: {limit: "${at-most}"}
    steps: [qread: {format: "${format}", at-most: "${limit}"}]
  direct:
    from: &models [generated, example, knapsacks, cardinality]
    steps:
      - qtabu-goal: &search {moves: "${moves}", trace: yes, timings: "${timings}"}
      - qcheck
  expanded:
    from: *models
    sweep: {weight: "${weights}", rho: "${rho}"}
    steps:
      - qreduce-slack: {rho: "${rho}", weight: "${weight}", quiet: yes}
      - qtabu-goal: {<<: *search, expanded: yes}
      - qcheck
  table:
    from: &runs [direct, expanded]
    steps: [qwrite: {table: trace}]
    output: ${out}/paper-slack.csv
  report:
    from: *runs
    steps: [qreport: {html: yes}]
    output: ${out}/paper-slack.html
  summary:
    from: *runs
    steps:
      - run: [awk, -f, columns.awk, Model=problem.name, Limit=constraint.upper, Expanded=step.expanded,
              Weight=penalty.weight, Rho=penalty.rho, Slack-bits=penalty.slacks, Value=result.value,
              "Above-first%=above:result.value"]
