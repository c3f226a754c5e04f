# The steps are in docs/guides/deployment.md.
name: eck

x-eck: &eck
  image: eck
  build: {context: .., dockerfile: docker/Dockerfile}
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    database: {condition: service_healthy}
  volumes: ["data:/data"]
  environment:
    ECK_DATABASE: postgresql://eck:${ECK_DATABASE_PASSWORD:?choose one, of letters and digits}@database/eck
    ECK_PUBLIC_URL: ${ECK_PUBLIC_URL:-}
    ECK_TRUSTED_PROXIES: ${ECK_TRUSTED_PROXIES:-}
    ECK_OAI_DOMAIN: ${ECK_OAI_DOMAIN:-}
    ECK_ADMIN_EMAIL: ${ECK_ADMIN_EMAIL:-}
    ECK_WORKERS: "2"

services:
  database:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=400]
    environment:
      POSTGRES_USER: eck
      POSTGRES_PASSWORD: ${ECK_DATABASE_PASSWORD:?choose one, of letters and digits}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, eck]
      interval: 2s
      retries: 30

  gateway:
    <<: *eck
    command: [serve, --only, gateway]
    ports: ["127.0.0.1:8080:8080"]
  worker:
    <<: *eck
    command: [worker]
    deploy: {replicas: 2}
  sets: {<<: *eck, command: [serve, --only, sets]}
  validation: {<<: *eck, command: [serve, --only, validation]}
  transformation: {<<: *eck, command: [serve, --only, transformation]}
  pid: {<<: *eck, command: [serve, --only, pid]}
  resolver: {<<: *eck, command: [serve, --only, resolver]}
  preview: {<<: *eck, command: [serve, --only, preview]}
  statistics: {<<: *eck, command: [serve, --only, statistics]}
  definition: {<<: *eck, command: [serve, --only, definition]}
  collections: {<<: *eck, command: [serve, --only, collections]}
  curation: {<<: *eck, command: [serve, --only, curation]}
  aggregator: {<<: *eck, command: [serve, --only, aggregator]}
  connector: {<<: *eck, command: [serve, --only, connector]}
  console: {<<: *eck, command: [serve, --only, console]}

volumes:
  data:
  database:
