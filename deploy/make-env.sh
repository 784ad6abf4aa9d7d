#!/bin/sh
# Gives each secret of the compose stack a random value in .env. One that is already there is kept.
set -eu
cd "$(dirname "$0")/.."
umask 077
touch .env
[ -z "$(tail -c 1 .env)" ] || echo >> .env

# Hexadecimal, because Compose, Grafana and URLs each give a meaning to some punctuation.
for name in STEAMLOSS_TOKEN GRAFANA_PASSWORD GRAFANA_SECRET_KEY INFLUX_PASSWORD INFLUX_TOKEN MQTT_PASSWORD; do
  grep -q "^$name=." .env || echo "$name=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')" >> .env
done
echo "The secrets are in $PWD/.env."
