# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Search with several seeds, and prove a gap.
  The best solution of all seeds gets a semidefinite bound, and both are checked.
params:
  model: ../examples/portfolio.lp
  format: ""                # as for qread, where the content does not tell
  maximize: no
  minimize: no
  seeds: [1..4]
  moves: ""                 # for each seed; by default it suits the model's size
  cuts: no                  # a tighter and slower bound
  out: ${cwd}/results
stages:
  model:
    steps:
      - qread:
          {args: "${model}", format: "${format}", maximize: "${maximize}", minimize: "${minimize}"}
      - qfix
  search:
    from: model
    sweep: {seed: "${seeds}"}
    steps: [qtabu-goal: {seed: "${seed}", moves: "${moves}", trace: yes}]
  best:
    from: search
    steps: [qmerge, qsdp-bound: {cuts: "${cuts}"}, qcheck]
    output: ${out}/solve.qst.gz
  report:
    from: best
    steps: [qreport: {html: yes}]
    output: ${out}/solve.html
  summary:
    from: best
    steps: [qreport]
