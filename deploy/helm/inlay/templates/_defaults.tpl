{{/*
The values that came after chart 0.1.0, with their defaults. `helm upgrade --reuse-values` does not read this chart's
values.yaml, so they may be missing.
*/}}
{{- define "inlay.purgeToken" -}}
{{- .Values.purgeToken | default dict | mergeOverwrite (dict "secret" "" "key" "purge-token") | toYaml -}}
{{- end }}

{{- define "inlay.warmUpSeconds" -}}
{{- .Values.warmUp | default dict | dig "seconds" 20 | int -}}
{{- end }}
