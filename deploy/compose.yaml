# One site on one machine, for nginx on the host. docs/reference/deployment.md says what goes into .env.
name: ackcentre

x-command: &command
  image: ackcentre
  pull_policy: never
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]
  volumes: ["state:/var/lib/ackcentre", "keys:/etc/ackcentre/keys:ro"]
  env_file: [.env]
  environment:
    DATABASE_URL: "postgresql://ackcentre:${POSTGRES_PASSWORD:?set it in .env}@postgres/ackcentre"
    REDIS_URL: "redis://:${REDIS_PASSWORD:?set it in .env}@redis/0"
    AC_SECRET_KEY: "${AC_SECRET_KEY:?set it in .env}"
    AC_SEAL_KEY_FILE: /etc/ackcentre/keys/seal_key.pem
    AC_SEAL_PUBLIC_KEYS_FILE: /etc/ackcentre/keys/seal_public_keys.pem
    AC_LAST_SEAL_FILE: /var/lib/ackcentre/last_seal.json
    AC_BEHIND_PROXY: "1"
    AC_TRUSTED_PROXIES: 172.30.16.1  # nginx on the host arrives from the network's gateway
    AC_HTTP_ADDRESS: 0.0.0.0:8000
    AC_SIP_ADDRESS: 0.0.0.0:5060
    AC_CBSP_ADDRESS: 0.0.0.0:48049

x-role: &role
  <<: *command
  hostname: "${NODE_NAME:-ackcentre}"
  restart: unless-stopped
  depends_on:
    prepare: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_USER: ackcentre
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set it in .env}"
    volumes: ["database:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ackcentre]
      interval: 2s
      retries: 60

  redis:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]

  keys:
    image: ackcentre
    pull_policy: never
    network_mode: none
    command: [generate_keys, /etc/ackcentre/keys]
    volumes: ["keys:/etc/ackcentre/keys"]

  prepare:
    <<: *command
    command: [prepare_database]
    depends_on:
      keys: {condition: service_completed_successfully}
      postgres: {condition: service_healthy}

  web:
    <<: *role
    command: [serve_web]
    ports: ["127.0.0.1:8000:8000"]

  sip:
    <<: *role
    command: [serve_sip]
    ports:
      - "${RAILWAY_ADDRESS:-127.0.0.1}:5060:5060/udp"
      - "${RAILWAY_ADDRESS:-127.0.0.1}:5060:5060/tcp"

  interpreter:
    <<: *role
    command: [interpret]

  worker:
    <<: *role
    command: [serve_tasks]

  cbsp:
    <<: *role
    command: [serve_cbsp]
    ports: ["${RAILWAY_ADDRESS:-127.0.0.1}:48049:48049"]

  gsup:
    <<: *role
    command: [serve_gsup]
    profiles: [gsup]

  # Also put AC_HEP_ADDRESS=0.0.0.0:9060 and AC_HEP_PEERS into .env.
  hep:
    <<: *role
    command: [serve_hep]
    profiles: [hep]
    ports:
      - "${RAILWAY_ADDRESS:-127.0.0.1}:9060:9060/udp"
      - "${RAILWAY_ADDRESS:-127.0.0.1}:9060:9060/tcp"

networks:
  default:
    ipam:
      config: [{subnet: 172.30.16.0/24, gateway: 172.30.16.1}]

volumes:
  database:
  keys:
  state:
