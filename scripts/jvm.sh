# shellcheck shell=bash
# Sourced by the launchers of the checkout and of the archive: starts lowtide's JVM.
# They set three variables: java, jars (a folder) and cache (the file of the JDK's ahead-of-time cache).
# shellcheck disable=SC2154

jvm_options=(
    -XX:-UsePerfData --enable-native-access=ALL-UNNAMED
    # Standard output is for results. A cache that does not fit is passed over in silence.
    -XX:+DisplayVMOutputToStderr -Xlog:disable '-Xlog:all=warning,aot*=off,cds*=off:stderr'
    # Each constructor that is called by reflection runs once, which is not worth generating a class for.
    -Djdk.reflect.useNativeAccessorOnly=true
    # Machine code in the cache would tie it to one model of processor.
    -XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching
)

# Java decodes arguments and file names by the locale, and garbles accents in one that is plain C or not installed.
# So it gets UTF-8, unless a one-byte character set such as Latin-1 is at work. Programs under 'shell' get the user's.
choose_locale() {
    if [[ $'\xe9' != [[:alpha:]] ]]; then
        jvm_options+=("-Dlowtide.users.lc_all=${LC_ALL:-}")
        export LC_ALL=C.UTF-8
    fi 2>/dev/null
}

# The cache needs the jars in one order, which Java's own wildcard does not give.
set_class_path() {
    local IFS=: files=("$jars"/*.jar)
    class_path="${files[*]}"
}

# Call choose_locale first.
make_cache() (
    set_class_path
    scratch=$(mktemp -d "$cache.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    jvm=("$java" "${jvm_options[@]}" -XX:+UseSerialGC -cp "$class_path" "-XX:AOTConfiguration=$scratch/record")
    if "${jvm[@]}" -XX:AOTMode=record dev.lowtide.packaging.StartupTraining "$scratch" >"$scratch/log" 2>&1 </dev/null &&
        "${jvm[@]}" -XX:AOTMode=create "-XX:AOTCache=$scratch/cache" >>"$scratch/log" 2>&1 </dev/null; then
        chmod 644 "$scratch/cache"
        mv -f "$scratch/cache" "$cache"
    else
        cat "$scratch/log" >&2
        return 1
    fi
)

# Java passes over a missing jar in silence. It takes FOLDER/* for all the jars there.
check_plugins() {
    local plugins plugin
    IFS=: read -ra plugins <<<"${LOWTIDE_PLUGINS:-}"
    for plugin in ${plugins[@]+"${plugins[@]}"}; do
        if [[ -n ${plugin%\*} && ! -e ${plugin%\*} ]]; then
            echo "lowtide: LOWTIDE_PLUGINS: $plugin: no such file; correct the name, or take it out" >&2
            exit 2
        fi
    done
}

# Replaces this shell with lowtide. The first argument is the launcher, for jobs that must start lowtide again.
start_lowtide() {
    local launcher=$1 users_options
    shift
    choose_locale
    set_class_path
    check_plugins
    read -ra users_options <<<"${LOWTIDE_JAVA_OPTS:-}"
    # The JVM refuses to start with two collectors, or with both the cache and an option of class-data sharing.
    local chosen="${LOWTIDE_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
    if [[ ! $chosen =~ \+Use(G1|Parallel|Z|Shenandoah|Epsilon)GC ]]; then
        jvm_options+=(-XX:+UseSerialGC)
    fi
    if [[ -s $cache && ! $chosen =~ -Xshare|Shared|AOT ]]; then
        jvm_options+=("-XX:AOTCache=$cache")
    fi
    exec "$java" "${jvm_options[@]}" "-Dlowtide.launcher=$launcher" ${users_options[@]+"${users_options[@]}"} \
        -cp "$class_path${LOWTIDE_PLUGINS:+:$LOWTIDE_PLUGINS}" dev.lowtide.cli.Main "$@"
}
