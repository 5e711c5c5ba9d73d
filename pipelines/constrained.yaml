# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Solve a model with constraints, and compare sizes of its QUBO.
  Each rho gives a QUBO with fewer slack bits, which is searched as an annealer would see it. Branch and bound on the constraints themselves then starts from the best solution.
params:
  model: ../examples/plan.lp
  format: ""                # as for qread, where the content does not tell
  maximize: no
  minimize: no
  rho: [1, 10, 100]
  weight: auto
  seeds: [1, 2]
  nodes: 2000               # the most for the proof
  out: ${cwd}/results
stages:
  model:
    steps:
      - qread:
          {args: "${model}", format: "${format}", maximize: "${maximize}", minimize: "${minimize}"}
  tries:
    from: model
    sweep: {rho: "${rho}", seed: "${seeds}"}
    steps:
      - qreduce-slack: {rho: "${rho}", weight: "${weight}"}
      - qtabu-goal: {expanded: yes, seed: "${seed}"}
  best:
    from: tries
    steps: [qmerge, qtabu-goal, qbnb: {nodes: "${nodes}"}, qcheck]
    output: ${out}/constrained.qst.gz
  report:
    from: [best, tries]
    steps: [qreport: {html: yes, sections: 1}]
    output: ${out}/constrained.html
  summary:
    from: [best, tries]
    steps: [qreport: {sections: 1}]
