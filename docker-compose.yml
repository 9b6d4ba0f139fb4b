# A cluster on one machine: docker compose up --build --scale worker=3. See docs/operations.md.

x-settings: &settings
  DOCGATE_DATABASE_URL: postgres://docgate:${POSTGRES_PASSWORD:-docgate}@postgres:5432/docgate
  DOCGATE_AMQP_URL: amqp://docgate:${RABBITMQ_PASSWORD:-docgate}@rabbitmq:5672
  DOCGATE_FILES_URL: /data/files
  DOCGATE_DRAIN_TIMEOUT: 25s
  # Unset, the key is a file on the volume, and so in its backups. See docs/secrets.md.
  DOCGATE_SECRET_KEY: '${DOCGATE_SECRET_KEY:-}'

x-docgate: &docgate
  build: .
  restart: unless-stopped
  # Above DOCGATE_DRAIN_TIMEOUT, with time to hand unfinished jobs back.
  stop_grace_period: 45s
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  volumes: ['data:/data']
  depends_on:
    postgres: { condition: service_healthy }
    rabbitmq: { condition: service_healthy }

x-checks: &checks
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 60s

services:
  gateway:
    <<: *docgate
    command: [serve]
    environment:
      <<: *settings
      DOCGATE_WORKERS: '0'
      DOCGATE_PORT: '8080'
      DOCGATE_ADMIN_KEY: ${DOCGATE_ADMIN_KEY:?put a key from openssl rand -hex 24 into .env}
      DOCGATE_OUTBOUND_ALLOW: ${DOCGATE_OUTBOUND_ALLOW:-}
      DOCGATE_PUBLIC_URL: ${DOCGATE_PUBLIC_URL:-http://127.0.0.1:8080}
    ports: ['127.0.0.1:8080:8080']
    healthcheck:
      <<: *checks
      test: [CMD, curl, --fail, --silent, --noproxy, '*', 'http://127.0.0.1:8080/readyz']

  worker:
    <<: *docgate
    command: [worker]
    environment:
      <<: *settings
      DOCGATE_WORKERS: '2'
      DOCGATE_WORKER_PORT: '8081'
    # Chromium's sandbox makes namespaces and calls chroot, which Docker's seccomp profile allows only to containers
    # with these capabilities. The user is not root and cannot gain privileges, so it never holds them on the host.
    cap_add: [SYS_ADMIN, SYS_CHROOT]
    deploy: { replicas: 2 }
    healthcheck:
      <<: *checks
      test: [CMD, curl, --fail, --silent, --noproxy, '*', 'http://127.0.0.1:8081/readyz']

  rabbitmq:
    image: rabbitmq:4
    # RabbitMQ files its data under the host name.
    hostname: rabbitmq
    restart: unless-stopped
    environment:
      RABBITMQ_DEFAULT_USER: docgate
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:-docgate}
    ports: ['127.0.0.1:5672:5672']
    volumes: ['rabbitmq:/var/lib/rabbitmq']
    healthcheck:
      <<: *checks
      # As root, an early check would create a cookie file that the server cannot read.
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, --quiet, check_port_connectivity]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: docgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-docgate}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      <<: *checks
      # Over TCP, since the server that sets up a new database listens on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, docgate]

volumes:
  data:
  rabbitmq:
  postgres:
