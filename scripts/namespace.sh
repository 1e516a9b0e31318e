# shellcheck shell=bash
# For the scripts that measure real packets. Each works in a network namespace of its own, so nothing leaves it.

lowtide=${LOWTIDE:-$PWD/lowtide}

# A receiver that waits for a core acknowledges late and in bursts, which changes TCP. So the server goes first, if allowed.
urgently=
! chrt --rr 1 true 2>/dev/null || urgently='chrt --rr 1'

need_programs() {
    local program
    for program; do
        command -v "$program" >/dev/null || { echo "This needs the program $program." >&2; exit 1; }
    done
}

# in_namespace COMMAND...: runs a command or an exported function in a new namespace, beside an iperf3 server.
in_namespace() {
    local flags=-n
    ((EUID == 0)) || flags=-Urn
    # shellcheck disable=SC2016
    lowtide=$lowtide urgently=$urgently unshare "$flags" bash -euo pipefail -c '
        ip link set lo up
        # iperf3 changes the congestion control after connecting, and a socket that began with BBR stays paced.
        echo reno >/proc/sys/net/ipv4/tcp_congestion_control
        $urgently iperf3 --server >/dev/null 2>&1 &
        server=$!
        trap "kill $server" EXIT
        "$@"' namespace "$@"
}
