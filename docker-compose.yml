x-confined: &confined
  read_only: true
  tmpfs: ["/tmp:size=512m,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# A name without a value is passed on if you set it, and otherwise stays unset.
x-limits: &limits
  RADIOREL_MAX_BODY_BYTES:
  RADIOREL_MAX_NESTING:
  RADIOREL_MAX_ITEMS:
  RADIOREL_MAX_LOG_EVENTS:
  RADIOREL_MAX_SAMPLES:
  RADIOREL_MAX_PROFILE_POINTS:
  RADIOREL_MAX_PATH_POINTS:
  RADIOREL_MAX_HF_PREDICTIONS:
  RADIOREL_MAX_LINKS:
  RADIOREL_MAX_PAIRS:
  RADIOREL_MAX_TERRAIN_PAIRS:
  RADIOREL_MAX_SCHEDULE_PAIRS:
  RADIOREL_MAX_LISTED_CASES:
  RADIOREL_MAX_AREA_CELLS:
  RADIOREL_MAX_SIMULATED_PATHS:

x-dask: &dask
  <<: *confined
  build:
    context: .
    args: {EXTRAS: "[dask]"}
  profiles: [cluster]
  init: true
  networks: [cluster]
  healthcheck: {disable: true}  # The image's check is that of the service.
  restart: unless-stopped

services:
  radiorel:
    <<: *confined
    build:
      context: .
      args: {EXTRAS: "${RADIOREL_DASK_SCHEDULER:+[dask]}"}
    init: true
    networks: [default, cluster]
    deploy:
      replicas: 2
      resources:
        limits: {memory: 4g}
    environment:  # The image sets RADIOREL_DATA_DIR and RADIOREL_STATE_DIR to the volumes.
      <<: *limits
      RADIOREL_API_KEYS:  # ${RADIOREL_API_KEYS:-} would be empty, and stop the start.
      RADIOREL_API_KEY_NAMES:
      RADIOREL_API_KEYS_FILE:  # A path in the container: mount the file's folder there.
      RADIOREL_CORS_ORIGINS:
      RADIOREL_LOG_REQUESTS:
      RADIOREL_HEAVY_WORKERS:
      RADIOREL_MAX_QUEUE:
      RADIOREL_DEADLINE_S:
      RADIOREL_DRAIN_S:
      RADIOREL_DASK_SCHEDULER:
      RADIOREL_JOB_RETENTION_S:
      RADIOREL_JOB_MAX_COUNT:
      RADIOREL_JOB_MAX_BYTES:
      RADIOREL_JOB_KEY_SHARE:
      RADIOREL_JOB_LEASE_S:
      RADIOREL_SPOOL_BYTES: ${RADIOREL_SPOOL_BYTES:-268435456}  # half of /tmp
      RADIOREL_DATABASE_URL: ${RADIOREL_DATABASE_URL:-postgresql://radiorel@/radiorel?host=/database}
    volumes: ["data:/data:ro", "state:/state", "database-socket:/database"]
    depends_on:
      database: {condition: service_healthy}
    stop_grace_period: 310s  # Longer than the deadline of a request.
    restart: unless-stopped

  # It has no network, and so needs no password: only containers that mount its socket can reach it.
  database:
    <<: *confined
    image: postgres:17
    user: postgres
    network_mode: none
    environment: {POSTGRES_USER: radiorel, POSTGRES_HOST_AUTH_METHOD: trust}
    volumes: ["database:/var/lib/postgresql/data", "database-socket:/var/run/postgresql"]
    healthcheck:  # On loopback, since the server that sets up a new database listens on the socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, radiorel]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  proxy:
    <<: *confined
    image: nginxinc/nginx-unprivileged:stable-alpine
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      radiorel: {condition: service_healthy}
    stop_grace_period: 310s
    restart: unless-stopped

  # RADIOREL_DASK_SCHEDULER=tcp://scheduler:8786 docker compose --profile cluster up --build -d
  # Whoever reaches the scheduler can run any code on the cluster and in the service. Never publish its port.
  scheduler:
    <<: *dask
    command: [dask, scheduler, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:0"]

  worker:
    <<: *dask
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    deploy:
      replicas: 2
      resources:
        limits: {memory: 2g}
    environment: *limits
    volumes: ["data:/data:ro"]
    depends_on: [scheduler]

  # docker compose run --rm -v "$PWD:/in:ro" data add /in/FILE
  data:
    <<: *confined
    build: .
    profiles: [tools]
    entrypoint: [radiorel, data]
    command: [list]
    environment: *limits
    volumes: ["data:/data"]

networks:
  cluster: {internal: true}

volumes:
  data:
  state:
  database:
  database-socket:
