# yaml-language-server: $schema=../formats/pipeline.schema.json
description: A filter with a step in awk. Which variables do the best solutions agree on?
params: {model: portfolio.lp, count: 100}
steps:
  - qread: ${model}
  - qtabu-goal: {count: "${count}"}
  - run: [awk, -f, consensus.awk]
  - qwrite: {table: consensus}
