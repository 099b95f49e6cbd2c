x-confined: &confined
  read_only: true
  tmpfs: ["/tmp:size=512m,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  radiorel:
    <<: *confined
    build: .
    init: true
    deploy:
      replicas: 2
      resources:
        limits: {memory: 4g}
    environment:
      - RADIOREL_API_KEYS
      - RADIOREL_CORS_ORIGINS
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

  # docker compose run --rm -v "$PWD:/in:ro" data add /in/FILE
  data:
    <<: *confined
    build: .
    profiles: [tools]
    entrypoint: [radiorel, data]
    command: [list]
    volumes: ["data:/data"]

volumes:
  data:
