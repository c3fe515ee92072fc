# shellcheck shell=bash
# Functions that install what is missing, for other scripts to source.

# need_packages COMMAND:PACKAGE...: installs the Debian package of each command that is missing.
need_packages() {
    local pair missing=()
    for pair in "$@"; do
        command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
    done
    [ ${#missing[@]} -eq 0 ] || install_packages "${missing[@]}"
}

install_packages() {
    local root=(env DEBIAN_FRONTEND=noninteractive)
    if ! command -v apt-get >/dev/null; then
        echo "Please install what Debian calls: $*" >&2
        return 1
    fi
    [ "$(id -u)" -eq 0 ] || root=(sudo "${root[@]}")
    "${root[@]}" apt-get update -qq >&2
    "${root[@]}" apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need_python NAME REQUIREMENT...: prints the bin folder of a cached environment that has them.
need_python() (
    set -e
    venv="${XDG_CACHE_HOME:-$HOME/.cache}/rwfst/$1"
    shift
    if [ "$(cat "$venv/ready" 2>/dev/null)" != "$*" ] || [ ! -x "$venv/bin/python" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
        python3 -m venv --clear "$venv" >&2
        "$venv/bin/pip" install -q "$@" >&2
        echo "$*" >"$venv/ready"
    fi
    echo "$venv/bin"
)

# The plug-ins with which OpenFst's tools write its rarer types of file.
need_openfst_plugins() {
    compgen -G '/usr/lib/*/fst/*/ngram-fst.so' >/dev/null || install_packages libfst22-plugins-base
}
