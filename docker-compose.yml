# The simulated refinery, with Mosquitto, InfluxDB and Grafana. For a real plant, see docs/deployment.md.

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "5" }

x-influx: &influx
  INFLUX_URL: http://influxdb:8086
  INFLUX_ORG: plant
  INFLUX_BUCKET: steam
  INFLUX_TOKEN: ${INFLUX_TOKEN:?run sh deploy/make-env.sh}

services:
  steamloss:
    <<: *service
    build: .
    command:
      - demo
      - --config=/etc/steamloss/demo.yaml
      - --data=/data
      - --broker=mqtt://steamloss:${MQTT_PASSWORD:?run sh deploy/make-env.sh}@mosquitto:1883
    environment:
      <<: *influx
      STEAMLOSS_TOKEN: ${STEAMLOSS_TOKEN:?run sh deploy/make-env.sh}
      MQTT_PASSWORD: ${MQTT_PASSWORD:?run sh deploy/make-env.sh}
    volumes:
      - record:/data
      - ./deploy/demo.yaml:/etc/steamloss/demo.yaml:ro
    ports: ["127.0.0.1:8080:8080"]
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 30s
    # The daemon waits for both by itself, and records meanwhile.
    depends_on: [mosquitto, influxdb]

  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    user: mosquitto
    command:
      - sh
      - -c
      - >-
        umask 077 &&
        rm -f /mosquitto/data/passwords &&
        mosquitto_passwd -b -c /mosquitto/data/passwords steamloss "$$MQTT_PASSWORD" &&
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?run sh deploy/make-env.sh}
    volumes:
      - mosquitto:/mosquitto/data
      - ./deploy/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
    ports: ["127.0.0.1:1883:1883"]
    healthcheck:
      test: ["CMD-SHELL", 'mosquitto_pub -h 127.0.0.1 -p 1883 -u steamloss -P "$$MQTT_PASSWORD" -t health -n -q 1']
      interval: 30s
      timeout: 5s

  influxdb:
    <<: *service
    image: influxdb:2.9.1
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?run sh deploy/make-env.sh}
      DOCKER_INFLUXDB_INIT_ORG: plant
      DOCKER_INFLUXDB_INIT_BUCKET: steam
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?run sh deploy/make-env.sh}
      INFLUXD_REPORTING_DISABLED: "true"
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
    ports: ["127.0.0.1:8086:8086"]
    healthcheck:
      # The first set-up listens on another port, so this passes only when it is over.
      test: ["CMD", "curl", "-fsS", "http://127.0.0.1:8086/health"]
      interval: 10s
      timeout: 5s
      start_period: 1m

  grafana:
    <<: *service
    image: grafana/grafana:12.4.11
    environment:
      <<: *influx
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run sh deploy/make-env.sh}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run sh deploy/make-env.sh}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/steamloss/overview.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/dashboards:/etc/grafana/steamloss:ro
      - ./grafana/provisioning/alerting:/etc/grafana/provisioning/alerting:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
    ports: ["127.0.0.1:3000:3000"]
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:3000/api/health"]
      interval: 15s
      timeout: 5s
      start_period: 2m
    depends_on:
      influxdb: { condition: service_healthy }

volumes:
  record:
  mosquitto:
  influxdb:
  influxdb-config:
  grafana:
