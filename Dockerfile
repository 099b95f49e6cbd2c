FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY app app
COPY deploy/launcher.py deploy/
RUN python -m venv /opt/radiorel
# "[dask]" for a cluster: see docs/guides/cluster.md.
ARG EXTRAS=""
RUN /opt/radiorel/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS}"

FROM python:3.11-slim
COPY --from=build /opt/radiorel /opt/radiorel
# The wheel of rasterio links to the system's libexpat.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*
RUN install -d -o 10001 -g 10001 /data /state
ENV RADIOREL_DATA_DIR=/data RADIOREL_STATE_DIR=/state
# The service writes to /tmp (its plots' font cache, and metrics that processes share).
ENV PATH=/opt/radiorel/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib XDG_CACHE_HOME=/tmp/cache
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["radiorel", "serve", "--host", "0.0.0.0", "--port", "8000"]
