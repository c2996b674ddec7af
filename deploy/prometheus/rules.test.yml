# Each alert fires for what it should, after its wait, and not for a healthy neighbour.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: a replica that stays down is named, and the last one is critical
    interval: 1m
    input_series:
      - {series: 'up{job="inlay", instance="a"}', values: 1 0x10}
      - {series: 'up{job="inlay", instance="b"}', values: 1x5 0x5}
      - {series: 'up{job="other", instance="c"}', values: 0x5 1x5}
    alert_rule_test:
      - {eval_time: 2m, alertname: InlayReplicaDown}
      - eval_time: 4m
        alertname: InlayReplicaDown
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, instance: a}
            exp_annotations: {summary: a cannot be scraped}
      - {eval_time: 4m, alertname: InlayAllDown}
      - eval_time: 8m
        alertname: InlayAllDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica of Inlay is up}

  - name: no target at all is all down
    interval: 1m
    alert_rule_test:
      - eval_time: 2m
        alertname: InlayAllDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica of Inlay is up}

  - name: 5xx responses count against a route, and 4xx do not
    interval: 1m
    input_series:
      - {series: 'inlay_requests_total{job="inlay", route="/a", status="200"}', values: 0+90x20}
      - {series: 'inlay_requests_total{job="inlay", route="/a", status="502"}', values: 0+10x20}
      - {series: 'inlay_requests_total{job="inlay", route="/b", status="404"}', values: 0+50x20}
      - {series: 'inlay_requests_total{job="inlay", route="/idle", status="502"}', values: 3x20}
    alert_rule_test:
      - {eval_time: 4m, alertname: InlayRouteFailing}
      - eval_time: 10m
        alertname: InlayRouteFailing
        exp_alerts:
          - exp_labels: {severity: critical, job: inlay, route: /a}
            exp_annotations: {summary: 10% of the responses on /a are 5xx}

  - name: slow embedding counts, and a slow stream does not
    interval: 1m
    input_series:
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/a", plugin="embed", le="2.5"}', values: 0+90x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/a", plugin="embed", le="5.0"}', values: 0+100x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/a", plugin="embed", le="+Inf"}', values: 0+100x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/b", plugin="embed", le="2.5"}', values: 0+99x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/b", plugin="embed", le="+Inf"}', values: 0+100x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/events", plugin="none", le="15.0"}', values: 0x20}
      - {series: 'inlay_request_duration_seconds_bucket{job="inlay", route="/events", plugin="none", le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - {eval_time: 9m, alertname: InlayRouteSlow}
      - eval_time: 15m
        alertname: InlayRouteSlow
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, route: /a}
            exp_annotations: {summary: One in twenty requests that embed on /a takes over 2.5 s}

  - name: a route that makes many lookups is named
    interval: 1m
    input_series:
      - {series: 'inlay_fanout_calls_bucket{job="inlay", route="/a", le="100.0"}', values: 0+90x20}
      - {series: 'inlay_fanout_calls_bucket{job="inlay", route="/a", le="250.0"}', values: 0+100x20}
      - {series: 'inlay_fanout_calls_bucket{job="inlay", route="/a", le="+Inf"}', values: 0+100x20}
      - {series: 'inlay_fanout_calls_bucket{job="inlay", route="/b", le="100.0"}', values: 0+100x20}
      - {series: 'inlay_fanout_calls_bucket{job="inlay", route="/b", le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - {eval_time: 14m, alertname: InlayFanoutHigh}
      - eval_time: 20m
        alertname: InlayFanoutHigh
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, route: /a}
            exp_annotations: {summary: One in twenty requests that embed on /a makes over 100 lookups}

  - name: errors and timeouts count against a service, and absent, refused and dropped lookups do not
    interval: 1m
    input_series:
      - {series: 'inlay_backend_calls_total{job="inlay", service="crm", outcome="ok"}', values: 0+92x20}
      - {series: 'inlay_backend_calls_total{job="inlay", service="crm", outcome="error"}', values: 0+4x20}
      - {series: 'inlay_backend_calls_total{job="inlay", service="crm", outcome="timeout"}', values: 0+4x20}
      - {series: 'inlay_backend_calls_total{job="inlay", service="crm", outcome="dropped"}', values: 0+100x20}
      - {series: 'inlay_backend_calls_total{job="inlay", service="bank", outcome="absent"}', values: 0+50x20}
      - {series: 'inlay_backend_calls_total{job="inlay", service="bank", outcome="refused"}', values: 0+50x20}
    alert_rule_test:
      - {eval_time: 4m, alertname: InlayServiceFailing}
      - eval_time: 10m
        alertname: InlayServiceFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, service: crm}
            exp_annotations: {summary: 8% of the lookups to crm fail}

  - name: failed forwarded calls of any kind count against a service, and 4xx and callers that left do not
    interval: 1m
    input_series:
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="crm", kind="forward", outcome="ok"}', values: 0+92x20}
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="crm", kind="step", outcome="error"}', values: 0+4x20}
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="crm", kind="page", outcome="timeout"}', values: 0+4x20}
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="crm", kind="forward", outcome="dropped"}', values: 0+100x20}
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="bank", kind="forward", outcome="absent"}', values: 0+50x20}
      - {series: 'inlay_forwarded_calls_total{job="inlay", service="bank", kind="forward", outcome="refused"}', values: 0+50x20}
    alert_rule_test:
      - {eval_time: 4m, alertname: InlayForwardedCallsFailing}
      - eval_time: 10m
        alertname: InlayForwardedCallsFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, service: crm}
            exp_annotations: {summary: 8% of the forwarded calls to crm fail}

  - name: a replica that goes on refusing connections is named, and one burst of refusals is not
    interval: 30s
    input_series:
      - {series: 'inlay_connections_refused_total{job="inlay", instance="a"}', values: 0+5x12}
      - {series: 'inlay_connections_refused_total{job="inlay", instance="b"}', values: 0 0 900x10}
    alert_rule_test:
      - {eval_time: 3m, alertname: InlayConnectionsRefused}
      - eval_time: 4m
        alertname: InlayConnectionsRefused
        exp_alerts:
          - exp_labels: {severity: critical, job: inlay, instance: a}
            exp_annotations: {summary: "a is at max-connections, and refuses new callers"}

  - name: a breaker that keeps trying counts, and one that closes again does not
    interval: 1m
    input_series:
      - {series: 'inlay_breaker_state{job="inlay", instance="a", service="crm"}', values: 1 2 1 2}
      - {series: 'inlay_breaker_state{job="inlay", instance="b", service="crm"}', values: 0 0 0 0}
      - {series: 'inlay_breaker_state{job="inlay", instance="a", service="bank"}', values: 1 0 1 1}
    alert_rule_test:
      - eval_time: 3m
        alertname: InlayBreakerOpen
        exp_alerts:
          - exp_labels: {severity: critical, job: inlay, service: crm}
            exp_annotations: {summary: The breaker of crm is not closed}

  - name: a service's replica that stays ejected counts, and one that comes back does not
    interval: 1m
    input_series:
      - {series: 'inlay_upstream_ejected{job="inlay", instance="a", service="crm"}', values: 1x10}
      - {series: 'inlay_upstream_ejected{job="inlay", instance="b", service="crm"}', values: 1x10}
      - {series: 'inlay_upstream_ejected{job="inlay", instance="a", service="bank"}', values: 1 1 1 0 1x6}
    alert_rule_test:
      - {eval_time: 4m, alertname: InlayUpstreamEjected}
      - eval_time: 6m
        alertname: InlayUpstreamEjected
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, service: crm}
            exp_annotations: {summary: "Replicas of crm are ejected: 1"}

  - name: a replica near max-requests is named
    interval: 30s
    input_series:
      - {series: 'inlay_requests_active{job="inlay", instance="a"}', values: 3500x10}
      - {series: 'inlay_requests_active{job="inlay", instance="b"}', values: 10x5 4000 10x4}
    alert_rule_test:
      - eval_time: 3m
        alertname: InlayNearMaxRequests
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, instance: a}
            exp_annotations: {summary: "a is serving over 3,000 requests at once"}

  - name: Redis that one replica cannot reach, or that keeps failing
    interval: 1m
    input_series:
      - {series: 'inlay_redis_connected{job="inlay", instance="a"}', values: 1x20}
      - {series: 'inlay_redis_connected{job="inlay", instance="b"}', values: 1x4 0x15}
      - {series: 'inlay_redis_errors_total{job="inlay", instance="a"}', values: 0+60x20}
      - {series: 'inlay_redis_errors_total{job="inlay-calm", instance="c"}', values: 0+1x20}
    alert_rule_test:
      - {eval_time: 6m, alertname: InlayRedisDown}
      - eval_time: 8m
        alertname: InlayRedisDown
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay}
            exp_annotations: {summary: A replica has no connection to Redis}
      - eval_time: 15m
        alertname: InlayRedisFailing
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay}
            exp_annotations: {summary: Calls to Redis fail or time out}

  - name: a write in a shared journal counts once, and running ones not at all
    interval: 1m
    input_series:
      - {series: 'inlay_transactions_unfinished{job="inlay", instance="a", state="in-doubt"}', values: 1x20}
      - {series: 'inlay_transactions_unfinished{job="inlay", instance="b", state="in-doubt"}', values: 1x20}
      - {series: 'inlay_transactions_unfinished{job="inlay", instance="a", state="rollback-failed"}', values: 0x20}
      - {series: 'inlay_transactions_unfinished{job="inlay", instance="a", state="rollback-pending"}', values: 2x20}
      - {series: 'inlay_transactions_unfinished{job="inlay", instance="a", state="running"}', values: 9x20}
    alert_rule_test:
      - eval_time: 3m
        alertname: InlayTransactionNeedsOperator
        exp_alerts:
          - exp_labels: {severity: critical, job: inlay, state: in-doubt}
            exp_annotations: {summary: "Compound writes are in-doubt: 1"}
      - {eval_time: 14m, alertname: InlayRollbackStuck}
      - eval_time: 16m
        alertname: InlayRollbackStuck
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay}
            exp_annotations: {summary: "Compound writes are waiting to be undone: 2"}

  - name: a journal that one replica cannot use
    interval: 1m
    input_series:
      - {series: 'inlay_journal_up{job="inlay", instance="a"}', values: 1x5}
      - {series: 'inlay_journal_up{job="inlay", instance="b"}', values: 1 0 1 0 0 0}
    alert_rule_test:
      - {eval_time: 3m, alertname: InlayJournalDown}
      - eval_time: 4m
        alertname: InlayJournalDown
        exp_alerts:
          - exp_labels: {severity: critical, job: inlay}
            exp_annotations: {summary: "A replica cannot use the journal, so compound writes fail"}

  - name: a refused routes file alerts until it is corrected, and one that is soon corrected does not
    interval: 1m
    input_series:
      - {series: 'inlay_config_refused{job="inlay", instance="a"}', values: 0 1x6 0 0}
      - {series: 'inlay_config_refused{job="inlay", instance="b"}', values: 0 1 1 0x6}
    alert_rule_test:
      - {eval_time: 5m, alertname: InlayRoutesFileRefused}
      - eval_time: 7m
        alertname: InlayRoutesFileRefused
        exp_alerts:
          - exp_labels: {severity: warning, job: inlay, instance: a}
            exp_annotations: {summary: "a refused the latest routes file, and serves an older one"}
      - {eval_time: 9m, alertname: InlayRoutesFileRefused}
