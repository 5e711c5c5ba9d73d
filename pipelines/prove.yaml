# yaml-language-server: $schema=../formats/pipeline.schema.json
description: |
  Prove the optimum, in shares that can run on many machines.
  The result is optimal only if every share has finished, and qcheck verifies the joined proof.
  After a kill or a Slurm time limit, run it again: each share goes on from its checkpoint.
params:
  model: ../examples/portfolio.lp
  format: ""                # as for qread, where the content does not tell
  maximize: no
  minimize: no
  shares: 4
  proof: yes                # no is quicker on large sparse models, and leaves the tree unchecked
  gap: ""                   # stop within this share of the best value; 0.01 is 1%
  nodes: ""                 # the most for each share
  checkpoint-every: 60      # seconds; the most work that a killed share loses
  time: ""                  # Slurm's time limit for each share
  out: ${cwd}/results
stages:
  model:
    steps:
      - qread:
          {args: "${model}", format: "${format}", maximize: "${maximize}", minimize: "${minimize}"}
      - qfix
      - qtabu-goal
  split:
    from: model
    steps:
      - qbnb:
          proof: ${proof}
          split: ${shares}
          gap: ${gap}
          checkpoint: yes
          checkpoint-every: ${checkpoint-every}
  shares:
    from: split
    shards: ${shares}
    resources: {time: "${time}"}
    steps:
      - qbnb:
          proof: ${proof}
          gap: ${gap}
          nodes: ${nodes}
          checkpoint: yes
          checkpoint-every: ${checkpoint-every}
  proof:
    from: shares
    steps: [qmerge, qcheck: {strict: "${proof}"}]
    output: ${out}/prove.qst.gz
  report:
    from: proof
    steps: [qreport: {html: yes}]
    output: ${out}/prove.html
  summary:
    from: proof
    steps: [qreport]
