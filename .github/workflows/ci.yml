name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      # Each version of clang-format and clang-tidy has its own opinions. Debian 12's are the ones we follow.
      image: debian:12
      # --init collects the processes that tests leave behind. Chromium needs more than Docker's 64 MB of /dev/shm.
      options: --init --shm-size=1g
    steps:
      # Without git the checkout is a plain archive, and scripts/lint could not list its files.
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
