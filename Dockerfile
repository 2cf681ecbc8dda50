FROM python:3.13-slim
WORKDIR /build
COPY requirements.txt ./
RUN pip install --no-cache-dir --no-deps -r requirements.txt
COPY pyproject.toml README.md ./
COPY src src
COPY workers workers
RUN pip install --no-cache-dir --no-deps . && useradd --system --create-home switchgear
USER switchgear
WORKDIR /home/switchgear
ENV SWITCHGEAR_HOST=0.0.0.0
EXPOSE 8000
ENTRYPOINT ["switchgear"]
CMD ["serve"]
