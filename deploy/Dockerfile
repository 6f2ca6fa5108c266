# UNTESTED: this file has not been built with a container engine.
#
#   docker build -f deploy/Dockerfile -t fora .
#   docker run -d --restart unless-stopped --stop-timeout 30 -v fora:/data -p 127.0.0.1:8080:8080 \
#     -e FORA_ORIGIN=https://fora.example -e FORA_TRUSTED_PROXIES=1 fora
#
# `docker logs` shows the link for founding. The volume then holds the communities' only record: back it up.
# Add -e FORA_RPC=https://rpc.example to use that chain instead, and -e FORA_COMMUNITIES=did:fora:… to serve others.
# With `host` after the image's name, it serves only those and founds none.

# The full image has the compiler that better-sqlite3 may need.
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/package.json /app/package.json
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/cli/main.js /usr/local/bin/fora && install -d -o node -g node -m 700 /data
USER node
WORKDIR /data
VOLUME /data
ENV FORA_DIR=/data FORA_LISTEN=0.0.0.0 FORA_PORT=8080
EXPOSE 8080
HEALTHCHECK --start-period=5m CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.FORA_PORT}/healthz`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["fora"]
CMD ["serve"]
