# Build from the top of the repository: docker build -f docker/Dockerfile -t cutslab .
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc tsconfig.json tsconfig.build.json ./
COPY scripts scripts
COPY src src
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY jobs /app/jobs
# Compose runs as the user of the host, who must be able to make the key.
RUN ln -s /app/dist/cli/main.js /usr/local/bin/cutslab && install -d -m 1777 /mnt/key /mnt/out
USER node
WORKDIR /mnt/out
ENTRYPOINT ["cutslab"]
