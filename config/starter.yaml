# A plant to start from. Replace the names, addresses and sizes, then run "steamloss check".
# Quantities carry their unit, metric or US. Pressures say gauge or absolute: barg, bara, psig, psia, kPa.
# ${NAME} reads an environment variable, which keeps passwords out of this file.

site:
  name: My plant
  timezone: Europe/Sofia # for months, and for times written without a zone
  latitude: 42.54 # with the longitude, tells night from day
  longitude: 27.33
  heatPrice: 9.5 EUR/GJ
  co2: 62 kg/GJ

window: 10 min # one result per line and window
http: { host: 127.0.0.1, port: 8080 }

# Leave this out to run on SQLite alone.
# influx: { url: "http://influxdb:8086", org: plant, bucket: steam, token: "${INFLUX_TOKEN}" }

connections:
  scada: { type: opcua, endpoint: "opc.tcp://127.0.0.1:4840" }
  mast: { type: mqtt, url: "mqtt://127.0.0.1:1883" }

# "steamloss browse scada" lists what a connection offers. A tag without "from" is fed by history files only.
tags:
  FI-101: { unit: t/h, accuracy: 1.5 %, from: scada, node: "nsu=urn:plant;s=FI-101" }
  PI-101: { unit: barg, from: scada, node: "nsu=urn:plant;s=PI-101" }
  TI-101: { unit: °C, from: scada, node: "nsu=urn:plant;s=TI-101" }
  FI-201: { unit: t/h, accuracy: 1.5 %, from: scada, node: "nsu=urn:plant;s=FI-201" }
  PI-201: { unit: barg, from: scada, node: "nsu=urn:plant;s=PI-201" }
  TI-201: { unit: °C, from: scada, node: "nsu=urn:plant;s=TI-201" }
  TS-1: { unit: °C, from: mast, topic: jackets/TS-1 } # the payload is a number
  AT-1: { unit: °C, from: mast, topic: weather/mast, field: temperature } # the payload is JSON
  WS-1: { unit: m/s, from: mast, topic: weather/mast, field: wind.speed }
  WD-1: { unit: deg, from: mast, topic: weather/mast, field: wind.direction }

# Without weather, a line gets the balance alone.
weather: { airTemperature: AT-1, windSpeed: WS-1, windDirection: WD-1 }

lines:
  - id: MP
    sources: [{ id: power-station, flow: FI-101, pressure: PI-101, temperature: TI-101 }]
    # Leave the temperature out for saturated steam. A constant such as "10 barg" can stand in for any tag.
    consumers: [{ id: crude-unit, flow: FI-201, pressure: PI-201, temperature: TI-201 }]
    sections: # in the order of flow
      - id: MP-1
        length: 900 m
        pipeDiameter: DN 350
        wallThickness: 8 mm
        insulation: [{ material: glass-wool, thickness: 150 mm }]
        emissivity: 0.28 # weathered galvanised sheet
        bearing: 118 deg # clockwise from north
        supports: { count: 90, loss: 210 W }
        surfaceTemperature: TS-1 # optional: a jacket sensor, read at night
