{{/*
The routes file, with a line for each variable that the pod sets and the file does not read. A file that sets such a key
in its own way is refused, since the pod would then listen or store where the chart does not look.
*/}}
{{- define "inlay.routes" -}}
{{- $text := .Values.routes | trimPrefix "\ufeff" | replace "\r\n" "\n" -}}
{{- $code := regexReplaceAll `(?m)(^|[ \t])#.*$` $text "" -}}
{{- $keys := dict "listen" "INLAY_LISTEN" "admin" "INLAY_ADMIN" -}}
{{- if .Values.adminToken.secret }}{{ $_ := set $keys "admin-token" "INLAY_ADMIN_TOKEN" }}{{ end -}}
{{- if (include "inlay.purgeToken" . | fromYaml).secret }}{{ $_ := set $keys "purge-token" "INLAY_PURGE_TOKEN" }}{{ end -}}
{{- if .Values.redis.secret }}{{ $_ := set $keys "cache" "INLAY_REDIS" }}{{ end -}}
{{- if or .Values.journal.secret .Values.journal.ephemeral -}}
  {{- $_ := set $keys "journal" "INLAY_JOURNAL" -}}
{{- else if and (regexMatch `(?m)(^|[\s\[{,"'])inclusion["']?\s*([\]},:]|$)` $code) (not (regexMatch `(?m)^journal:\s*["']?(postgres|/|\$\{\w+\})` $code)) -}}
  {{- fail "routes: inclusion needs a journal; set journal.secret, or journal.ephemeral=true to try it out" -}}
{{- end -}}
{{- range $key, $variable := $keys -}}
  {{- $value := printf "\"${%s}\"" $variable -}}
  {{- $line := printf "%s: %s" $key (eq $key "cache" | ternary (printf "{redis: %s}" $value) $value) -}}
  {{- if regexMatch (printf `\$\{%s[:}]` $variable) $code -}}
  {{- else if regexMatch (printf `(?m)^["']?%s["']?\s*:|\A\s*(---\s*)?\{` $key) $code -}}
    {{- fail (printf "routes: the chart sets %s, so the file must read it: write %s" $variable $line) -}}
  {{- else -}}
    {{- $text = printf "%s\n%s\n" (trimSuffix "\n" $text) $line -}}
  {{- end -}}
{{- end -}}
{{- include "inlay.withWarmUp" (dict "text" $text "seconds" (include "inlay.warmUpSeconds" . | int)) -}}
{{- end }}

{{/*
The text of a routes file, with `warm-up` unless the file has its own. The key goes first in a file that is one map in
braces, as JSON is, and last in any other. Helm's parser checks the result, so that a file in a form that neither way
suits is refused, and never spoilt.
*/}}
{{- define "inlay.withWarmUp" -}}
{{- $text := .text -}}
{{- $file := fromYaml $text -}}
{{- if and .seconds (not (hasKey $file "warm-up")) (not (regexMatch `(?m)^["']?warm-up["']?\s*:` $text)) -}}
  {{- $opening := regexFind `\A(\s|#.*\n|---)*\{` $text -}}
  {{- if $opening -}}
    {{- $text = printf "%s\"warm-up\": \"%ds\", %s" $opening .seconds (trimPrefix $opening $text) -}}
  {{- else -}}
    {{- $indent := regexFind `\A(\s*(#|---).*\n|\s*\n)* *` $text | regexFind ` *\z` -}}
    {{- $text = regexReplaceAll `(?m)^\.\.\.$` $text "" -}}
    {{- $text = printf "%s\n%swarm-up: %ds\n" (trimSuffix "\n" $text) $indent .seconds -}}
  {{- end -}}
  {{- if not (or (hasKey $file "Error") (hasKey (fromYaml $text) "warm-up")) -}}
    {{- fail "routes: the chart cannot add warm-up to a file of this form; write the key in it, or set warmUp.seconds=0" -}}
  {{- end -}}
{{- end -}}
{{- $text -}}
{{- end }}
