# Grafana fills in the variables from its own environment.
apiVersion: 1
datasources:
  - name: steamloss
    uid: steamloss-influxdb
    type: influxdb
    access: proxy
    url: $INFLUX_URL
    jsonData:
      version: InfluxQL
      dbName: $INFLUX_BUCKET
      httpMode: GET
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Token $INFLUX_TOKEN
