FROM python:3.11-slim

# Threads would otherwise each get a heap and a BLAS pool. The user has no home for matplotlib's font list.
ENV PORT=8050 \
    PYTHONUNBUFFERED=1 \
    MALLOC_ARENA_MAX=2 \
    OPENBLAS_NUM_THREADS=1 \
    MPLCONFIGDIR=/tmp/ordc-matplotlib

# Exported figures are set in Liberation Sans, which has Arial's widths. Debian keeps one version of it.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-liberation \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /srv/ordc
COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt

COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY callbacks callbacks
COPY layouts layouts
COPY ordc ordc
RUN chmod -R a+rX . && python -m compileall -q .

# "nobody", by number so that an orchestrator can see that it is not root.
USER 65534:65534
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=4); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]

# gunicorn listens on 0.0.0.0:$PORT, and takes its other settings from gunicorn.conf.py.
CMD ["gunicorn", "app:server"]
