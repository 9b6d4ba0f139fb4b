FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
COPY scripts/build/prepare.mjs scripts/build/
RUN npm ci --include=dev --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts/build scripts/build
COPY src src
COPY collection-types collection-types
COPY templates templates
RUN npm run build && chmod +x dist/cli/main.js && npm prune --omit=dev --no-audit --no-fund

FROM node:20-bookworm-slim
COPY scripts/packages/run.txt /tmp/run.txt
# Of each line "a | b", the first package.
RUN apt-get update \
  && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
    tini ca-certificates curl $(grep -o '^[a-z][^ |]*' /tmp/run.txt) \
  && rm -rf /var/lib/apt/lists/* /tmp/run.txt

WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY collection-types collection-types
COPY engines engines
COPY examples examples
COPY templates templates
COPY wsdl wsdl
# A new volume takes its owner from the folder it is mounted on.
RUN ln -s /app/dist/cli/main.js /usr/local/bin/docgate && install -d -o node -g node /data

ENV NODE_ENV=production DOCGATE_HOST=0.0.0.0 DOCGATE_DATA_DIR=/data
# The user "node", by number, so that Kubernetes can see that it is not root.
USER 1000:1000
EXPOSE 8080
# tini reaps the engine processes that a killed converter leaves behind.
ENTRYPOINT ["tini", "--", "docgate"]
CMD ["serve"]
