# Functions for the scripts beside this file.

say() {
  echo "docgate set-up: $*" >&2
}

fail() {
  say "$@"
  exit 1
}

# url_part URL NAME gives one field of a URL, such as hostname or port.
url_part() {
  node -p 'decodeURIComponent(new URL(process.argv[1])[process.argv[2]])' "$1" "$2"
}

# answers HOST PORT
answers() {
  timeout 5 bash -c ': </dev/tcp/"$0"/"$1"' "$1" "$2" 2>/dev/null
}

is_loopback() {
  [[ $1 == 127.0.0.1 || $1 == localhost ]]
}

# Any local user can log in to a test server, so it never runs as root.
as_server_user() {
  if ((EUID == 0)); then setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"; else "$@"; fi
}

# server_directory NAME makes a throwaway directory for a test server. With TEST_SERVER_DIR it gives that one, so that
# a server can be started again on its data.
server_directory() {
  if [[ ${TEST_SERVER_DIR:-} ]]; then
    as_server_user mkdir -p -m 700 "$TEST_SERVER_DIR" && echo "$TEST_SERVER_DIR"
  else
    as_server_user mktemp --directory "/tmp/docgate-$1-XXXXXX"
  fi
}
