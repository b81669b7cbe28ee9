# From the top of the checkout: docker build -f docker/Dockerfile -t field2mqtt .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
# First and alone, so that a changed source file does not fetch the compiler again.
COPY scripts/packages.sh scripts/
RUN bash -ec 'source scripts/packages.sh; install_missing "${build_packages[@]}" "${packaging_packages[@]}"'
COPY . .
RUN ./run package

FROM ${BASE}
COPY --from=build /source/build/*.deb /tmp/
# The user's id is fixed, so that a volume stays its own from one image to the next.
RUN groupadd --gid 10001 field2mqtt \
 && useradd --no-log-init --uid 10001 --gid 10001 --home-dir /var/lib/field2mqtt --shell /usr/sbin/nologin field2mqtt \
 && install -d -o field2mqtt -g field2mqtt -m 750 /var/lib/field2mqtt \
 && apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      ca-certificates systemd-standalone-sysusers /tmp/*.deb \
 && rm -rf /var/lib/apt/lists/* /tmp/*.deb
COPY docker/healthcheck /usr/local/bin/

USER 10001
ENV STATE_DIRECTORY=/var/lib/field2mqtt
VOLUME /var/lib/field2mqtt
HEALTHCHECK --interval=15s --timeout=5s --start-period=15s --retries=2 CMD ["healthcheck", "/dev/shm/alive"]
ENTRYPOINT ["field2mqtt"]
CMD ["run", "--alive-file", "/dev/shm/alive"]
