name: Nightly

on:
  schedule:
    - cron: '23 2 * * 1-6'
    # Sunday's run prints every case, so that a driver that only sometimes fails still shows.
    - cron: '23 2 * * 0'
  workflow_dispatch:
    inputs:
      no-cache:
        description: Print every case
        type: boolean

permissions:
  contents: read

concurrency:
  group: nightly

jobs:
  print:
    runs-on: ubuntu-24.04
    timeout-minutes: 350
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      # Ubuntu keeps ordinary users from the user namespaces that bwrap and mmdebstrap need.
      - name: Allow user namespaces
        run: |
          if [ -e /proc/sys/kernel/apparmor_restrict_unprivileged_userns ]; then
            sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          fi
          if ! grep -q "^$USER:" /etc/subuid; then
            sudo usermod --add-subuids 1000000-1065535 --add-subgids 1000000-1065535 "$USER"
          fi
      - name: Fetch this shard's latest results
        id: results
        uses: actions/cache/restore@v4
        with:
          path: ~/.cache/ppdproof/results
          # An entry cannot be replaced, so each night writes its own.
          key: results-${{ matrix.shard }}-of-${{ strategy.job-total }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: results-${{ matrix.shard }}-of-${{ strategy.job-total }}-
      - name: Print a shard of each control on a fresh stack
        # Less than the job's, to leave time for the uploads.
        timeout-minutes: 330
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
          NO_CACHE: ${{ (github.event.schedule == '23 2 * * 0' || inputs.no-cache) && 'yes' || '' }}
        run: scripts/nightly --shard "$SHARD" ${NO_CACHE:+--no-cache}
      - name: Keep the results for the next night
        if: always() && steps.results.outcome == 'success'
        uses: actions/cache/save@v4
        with:
          path: ~/.cache/ppdproof/results
          key: ${{ steps.results.outputs.cache-primary-key }}
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          overwrite: true
          path: out/nightly/*.*
          if-no-files-found: error
      - name: Keep the dump of the failures
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: failures-${{ matrix.shard }}
          overwrite: true
          path: out/nightly/*-failures
          if-no-files-found: ignore
          compression-level: 0
          retention-days: 14

  merge:
    needs: print
    # Also after a shard that failed or was lost: the merge then reports it.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: out/shards
      - name: Merge the shards
        run: scripts/nightly --merge out/shards
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          overwrite: true
          path: out/nightly/*.*
          if-no-files-found: error
