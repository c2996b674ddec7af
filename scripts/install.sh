# Functions that install a program if it is missing. Sourced, with $root set to the checkout.
# Debian's packages go to the system, with their services off; conda-forge's go to .tools in the checkout.
# While $check_only is set they change nothing, and fail if they could not install what is missing.
# shellcheck shell=bash

export PATH="${root:?}/.tools/bin:$PATH:/usr/sbin"

# Debian's packages ask this program before they start a service. The exit code 101 forbids it.
service_policy=/usr/sbin/policy-rc.d

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Prints why this machine cannot install Debian's packages, if it cannot.
apt_obstacle() {
  local verdict=0
  if ! command -v apt-get >/dev/null; then
    echo "there is no apt-get"
  elif [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
    echo "apt-get needs root or sudo"
  elif [ -e "$service_policy" ]; then
    "$service_policy" --quiet "$1" start >/dev/null 2>&1 || verdict=$?
    [ "$verdict" = 101 ] || echo "$service_policy would let it start services"
  fi
}

enabled_services() {
  if [ -d /run/systemd/system ]; then
    systemctl list-unit-files --type=service --state=enabled --no-legend | cut -d ' ' -f 1 | sort
  fi
}

# Installs packages so that their services start neither now nor at the next boot. It runs in a subshell, so that its
# trap does not replace the caller's.
apt_install() (
  before=$(enabled_services)
  if [ ! -e "$service_policy" ]; then
    trap 'as_root rm -f "$service_policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$service_policy" || exit
  fi
  status=0
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" || status=$?
  for service in $(comm -13 <(echo "$before") <(enabled_services)); do
    as_root systemctl disable "$service" || status=$?
  done
  exit "$status"
)

# debian PROGRAM PACKAGE...
debian() {
  local program=$1 obstacle
  shift
  command -v "$program" >/dev/null && return
  obstacle=$(apt_obstacle "$1")
  if [ -n "$obstacle" ]; then
    echo "$program is missing, and $obstacle; install it (on Debian: $*), and run this again" >&2
    return 1
  fi
  [ -z "${check_only:-}" ] || return 0
  [ -n "${lists_are_fresh:-}" ] || as_root apt-get update -qq
  lists_are_fresh=yes
  apt_install "$@" >&2
}

# conda_forge PROGRAM PACKAGE
conda_forge() {
  local verb=create
  command -v "$1" >/dev/null && return
  if ! command -v micromamba >/dev/null; then
    echo "$1 is missing; install it, or micromamba to have it fetched from conda-forge, and run this again" >&2
    return 1
  fi
  [ -z "${check_only:-}" ] || return 0
  [ ! -d "$root/.tools/conda-meta" ] || verb=install
  micromamba "$verb" -y -q -p "$root/.tools" -c conda-forge "$2" >&2
}

# npm_packages FOLDER
npm_packages() {
  debian npm nodejs npm
  [ -z "${check_only:-}" ] || return 0
  if [ ! "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ]; then
    (cd "$1" && npm ci --no-audit --no-fund --loglevel=error >&2)
  fi
}
