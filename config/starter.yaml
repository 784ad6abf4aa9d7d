# A small refinery to start from: a branched high-pressure line, a letdown station, and a medium-pressure line.
# Replace the names, addresses and sizes, remove what you don't have, then run "steamloss check", which draws it.
# Quantities carry their unit, metric or US. Pressures say gauge or absolute: barg, bara, psig, psia, kPa.
# ${NAME} reads an environment variable, which keeps passwords out of this file.

site:
  name: My plant
  timezone: Europe/Sofia # for months, and for times written without a zone
  latitude: 42.54 # with the longitude, tells night from day
  longitude: 27.33
  heatPrice: 9.5 EUR/GJ # or by the tonne: 28 EUR/t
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
  FI-101:
    unit: t/h
    accuracy: 1.5 %
    # Leave the design state out if the control system compensates the reading already.
    meter: { type: orifice, range: 100 t/h, designPressure: 40 barg, designTemperature: 400 °C }
    from: scada
    node: "nsu=urn:plant;s=FI-101"
  PI-101: { unit: barg, from: scada, node: "nsu=urn:plant;s=PI-101" }
  TI-101: { unit: °C, from: scada, node: "nsu=urn:plant;s=TI-101" }
  FI-102: { unit: t/h, from: scada, node: "nsu=urn:plant;s=FI-102" }
  FI-103: { unit: t/h, from: scada, node: "nsu=urn:plant;s=FI-103" }
  PI-103: { unit: barg, from: scada, node: "nsu=urn:plant;s=PI-103" }
  TI-103: { unit: °C, from: scada, node: "nsu=urn:plant;s=TI-103" }
  FI-140: { unit: t/h, from: scada, node: "nsu=urn:plant;s=FI-140" }
  FI-141: { unit: t/h, from: scada, node: "nsu=urn:plant;s=FI-141" }
  FI-201: { unit: t/h, from: scada, node: "nsu=urn:plant;s=FI-201" }
  PI-201: { unit: barg, from: scada, node: "nsu=urn:plant;s=PI-201" }
  TI-201: { unit: °C, from: scada, node: "nsu=urn:plant;s=TI-201" }
  TS-1: { unit: °C, from: mast, topic: jackets/TS-1 } # the payload is a number
  AT-1: { unit: °C, from: mast, topic: weather/mast, field: temperature } # the payload is JSON
  WS-1: { unit: m/s, from: mast, topic: weather/mast, field: wind.speed }
  WD-1: { unit: deg, from: mast, topic: weather/mast, field: wind.direction }

# Without weather, a line gets the balance alone.
weather: { airTemperature: AT-1, windSpeed: WS-1, windDirection: WD-1 }

lines:
  - id: HP
    # Leave the temperature out for saturated steam. A constant such as "10 barg" can stand in for any tag.
    sources: [{ id: power-station, flow: FI-101, pressure: PI-101, temperature: TI-101 }]
    consumers:
      - { id: hydrotreater, flow: FI-103, pressure: PI-103, temperature: TI-103, after: HP-2 }
      - { id: reformer, flow: FI-102, after: HP-A } # a flow and nothing else: it takes the line's state
    sections: # in the order of flow
      - id: HP-1
        length: 900 m
        pipeDiameter: DN 350
        wallThickness: 8 mm
        insulation: [{ material: mineral-wool-shell, thickness: 150 mm }]
        emissivity: 0.28 # weathered galvanised sheet
        bearing: 118 deg # clockwise from north
        supports: { count: 90, loss: 210 W }
        surfaceTemperature: TS-1 # optional: a jacket sensor, read at night
      - id: HP-2
        length: 400 m
        pipeDiameter: DN 300
        wallThickness: 8 mm
        insulation: [{ material: mineral-wool-shell, thickness: 150 mm }]
      - id: HP-A
        after: HP-1 # a branch
        length: 250 m
        pipeDiameter: DN 150
        wallThickness: 7 mm
        insulation: [{ material: mineral-wool-shell, thickness: 120 mm }]

  - id: MP # all its steam comes by the link below
    consumers: [{ id: crude-unit, flow: FI-201, pressure: PI-201, temperature: TI-201 }]
    unmetered: [{ id: tracing, follows: cold }] # how much it takes is learned
    sections:
      - id: MP-1
        length: 600 m
        pipeDiameter: DN 350
        wallThickness: 8 mm
        insulation: [{ material: glass-wool, thickness: 150 mm }]

links:
  - id: letdown
    from: HP
    after: HP-2
    to: MP
    flow: FI-140
    spray: { flow: FI-141, pressure: 50 barg, temperature: 110 °C }
