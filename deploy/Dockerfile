# Build from the project's root: docker build --file deploy/Dockerfile .
FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/wrenchbook && /opt/wrenchbook/bin/pip install --no-cache-dir "/source[server]"

FROM python:3.12-slim
COPY --from=build /opt/wrenchbook /opt/wrenchbook
RUN useradd --system --create-home wrenchbook && install -d -o wrenchbook -m 700 /var/lib/wrenchbook
ENV PATH=/opt/wrenchbook/bin:$PATH CMMS_DATA_DIR=/var/lib/wrenchbook PYTHONUNBUFFERED=1
USER wrenchbook
WORKDIR /var/lib/wrenchbook
VOLUME /var/lib/wrenchbook
EXPOSE 8000
CMD ["gunicorn", "cmms.config.wsgi", "--bind", "0.0.0.0:8000", "--workers", "2", "--threads", "8", "--timeout", "300"]
