# shellcheck shell=bash
# Set-up that the scripts share. Sourcing it moves to the repository's root.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1

# Prints the system's name and version, as in "debian 12".
system_name() (
    # shellcheck source=/dev/null
    [[ -r /etc/os-release ]] && source /etc/os-release
    echo "${ID-unknown} ${VERSION_ID-}"
)

is_installed() {
    dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# missing_packages GROUP...: prints the packages of those groups of packages.txt that this machine lacks.
missing_packages() {
    local family=debian group='' only_on='' line package command
    [[ $(system_name) == ubuntu* ]] && family=ubuntu
    while read -r line; do
        case $line in
        '' | '#'*) continue ;;
        '['*) read -r group only_on <<<"${line//[][]/}" && continue ;;
        esac
        [[ " $* " == *" $group "* && ${only_on:-$family} == "$family" ]] || continue
        read -r package command <<<"$line"
        [[ -n $command ]] && command -v "$command" >/dev/null && continue
        is_installed "$package" || echo "$package"
    done <scripts/packages.txt
}

install_packages() {
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    case $(system_name) in
    'debian 12' | 'debian 13' | 'ubuntu 24.04') ;;
    *)
        echo "Packages are installed only on Debian 12, Debian 13 and Ubuntu 24.04." >&2
        echo "Inkrail needs these, or your system's equivalents: ${missing[*]}" >&2
        return 0
        ;;
    esac
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installing nginx would also start a web server on this machine, so for the tests its package is only unpacked.
# Where that cannot be done, the test of examples/nginx.conf reports a skip.
unpack_nginx() {
    [[ -x /usr/sbin/nginx || -x build-nginx/usr/sbin/nginx ]] && return 0
    mkdir -p build-nginx
    (cd build-nginx && apt-get download -qq nginx 2>/dev/null && dpkg-deb -x nginx_*.deb .) ||
        echo "nginx could not be downloaded, so its test will be skipped." >&2
}

install_node_modules() {
    cmp -s package-lock.json node_modules/.installed-lock && return 0
    npm ci --loglevel=error
    cp package-lock.json node_modules/.installed-lock
}

# set_up GROUP...: installs those groups of packages.txt, and the npm packages.
set_up() {
    install_packages "$@"
    if [[ " $* " == *" test "* ]]; then unpack_nginx; fi
    install_node_modules
}

# build_preset PRESET FOLDER [TARGET...]
build_preset() {
    cmake --preset "$1" --log-level=WARNING >/dev/null
    cmake --build "$2" ${3:+--target "${@:3}"}
}
