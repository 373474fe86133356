name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: debian:12
      options: --privileged # the tests start a SLURM in namespaces of their own
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
