services:
  edgewave:
    build: .
    image: edgewave
    init: true
    restart: unless-stopped
    ports:
      - "5006:5006"
    environment:
      EDGEWAVE_ALLOW_ORIGIN: ${EDGEWAVE_ALLOW_ORIGIN:-}
      EDGEWAVE_PREFIX: ${EDGEWAVE_PREFIX:-}
      EDGEWAVE_PASSWORD: ${EDGEWAVE_PASSWORD:-}
      EDGEWAVE_COOKIE_SECRET: ${EDGEWAVE_COOKIE_SECRET:-}
      EDGEWAVE_WORKERS: ${EDGEWAVE_WORKERS:-}
      EDGEWAVE_PROCESSES: ${EDGEWAVE_PROCESSES:-}
      EDGEWAVE_SCHEDULER: ${EDGEWAVE_SCHEDULER:-}
      EDGEWAVE_LOG_LEVEL: ${EDGEWAVE_LOG_LEVEL:-}
    volumes:
      - ./measurements:/data:ro
      - cache:/cache

volumes:
  cache:
