FROM python:3.12-slim AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY app app
RUN python -m venv /opt/radiorel
RUN /opt/radiorel/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
COPY --from=build /opt/radiorel /opt/radiorel
ENV PATH=/opt/radiorel/bin:$PATH
USER 10001
EXPOSE 8000
CMD ["radiorel", "serve", "--host", "0.0.0.0", "--port", "8000"]
