# Debian's print stack as an image, for systems without mmdebstrap or user namespaces:
#   podman build -t ppdproof-debian .
#   ppdproof run --runtime podman --stack image:ppdproof-debian
ARG RELEASE=bookworm
FROM docker.io/library/debian:${RELEASE}

RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      cups cups-client cups-filters cups-ppdc fontconfig foomatic-db-compressed-ppds ghostscript libfaketime \
      openprinting-ppds poppler-utils printer-driver-all-enforce printer-driver-hpijs printer-driver-oki \
 && rm -rf /var/lib/apt/lists/*

# A layer keeps whole seconds only. With other times than its cache expects, fontconfig reads every font in every job.
RUN find /usr/share/fonts /usr/local/share/fonts -type d -exec touch -d 2024-01-01T00:00:00Z {} + \
 && fc-cache --system-only --force
