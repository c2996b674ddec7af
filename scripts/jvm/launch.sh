# shellcheck shell=sh
# How the launchers start the JVM. They source this file, which a release has in lib/jvm/.

# archive_of JAVA JAR
# Prints the path of the jar's class archive. An archive fits only one JVM and one jar, so its name is made from both.
archive_of() {
  # shellcheck disable=SC2012 # the files' sizes and times are wanted, and stat differs among systems
  set -- "$2" "$(LC_ALL=C TZ=UTC0 ls -lLn "$(command -v "$1")" "$2" | awk '{ print $5, $6, $7, $8 }' | cksum)"
  printf '%s\n' "${1%.jar}-${2%% *}.jsa"
}

# archive_if_room JAVA JAR TOOLS
# Making an archive takes a second JVM, which must not push the gateway over a small container's memory limit. The
# default heap is a quarter of the memory, so this asks for about 2 GB.
archive_if_room() {
  unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
  if "$1" -XX:+PrintFlagsFinal -version | awk '$2 == "MaxHeapSize" && $4 >= 5e8 { room = 1 } END { exit !room }'; then
    nice -n 19 "$3/class-archive" "$1" "$2"
  fi
}

# launch JAVA JAR HOME TOOLS ARGUMENT...
# Replaces this shell with Inlay. TOOLS is the folder that has this file.
launch() {
  jvm_java=$1 jvm_jar=$2 jvm_home=$3 jvm_tools=$4
  shift 4
  jvm_command=${1:-}
  set -- "-Dinlay.home=$jvm_home" -jar "$jvm_jar" "$@"

  # JAVA_OPTS is a list of words, and a * in one is no pattern for files.
  set -f
  # shellcheck disable=SC2086
  set -- ${JAVA_OPTS:-} "$@"

  case "${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" in
    # The operator has chosen how classes are shared.
    *-Xshare:* | *SharedArchiveFile* | *ArchiveClassesAtExit* | *SharedSpaces* | *-XX:AOT*) ;;
    *)
      jvm_archive=$(archive_of "$jvm_java" "$jvm_jar")
      if [ -r "$jvm_archive" ] && [ -z "$(find "$jvm_jar" -newer "$jvm_archive")" ]; then
        # The JVM does without an archive that does not fit, but would say so on standard output.
        set -- "-XX:SharedArchiveFile=$jvm_archive" '-Xlog:cds*=off' "$@"
      elif [ -w "${jvm_jar%/*}" ] && { [ "$jvm_command" = run ] || [ "$jvm_command" = demo ]; }; then
        # This start does not wait for it, and the next one gains.
        (archive_if_room "$jvm_java" "$jvm_jar" "$jvm_tools" &) </dev/null >/dev/null 2>&1
      fi
      ;;
  esac

  # The JVM reads a flags file before all other options, so any of those overrides it.
  exec "$jvm_java" "-XX:Flags=$jvm_tools/flags" "$@"
}
