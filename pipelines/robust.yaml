# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Find the choice that holds up when the coefficients are uncertain.
  Scenarios of an orthogonal design are solved exactly, and so is the worst case of each choice that is best in one of them.
params:
  model: ../examples/plan.lp
  format: ""                # as for qread, where the content does not tell
  maximize: no
  minimize: no
  spread: 5%                # or an amount, such as 2.5
  widest: ""                # vary only so many coefficients
  shards: 4
  out: ${cwd}/results
stages:
  design:
    steps:
      - qread:
          {args: "${model}", format: "${format}", maximize: "${maximize}", minimize: "${minimize}"}
      - qdesign: {spread: "${spread}", widest: "${widest}"}
  scenarios:
    from: design
    shards: ${shards}
    steps: [qbnb]
  study:
    from: scenarios
    steps: [qfit-surface, qcheck]
    output: ${out}/robust.qst.gz
  worst:
    from: study
    steps: [qdesign: {worst-case: yes}, qbnb, qfit-surface, qcheck]
    output: ${out}/robust-worst.qst.gz
  report:
    from: [study, worst]
    steps: [qreport: {html: yes}]
    output: ${out}/robust.html
  summary:
    from: [study, worst]
    steps: [qreport: {top: 3}]
