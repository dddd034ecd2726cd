FROM python:3.12-slim AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY solvers solvers
COPY app app
RUN python -m venv /opt/edgewave && /opt/edgewave/bin/pip install --no-cache-dir .

FROM python:3.12-slim
COPY --from=build /opt/edgewave /opt/edgewave
RUN useradd --create-home --uid 1000 edgewave && install -d -o edgewave /cache
ENV PATH=/opt/edgewave/bin:$PATH EDGEWAVE_CACHE=/cache PYTHONUNBUFFERED=1
USER 1000
WORKDIR /home/edgewave
EXPOSE 5006

# http.client, because urllib would send the check through any proxy in the environment.
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 5006, timeout=4); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]

# Arguments of `docker run` are added to these, and replace the default below.
ENTRYPOINT ["edgewave", "serve", "--address", "0.0.0.0"]
CMD ["--fetch-data"]
