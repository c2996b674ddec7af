# docs/operations.md says what to do about each alert. Test with: promtool test rules rules.test.yml
# Each alert is one query and one threshold, so the query alone shows how near it is.
groups:
  - name: inlay
    rules:
      # A series of failures exists only from the first failure on, so `or` gives the rest a ratio of 0.
      - record: job_route:inlay_request_errors:ratio_rate5m
        expr: |
          (
            sum by (job, route) (rate(inlay_requests_total{status=~"5.."}[5m]))
            or 0 * sum by (job, route) (rate(inlay_requests_total[5m]))
          ) / (sum by (job, route) (rate(inlay_requests_total[5m])) > 0)
      - record: job_service:inlay_backend_errors:ratio_rate5m
        expr: |
          (
            sum by (job, service) (rate(inlay_backend_calls_total{outcome=~"error|timeout"}[5m]))
            or 0 * sum by (job, service) (rate(inlay_backend_calls_total[5m]))
          ) / (sum by (job, service) (rate(inlay_backend_calls_total{outcome!="dropped"}[5m])) > 0)
      - record: job_service:inlay_forwarded_errors:ratio_rate5m
        expr: |
          (
            sum by (job, service) (rate(inlay_forwarded_calls_total{outcome=~"error|timeout"}[5m]))
            or 0 * sum by (job, service) (rate(inlay_forwarded_calls_total[5m]))
          ) / (sum by (job, service) (rate(inlay_forwarded_calls_total{outcome!="dropped"}[5m])) > 0)

      - alert: InlayReplicaDown
        expr: up{job=~".*inlay.*"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"

      - alert: InlayAllDown
        expr: (sum(up{job=~".*inlay.*"}) or vector(0)) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No replica of Inlay is up

      - alert: InlayRoutesFileRefused
        expr: inlay_config_refused > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused the latest routes file, and serves an older one"

      - alert: InlayRouteFailing
        expr: job_route:inlay_request_errors:ratio_rate5m > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the responses on {{ $labels.route }} are 5xx"

      # Requests that are only proxied are left out: a download or an event stream is slow by design.
      - alert: InlayRouteSlow
        expr: |
          histogram_quantile(0.95, sum by (job, route, le) (rate(inlay_request_duration_seconds_bucket{plugin!="none"}[5m]))) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One in twenty requests that embed on {{ $labels.route }} takes over 2.5 s"

      - alert: InlayFanoutHigh
        expr: |
          histogram_quantile(0.95, sum by (job, route, le) (rate(inlay_fanout_calls_bucket[5m]))) > 100
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One in twenty requests that embed on {{ $labels.route }} makes over 100 lookups"

      - alert: InlayServiceFailing
        expr: job_service:inlay_backend_errors:ratio_rate5m > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the lookups to {{ $labels.service }} fail"

      - alert: InlayForwardedCallsFailing
        expr: job_service:inlay_forwarded_errors:ratio_rate5m > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the forwarded calls to {{ $labels.service }} fail"

      # Half open counts too, or each trial would start the wait again.
      - alert: InlayBreakerOpen
        expr: max by (job, service) (inlay_breaker_state) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The breaker of {{ $labels.service }} is not closed"

      - alert: InlayUpstreamEjected
        expr: max by (job, service) (inlay_upstream_ejected) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Replicas of {{ $labels.service }} are ejected: {{ $value }}"

      - alert: InlayNearMaxRequests
        expr: avg_over_time(inlay_requests_active[1m]) > 3000
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is serving over 3,000 requests at once"

      # A refused connection carries no request, so no other alert sees it. The wait outlasts the window of one burst.
      - alert: InlayConnectionsRefused
        expr: rate(inlay_connections_refused_total[2m]) > 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is at max-connections, and refuses new callers"

      - alert: InlayRedisDown
        expr: min by (job) (inlay_redis_connected) == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A replica has no connection to Redis

      - alert: InlayRedisFailing
        expr: sum by (job) (rate(inlay_redis_errors_total[5m])) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Calls to Redis fail or time out

      - alert: InlayJournalDown
        expr: min by (job) (inlay_journal_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A replica cannot use the journal, so compound writes fail

      # Replicas that share a journal each count all of it, hence max and not sum.
      - alert: InlayTransactionNeedsOperator
        expr: max by (job, state) (inlay_transactions_unfinished{state=~"rollback-failed|in-doubt"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Compound writes are {{ $labels.state }}: {{ $value }}"

      - alert: InlayRollbackStuck
        expr: max by (job) (inlay_transactions_unfinished{state="rollback-pending"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Compound writes are waiting to be undone: {{ $value }}"
