# From the repository's root: docker build -f docker/Dockerfile -t eck .
FROM python:3.13-slim AS build
COPY pyproject.toml README.md /source/
COPY core-gateway /source/core-gateway
COPY services /source/services
COPY profiles /source/profiles
COPY shared /source/shared
RUN python -m venv /opt/eck && /opt/eck/bin/pip install --no-cache-dir /source

FROM python:3.13-slim
RUN useradd --uid 10001 --no-create-home eck && install -d -o eck -g eck -m 700 /data
COPY --from=build /opt/eck /opt/eck
ENV PATH=/opt/eck/bin:$PATH ECK_HOST=0.0.0.0 ECK_DATA=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["eck"]
CMD ["serve"]
