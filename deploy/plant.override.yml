# Copy this to docker-compose.override.yml, and the stack runs plant/plant.yaml in place of the demo.
services:
  steamloss:
    command: [run]
    env_file: [.env]
    environment:
      STEAMLOSS_CONFIG: /plant/plant.yaml
    volumes:
      - ./plant:/plant:ro

# Volumes of its own, so that no simulated number or alarm mixes with the plant's.
volumes:
  record: { name: steamloss-plant-record }
  mosquitto: { name: steamloss-plant-mosquitto }
  influxdb: { name: steamloss-plant-influxdb }
  influxdb-config: { name: steamloss-plant-influxdb-config }
