# From the repository's root: docker build -f docker/Dockerfile -t inkrail .
ARG BASE_IMAGE=debian:12-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /src
# The tools come first, so that a change to the sources does not install them again.
COPY scripts/packages.txt scripts/
COPY scripts/lib/setup.sh scripts/lib/
COPY package.json package-lock.json .npmrc ./
RUN bash -ec 'source scripts/lib/setup.sh; set_up build'
COPY . .
RUN cmake --preset release -DINKRAIL_FIRMWARE=OFF \
 && cmake --build build \
 && cpack --config build/CPackConfig.cmake -B build

FROM ${BASE_IMAGE}
COPY --from=build /src/build/inkrail_*.deb /tmp/
# A fixed id, so that a volume stays readable from one image to the next.
RUN useradd --uid 10001 --user-group --groups dialout --home-dir /var/lib/inkrail inkrail \
 && apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /tmp/inkrail_*.deb curl \
 && rm -rf /tmp/inkrail_*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

USER inkrail
ENV INKRAIL_DATA=/var/lib/inkrail \
    INKRAIL_LISTEN=0.0.0.0:8080 \
    INKRAIL_LINK_LISTEN=0.0.0.0:7447 \
    XDG_CACHE_HOME=/tmp
VOLUME /var/lib/inkrail
EXPOSE 8080 7447
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD curl -fsSk --noproxy '*' "http${INKRAIL_TLS_CERT:+s}://127.0.0.1:${INKRAIL_LISTEN##*:}/healthz"
ENTRYPOINT ["inkrail"]
CMD ["serve"]
