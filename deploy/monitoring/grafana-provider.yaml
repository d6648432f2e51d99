apiVersion: 1
providers:
  - { name: psorleans, type: file, options: { path: /etc/psorleans } }
