destination: build/site
template:
  bootstrap: 5

articles:
  - title: Using the package
    navbar: ~
    contents: [metastable, methods, models, temporal, scaling]
  - title: How it works
    navbar: How it works
    contents: [algorithms, performance]
  - title: Four papers, redone
    navbar: Four papers, redone
    contents: [goltsev, ferreira, silva, costa, published]

reference:
  - title: Overview
    contents:
      - metastable-package
      - supported
  - title: Networks
    contents:
      - has_concept("ways to get a network")
      - has_concept("network generators")
      - has_concept("derived networks")
      - has_concept("descriptions of a network")
  - title: Models
    contents:
      - has_concept("models")
  - title: Simulation
    contents:
      - has_concept("simulators")
  - title: Exact solutions
    contents:
      - has_concept("exact solutions")
  - title: Theory
    contents:
      - has_concept("spectral theory")
      - has_concept("mean-field theory")
  - title: Localization
    contents:
      - has_concept("localization measures")
      - has_concept("hub localization")
  - title: Finite-size scaling
    contents:
      - has_concept("finite-size scaling")
