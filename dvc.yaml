vars:
  - capacitylab: PATH="$PATH:.venv/bin" capacitylab

stages:
  # The store is no output. This marker lets DVC notice a new clone or a deleted mlruns/.
  store:
    cmd: ${capacitylab} stage store
    outs:
      - mlruns/store-id: {cache: false, persist: true}

  prepare:
    foreach: ${problems}
    do:
      cmd: ${capacitylab} stage prepare ${item}
      deps:
        - pipelines/${item}.yaml
        - data/sources/${item}
        - src/capacitylab/stages/prepare.py
        - src/capacitylab/problems
        - src/capacitylab/tables
        - src/capacitylab/mechanics
      outs:
        - data/prepared/${item}

  search:
    foreach: ${problems}
    do:
      cmd: ${capacitylab} stage search ${item}
      deps:
        - data/prepared/${item}
        - src/capacitylab/stages/search.py
        - src/capacitylab/search
        - src/capacitylab/problems
        - src/capacitylab/models
        - src/capacitylab/equations
        - src/capacitylab/mechanics
        - src/capacitylab/evaluation/selection.py
        - src/capacitylab/tables/folds.py
        - src/capacitylab/settings.py
      params: [search]
      outs:
        - data/searched/${item}

  evaluate:
    foreach: ${problems}
    do:
      cmd: ${capacitylab} stage evaluate ${item}
      deps:
        - data/prepared/${item}
        - data/searched/${item}
        - src/capacitylab/stages/evaluate.py
        - src/capacitylab/champion
        - src/capacitylab/evaluation
        - src/capacitylab/reliability
        - src/capacitylab/equations
        - src/capacitylab/model.py
      params: [design]
      outs:
        - data/evaluated/${item}
      metrics:
        - metrics/${item}.json: {cache: false}
      plots:
        - data/plots/${item}.csv: {template: scatter, x: test, y: predicted, title: "${item}: held-out predictions"}

  register:
    foreach: ${problems}
    do:
      cmd: ${capacitylab} stage register ${item}
      deps:
        - data/prepared/${item}
        - data/searched/${item}
        - data/evaluated/${item}
        - mlruns/store-id
        - src/capacitylab/stages/register.py
        - src/capacitylab/tracking
        - src/capacitylab/champion
        - src/capacitylab/evaluation
      params: [promotion]
      outs:
        # 'persist' also keeps DVC from replaying this stage from its cache without registering.
        - data/registered/${item}: {cache: false, persist: true}

  report:
    foreach: ${problems}
    do:
      cmd: ${capacitylab} stage report ${item}
      deps:
        - data/prepared/${item}
        - data/evaluated/${item}
        - data/registered/${item}
        - src/capacitylab/stages/report.py
        - src/capacitylab/report
        - src/capacitylab/evaluation
      outs:
        - reports/${item}
