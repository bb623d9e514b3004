name: Nightly

on:
  schedule:
    - cron: '23 2 * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: nightly

jobs:
  print:
    runs-on: ubuntu-24.04
    timeout-minutes: 350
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
      - name: Print core and ext on a fresh stack
        # Less than the job's, to leave time for the uploads.
        timeout-minutes: 330
        run: scripts/nightly
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: out/nightly/*.*
          if-no-files-found: error
      - name: Keep the dump of the failures
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: failures
          path: out/nightly/*-failures
          if-no-files-found: ignore
          compression-level: 0
          retention-days: 14
