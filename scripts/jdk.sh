# shellcheck shell=bash
# Sourced by the launcher and the scripts: finds the tools that lowtide needs.

# Sets jdk and jdk_version if the folder holds a JDK of version 25 or later.
try_jdk() {
    local line
    [[ -x $1/bin/javac && -r $1/release ]] || return 1
    while IFS= read -r line; do
        if [[ $line =~ ^JAVA_VERSION=\"(([0-9]+)[^\"]*) ]] && ((BASH_REMATCH[2] >= 25)); then
            # shellcheck disable=SC2034
            jdk=$1 jdk_version=${BASH_REMATCH[1]}
            return
        fi
    done <"$1/release"
    return 1
}

# Sets jdk and jdk_version, or exits with the remedy.
# LOWTIDE_JDK_DIRS, a colon-separated list, replaces the folders that are searched.
locate_jdk() {
    local candidate folder folders
    try_jdk "${JAVA_HOME:-}" && return
    IFS=: read -ra folders <<<"${LOWTIDE_JDK_DIRS:-/usr/lib/jvm:/usr/java:/opt:/opt/java:${HOME:-}/.sdkman/candidates/java:${HOME:-}/.jdks:/Library/Java/JavaVirtualMachines}"
    for folder in "${folders[@]}"; do
        for candidate in "$folder"/* "$folder"/*/Contents/Home; do
            try_jdk "$candidate" && return
        done
    done
    if candidate=$(command -v javac); then
        candidate=$(readlink -f "$candidate")
        try_jdk "${candidate%/bin/javac}" && return
    fi
    echo "lowtide needs JDK 25 or later and found none. Install one (the package openjdk-25-jdk, or Eclipse" \
        "Temurin 25), and set JAVA_HOME to it if it is not under /usr/lib/jvm." >&2
    exit 1
}

# The same, for a script that runs Maven: exports JAVA_HOME.
find_jdk() {
    locate_jdk
    export JAVA_HOME=$jdk
}

need_maven() {
    command -v mvn >/dev/null && return
    echo "lowtide is built with Maven 3.8 or later, and mvn is not on the PATH. Install the package maven." >&2
    exit 1
}
