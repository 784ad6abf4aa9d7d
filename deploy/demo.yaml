# Laid over the demo's plant file. A real plant's file needs the same two keys to run in the compose stack.
http:
  host: 0.0.0.0
  port: 8080
  token: "${STEAMLOSS_TOKEN}"
  anonymous: true # Viewing needs no token, since the port is published on loopback only.
influx:
  url: "${INFLUX_URL}"
  org: "${INFLUX_ORG}"
  bucket: "${INFLUX_BUCKET}"
  token: "${INFLUX_TOKEN}"
