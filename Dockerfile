FROM python:3.11.14-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY solvers solvers
COPY app app
# With EXTRAS=dask the server can use a cluster, and the image can be its worker.
ARG EXTRAS=""
# pip and the libraries' own tests are a fifth of the size, and never run here.
RUN python -m venv --without-pip /opt/edgewave \
    && pip --python /opt/edgewave/bin/python install --no-cache-dir --constraint constraints.txt \
        ".${EXTRAS:+[$EXTRAS]}" \
    && find /opt/edgewave -type d -name tests -prune -exec rm -r {} +

FROM python:3.11.14-slim-bookworm
COPY --from=build /opt/edgewave /opt/edgewave
RUN useradd --create-home --uid 1000 edgewave && install -d -o edgewave /cache /data
ENV PATH=/opt/edgewave/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    EDGEWAVE_ADDRESS=0.0.0.0 \
    EDGEWAVE_PORT=5006 \
    EDGEWAVE_CACHE=/cache \
    EDGEWAVE_DATA=/data
USER 1000
WORKDIR /home/edgewave
EXPOSE 5006

# http.client, because urllib would send the check through any proxy in the environment.
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['EDGEWAVE_PORT']), timeout=4); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]

ENTRYPOINT ["edgewave"]
CMD ["serve", "--fetch-data"]
