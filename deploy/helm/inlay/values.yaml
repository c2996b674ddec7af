image:
  # No image is published. Build deploy/Dockerfile, push it, and name it here.
  repository: inlay
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# The text of the routes file; give yours with --set-file routes=routes.yaml. It is text and not a map, since Helm
# would sort a map's keys, and their order matters. The chart adds the keys that the values below stand for.
# A change reloads the running pods, and restarts none.
routes: |
  services:
    crm: {url: "http://crm"}
  resources:
    users:
      service: crm
      find: {id: "/users?ids={keys}"}
      references:
        manager: {from: manager_id, to: users}
  routes:
    - {path: /users/*, returns: users, plugins: [expand]}

# These four each name a key of a Secret that you have made.
# Without a token, the admin port serves health and metrics alone.
adminToken: {secret: "", key: admin-token}
# A second token, which opens the cache's purge calls alone, for webhooks.
purgeToken: {secret: "", key: purge-token}
# A redis:// URL. Without it, replicas see each other's writes only after the cache's ttl.
redis: {secret: "", key: redis-url}
# A postgresql:// URL, which a file that uses `inclusion` needs. With `ephemeral`, each pod has an SQLite journal
# instead, and a pod that is deleted takes its unfinished writes with it.
journal: {secret: "", key: journal-url, ephemeral: false}

warmUp:
  # How long a new pod runs sample traffic before it is ready; 0 turns that off. A file's own `warm-up` wins.
  seconds: 20

# Unused with autoscaling.
replicas: 2

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  # Of resources.requests.cpu.
  cpuPercent: 70

disruptionBudget:
  enabled: true
  maxUnavailable: 1

drain:
  # How long a stopping pod goes on accepting, while load balancers learn that it is stopping.
  delaySeconds: 5
  # How long it then has for running requests. It must exceed the larger of 25 s and limits.deadline plus 5 s.
  seconds: 30

service:
  type: ClusterIP
  port: 80
  annotations: {}

# Needs the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}

resources:
  requests: {cpu: "1", memory: 1Gi}
  limits: {memory: 1Gi}

# For the file's own ${NAME}s, such as an OAuth client's secret, and for OTEL_* and JAVA_TOOL_OPTIONS.
env: []
envFrom: []
# For certificates, token files, key sets and plugins. Mount them beside /etc/inlay, not in it, and without subPath,
# or they never update.
volumes: []
volumeMounts: []
# An account that you have made, whose token a projected volume can give to `auth.token-file`.
serviceAccountName: ""

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
