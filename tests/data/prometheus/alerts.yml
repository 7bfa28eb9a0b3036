# For `promtool test rules`.
rule_files: [../../../conf/prometheus/forsale.yml]
tests:
  - name: a restart is no alarm, but a daemon that stays down is
    interval: 1m
    input_series:
      - {series: 'up{job="forsale-milter",instance="a"}', values: 1 0 1 1 0 0 0 0 1}
      - {series: 'up{job="other",instance="b"}', values: 0x8}
    alert_rule_test:
      - {eval_time: 2m, alertname: ForsaleDown}
      - eval_time: 6m
        alertname: ForsaleDown
        exp_alerts:
          - exp_labels: {severity: critical, job: forsale-milter, instance: a}
            exp_annotations: &down {summary: Mail is not being checked. Run forsale doctor.}
      - {eval_time: 8m, alertname: ForsaleDown}

  - name: a job of another name is not passed over in silence
    interval: 1m
    input_series:
      - {series: 'up{job="other"}', values: 1x5}
    alert_rule_test:
      - eval_time: 5m
        alertname: ForsaleDown
        exp_alerts:
          - {exp_labels: {severity: critical, job: forsale-milter}, exp_annotations: *down}

  - name: unknown counts by its share of the checked mail
    interval: 1m
    input_series:
      - {series: 'forsale_messages_total{instance="sick",status="unknown"}', values: 0x30 0+10x30}
      - {series: 'forsale_messages_total{instance="sick",status="no"}', values: 0+10x61}
      - {series: 'forsale_messages_total{instance="sick",status="skipped"}', values: 0+900x61}
      - {series: 'forsale_messages_total{instance="busy",status="unknown"}', values: 0+10x61}
      - {series: 'forsale_messages_total{instance="busy",status="no"}', values: 0+100x61}
      - {series: 'forsale_messages_total{instance="quiet",status="unknown"}', values: 0x47 2x13}
    alert_rule_test:
      - {eval_time: 35m, alertname: ForsaleUnknownRising}
      - eval_time: 60m
        alertname: ForsaleUnknownRising
        exp_alerts:
          - exp_labels: {severity: warning, instance: sick}
            exp_annotations:
              summary: Over a fifth of the checked mail is unknown. Look at the resolver.

  - name: one lost audit line is an alarm, and a restart is none
    interval: 1m
    input_series:
      - {series: 'forsale_audit_lines_lost_total{instance="a"}', values: 0x5 1x30}
      - {series: 'forsale_audit_lines_lost_total{instance="restarted"}', values: 7x5 0x30}
    alert_rule_test:
      - eval_time: 7m
        alertname: ForsaleAuditLinesLost
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: Audit lines are being lost. The disk may be full or stalled.}
      - {eval_time: 30m, alertname: ForsaleAuditLinesLost}

  - name: helpers that keep failing or dying
    interval: 1m
    input_series:
      - {series: 'forsale_sandbox_failures_total{instance="a",reason="crashed"}', values: 0+1x20}
      - {series: 'forsale_sandbox_restarts_total{instance="a"}', values: 0+1x20}
      - {series: 'forsale_sandbox_restarts_total{instance="b"}', values: 0+1x20}
      - {series: 'forsale_sandbox_failures_total{instance="once",reason="crashed"}', values: 0x9 1x10}
      - {series: 'forsale_sandbox_failures_total{instance="big",reason="too_large"}', values: 0+1x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: ForsaleHelpersFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: &helpers
              summary: Attachments or signatures are going unchecked. The log says why.
          - {exp_labels: {severity: warning, instance: b}, exp_annotations: *helpers}
