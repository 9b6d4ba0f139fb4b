#!/usr/bin/env bash
# Prints the URL of a PostgreSQL for the tests. Where none lets them in, it starts a throwaway one on loopback, which
# keeps running for later test runs.
set -euo pipefail
source "$(dirname "$0")/shared.sh"

SYSTEM_URL=postgres://postgres@127.0.0.1:5432/postgres
# Debian's own instance holds the usual port and wants a password that nobody has set. We leave it as it is.
PRIVATE_URL=postgres://postgres@127.0.0.1:15432/postgres

bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort --version-sort | tail -n 1)
PATH=$bin:$PATH
command -v psql >/dev/null || fail 'The tests need PostgreSQL. Install the package postgresql.'

use_if_open() {
  PGCONNECT_TIMEOUT=5 psql --no-psqlrc --no-password --command= "$1" &>/dev/null || return 0
  echo "$1"
  exit
}

[[ ${TEST_DATABASE_URL:-} ]] || use_if_open "$SYSTEM_URL"
url=${TEST_DATABASE_URL:-$PRIVATE_URL}
use_if_open "$url"

host=$(url_part "$url" hostname)
port=$(url_part "$url" port)
port=${port:-5432}
if ! is_loopback "$host" || answers "$host" "$port"; then
  fail "Cannot log in to PostgreSQL at $host:$port. Check TEST_DATABASE_URL."
fi

user=$(url_part "$url" username)
user=${user:-$(id --user --name)}
database=$(url_part "$url" pathname)
database=${database#/}
dir=$(server_directory postgres)
cd "$dir"

say "Starting PostgreSQL on 127.0.0.1:$port, in $dir"
[[ -d data ]] ||
  as_server_user initdb --pgdata=data --username="$user" --auth=trust --encoding=UTF8 --locale=C --no-sync >/dev/null
as_server_user pg_ctl start --pgdata=data --log=output --silent --options="-h 127.0.0.1 -p $port -k $dir" </dev/null >/dev/null ||
  fail "PostgreSQL did not start. See $dir/output."
[[ $database == postgres ]] || createdb --host=127.0.0.1 --port="$port" --username="$user" -- "${database:-$user}"
say "To stop it: kill $(head -n 1 data/postmaster.pid)"
echo "$url"
