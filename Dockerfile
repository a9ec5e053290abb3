FROM debian:bookworm-slim

# gcc is for its preprocessor, and git for scripts/fetch-benchmarks.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates gcc git python3 python3-venv \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --create-home --uid 1000 prover \
    && install --directory --owner prover /opt/function-prover /data

COPY --chown=prover . /opt/function-prover
USER prover
WORKDIR /opt/function-prover
ENV PATH=/opt/function-prover/.venv/bin:$PATH

# Set-up carries on without APRON. The second command makes the build fail in that case.
ARG FUNCTION_PROVER_DEBIAN_MIRROR=
RUN PIP_NO_CACHE_DIR=1 scripts/setup cluster \
    && .venv/bin/python -m function.domains.numeric.install_apron

WORKDIR /data
CMD ["function-prover", "--help"]
