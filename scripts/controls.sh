# shellcheck shell=bash
# The controls that scripts/nightly runs and scripts/update-digests records.
# shellcheck disable=SC2034 # The scripts that source this file use it.
default_controls=(core_test ext_test options_test formats_test layouts_test driverless_test)

# Whether a control runs with --check. An update needs it too, so that it does not record a new fault as correct.
is_checked() { [[ $1 == @(options|formats|layouts|driverless)_test ]]; }
