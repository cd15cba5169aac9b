# The gateway:        docker compose -f docker/compose.yaml up -d
# With a serial port: SERIAL_DEVICE=/dev/ttyACM0 docker compose -f docker/compose.yaml up -d
# A simulated store:  docker compose -f docker/compose.yaml --profile demo up demo
# A chain of two:     docker compose -f docker/compose.yaml --profile chain up -d store-101 store-102
name: inkrail

x-inkrail: &inkrail
  image: inkrail
  # The service `image` builds it. No registry has it.
  pull_policy: never
  depends_on: &after-build
    image: { condition: service_completed_successfully }
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-in-chain: &in-chain
  <<: *inkrail
  profiles: [chain]
  depends_on:
    <<: *after-build
    nats: { condition: service_started }

services:
  # Compose runs one build for each service that has `build`, so only this one has, and the others wait for it.
  # Its container prints the version and ends.
  image:
    image: inkrail
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE_IMAGE: ${BASE_IMAGE:-debian:12-slim}
    command: [--version]
    restart: "no"
    network_mode: none
    healthcheck: { disable: true }

  gateway:
    <<: *inkrail
    ports:
      # PUBLISH_ON=0.0.0.0 opens both to the shop's network.
      - ${PUBLISH_ON:-127.0.0.1}:8080:8080
      - ${PUBLISH_ON:-127.0.0.1}:7447:7447
    volumes:
      - data:/var/lib/inkrail
    devices:
      - ${SERIAL_DEVICE:-/dev/null}:/dev/ttyInkrail
    environment:
      INKRAIL_SERIAL: ${SERIAL_DEVICE:+/dev/ttyInkrail}

  demo:
    <<: *inkrail
    profiles: [demo]
    init: true
    entrypoint: [/usr/share/inkrail/examples/demo, "8090", "8091"]
    environment:
      INKRAIL_DEMO_HOST: 0.0.0.0
      INKRAIL_LISTEN: 0.0.0.0:8090
    ports:
      - 127.0.0.1:8090:8090
      - 127.0.0.1:8091:8091

  # The chain's passwords are for trying it out: NATS is published to no host address.
  nats:
    image: nats:2.9-alpine
    profiles: [chain]
    restart: unless-stopped
    command: [--config, /etc/nats/inkrail.conf, --store_dir, /data]
    volumes:
      - ./nats.conf:/etc/nats/inkrail.conf:ro
      - nats:/data
    environment:
      NATS_OFFICE_PASSWORD: ${NATS_OFFICE_PASSWORD:-try-office}
      NATS_101_PASSWORD: ${NATS_101_PASSWORD:-try-101}
      NATS_102_PASSWORD: ${NATS_102_PASSWORD:-try-102}

  # One command of the head office at a time: `run --rm office COMMAND`.
  office:
    <<: *in-chain
    restart: "no"
    entrypoint: [inkrail, chain]
    command: [status]
    healthcheck: { disable: true }
    volumes: ["office:/var/lib/inkrail"]
    environment:
      INKRAIL_CACHE: /var/lib/inkrail/cache
      INKRAIL_NATS: nats://office:${NATS_OFFICE_PASSWORD:-try-office}@nats:4222

  store-101:
    <<: *in-chain
    ports: ["127.0.0.1:8101:8080"]
    volumes: ["store-101:/var/lib/inkrail"]
    environment:
      INKRAIL_STORE: "101"
      INKRAIL_NATS: nats://101:${NATS_101_PASSWORD:-try-101}@nats:4222

  store-102:
    <<: *in-chain
    ports: ["127.0.0.1:8102:8080"]
    volumes: ["store-102:/var/lib/inkrail"]
    environment:
      INKRAIL_STORE: "102"
      INKRAIL_NATS: nats://102:${NATS_102_PASSWORD:-try-102}@nats:4222

volumes:
  data:
  nats:
  office:
  store-101:
  store-102:
