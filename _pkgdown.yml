destination: build/site
template:
  bootstrap: 5

reference:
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
