x-confined: &confined
  read_only: true
  tmpfs: ["/tmp:size=512m,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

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
    environment:  # A bare name stays unset unless you set it. ${RADIOREL_API_KEYS:-} would be empty, and stop the start.
      - RADIOREL_API_KEYS
      - RADIOREL_CORS_ORIGINS
      - RADIOREL_DASK_SCHEDULER
      - RADIOREL_SPOOL_BYTES=268435456  # half of /tmp
    volumes: ["data:/data:ro"]
    stop_grace_period: 310s  # Longer than the deadline of a request.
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
    volumes: ["data:/data:ro"]
    depends_on: [scheduler]

  # docker compose run --rm -v "$PWD:/in:ro" data add /in/FILE
  data:
    <<: *confined
    build: .
    profiles: [tools]
    entrypoint: [radiorel, data]
    command: [list]
    volumes: ["data:/data"]

networks:
  cluster: {internal: true}

volumes:
  data:
