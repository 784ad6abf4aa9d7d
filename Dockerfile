FROM node:24.21.0-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
# On Node.js 24 every binary comes inside its package, so nothing is compiled or downloaded.
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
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
