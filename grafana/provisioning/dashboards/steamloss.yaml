apiVersion: 1
providers:
  - name: steamloss
    type: file
    folder: steamloss
    options:
      path: /etc/grafana/steamloss
