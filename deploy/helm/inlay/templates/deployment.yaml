apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "inlay.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "inlay.labels" . | nindent 4 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  selector:
    matchLabels: {{- include "inlay.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "inlay.labels" . | nindent 8 }}
        {{- with .Values.podLabels }}{{ toYaml . | nindent 8 }}{{ end }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: {{ add .Values.drain.delaySeconds .Values.drain.seconds }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: inlay
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [run, -c, /etc/inlay/routes.yaml]
          ports:
            - {name: traffic, containerPort: 8080}
            - {name: admin, containerPort: 9080}
          env:
            - {name: INLAY_LISTEN, value: "0.0.0.0:8080"}
            - {name: INLAY_ADMIN, value: "0.0.0.0:9080"}
            {{- $purgeToken := include "inlay.purgeToken" . | fromYaml }}
            {{- range $variable, $source := dict "INLAY_ADMIN_TOKEN" .Values.adminToken "INLAY_PURGE_TOKEN" $purgeToken "INLAY_REDIS" .Values.redis "INLAY_JOURNAL" .Values.journal }}
            {{- if $source.secret }}
            - name: {{ $variable }}
              valueFrom:
                secretKeyRef: {name: {{ $source.secret | quote }}, key: {{ $source.key | quote }}}
            {{- else if $source.ephemeral }}
            - {name: {{ $variable }}, value: /var/lib/inlay/journal.db}
            {{- end }}
            {{- end }}
            {{- with .Values.env }}{{ toYaml . | nindent 12 }}{{ end }}
          {{- with .Values.envFrom }}
          envFrom: {{- toYaml . | nindent 12 }}
          {{- end }}
          # A gateway that warms up is live and not ready, so no length of warm-up gets it restarted.
          startupProbe:
            httpGet: {path: /health/live, port: admin}
            periodSeconds: 1
            timeoutSeconds: 3
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /health/live, port: admin}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: admin}
            periodSeconds: 3
            timeoutSeconds: 3
          lifecycle:
            preStop:
              exec:
                command: [sleep, {{ .Values.drain.delaySeconds | quote }}]
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: routes, mountPath: /etc/inlay, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: state, mountPath: /var/lib/inlay}
            {{- with .Values.volumeMounts }}{{ toYaml . | nindent 12 }}{{ end }}
      volumes:
        - name: routes
          configMap: {name: {{ include "inlay.name" . }}}
        - {name: tmp, emptyDir: {}}
        - {name: state, emptyDir: {}}
        {{- with .Values.volumes }}{{ toYaml . | nindent 8 }}{{ end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "inlay.selector" . | nindent 14 }}
      {{- range $key, $value := dict "serviceAccountName" .Values.serviceAccountName "imagePullSecrets" .Values.image.pullSecrets "nodeSelector" .Values.nodeSelector "tolerations" .Values.tolerations "affinity" .Values.affinity }}
      {{- with $value }}
      {{ $key }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
