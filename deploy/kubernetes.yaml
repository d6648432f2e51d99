# Push an image built from deploy/Dockerfile, name it below, and bring a PostgreSQL database. Then:
#   kubectl create secret generic psorleans --from-literal=postgres=postgres://… --from-literal=admin-key=…
#   kubectl create secret generic psorleans-tls --from-file=tls.crt --from-file=tls.key --from-file=ca.crt
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: psorleans
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app: psorleans }
  template:
    metadata:
      labels: { app: psorleans }
    spec:
      # Five seconds for the Service to forget the pod, and then a drain of up to 25.
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: psorleans }
      containers:
        - name: silo
          image: psorleans:0.2.0
          args:
            - serve
            - --urls=http://0.0.0.0:8080
            - --silo-port=$(POD_IP):11111
            - --gateway-port=$(POD_IP):30000
            - --tls=/etc/psorleans/tls
            - --threads=2
          env:
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: PSORLEANS_POSTGRES
              valueFrom: { secretKeyRef: { name: psorleans, key: postgres } }
            - name: PSORLEANS_ADMIN_KEY
              valueFrom: { secretKeyRef: { name: psorleans, key: admin-key } }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
          # No limit on the processor: a throttled silo misses its probes, and is evicted.
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { memory: 2Gi }
          # HTTP opens only once the silo has joined, which it tries for a minute.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 3
            timeoutSeconds: 3
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /etc/psorleans/tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tls, secret: { secretName: psorleans-tls, defaultMode: 0440 } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: psorleans
spec:
  selector: { app: psorleans }
  ports: [{ name: http, port: 80, targetPort: http }]
---
# An Orleans client must reach each gateway at its own address, so this name lists the pods.
apiVersion: v1
kind: Service
metadata:
  name: psorleans-gateways
spec:
  clusterIP: None
  selector: { app: psorleans }
  ports: [{ name: gateway, port: 30000 }]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: psorleans
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: psorleans }
