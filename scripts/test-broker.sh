#!/usr/bin/env bash
# Starts a throwaway RabbitMQ on loopback unless one answers at TEST_AMQP_URL. It keeps running for later test runs.
set -euo pipefail
source "$(dirname "$0")/shared.sh"

# Debian's wrapper on the path insists on the system's own user and directories.
SERVER=/usr/lib/rabbitmq/bin/rabbitmq-server
# Erlang's port mapper, one above the usual port, so that a system broker started later does not come to depend on ours.
EPMD_PORT=${TEST_EPMD_PORT:-4370}
START_SECONDS=120

url=${TEST_AMQP_URL:-amqp://guest:guest@127.0.0.1:5672}
host=$(url_part "$url" hostname)
port=$(url_part "$url" port)
port=${port:-5672}

answers "$host" "$port" && exit
is_loopback "$host" || fail "No broker answers at $host:$port. Start it, or unset TEST_AMQP_URL."
[[ -x $SERVER ]] || fail 'The tests need RabbitMQ. Install rabbitmq-server, or set TEST_AMQP_URL.'

user=$(url_part "$url" username)
password=$(url_part "$url" password)
dir=$(server_directory rabbitmq)
cd "$dir"
cat >rabbitmq.conf <<EOF
listeners.tcp.1 = 127.0.0.1:$port
distribution.listener.interface = 127.0.0.1
default_user = ${user:-guest}
default_pass = ${password:-guest}
EOF
chmod a+r rabbitmq.conf

say "Starting RabbitMQ on 127.0.0.1:$port, in $dir"
as_server_user env HOME="$dir" \
  ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=$EPMD_PORT \
  RABBITMQ_NODENAME="docgate-test-$port@localhost" \
  RABBITMQ_DIST_PORT=$((20000 + port % 10000)) \
  RABBITMQ_CONF_ENV_FILE="$dir/rabbitmq-env.conf" \
  RABBITMQ_CONFIG_FILE="$dir/rabbitmq.conf" \
  RABBITMQ_ADVANCED_CONFIG_FILE="$dir/advanced.config" \
  RABBITMQ_ENABLED_PLUGINS_FILE="$dir/enabled_plugins" \
  RABBITMQ_MNESIA_BASE="$dir/data" RABBITMQ_LOG_BASE="$dir/log" RABBITMQ_PID_FILE="$dir/pid" \
  setsid "$SERVER" </dev/null >output 2>&1 &
server=$!

until answers 127.0.0.1 "$port"; do
  kill -0 "$server" 2>/dev/null && ((SECONDS < START_SECONDS)) || fail "RabbitMQ did not start. See $dir/output."
  sleep 0.2
done
say "To stop it: kill $(<pid)"
