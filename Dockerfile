# The full image has the compiler that better-sqlite3 needs where its prebuilt binary can't be downloaded.
# Keep this stage below 24.19: compiled against later headers, better-sqlite3 12 aborts during garbage collection
# (https://github.com/nodejs/node/issues/65446). The result runs on any Node.js 24.
FROM node:24.18.1-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN JOBS=max npm ci --include=dev --no-audit --no-fund
COPY tsconfig*.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24.21.0-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY config config
RUN ln -s /app/dist/cli/main.js /usr/local/bin/steamloss && install -d -o node -g node /data
ENV NODE_ENV=production STEAMLOSS_DATA=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=2m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/api/v1/health').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["steamloss"]
CMD ["run", "--config", "/plant/plant.yaml"]
