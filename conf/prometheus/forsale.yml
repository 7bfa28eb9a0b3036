# Alerts for forsale-milter. They expect its scrape job to be named forsale-milter.
groups:
  - name: forsale-milter
    rules:
      - alert: ForsaleDown
        expr: up{job="forsale-milter"} == 0 or absent(up{job="forsale-milter"})
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Mail is not being checked. Run forsale doctor.

      # Any sender can cause an unknown, so a few on a quiet server are no alarm.
      - alert: ForsaleUnknownRising
        expr: |
          sum without (status) (increase(forsale_messages_total{status="unknown"}[15m])) >= 5
          > 0.2 * sum without (status) (increase(forsale_messages_total{status!="skipped"}[15m]))
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Over a fifth of the checked mail is unknown. Look at the resolver.

      - alert: ForsaleAuditLinesLost
        expr: increase(forsale_audit_lines_lost_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: Audit lines are being lost. The disk may be full or stalled.

      # One bad attachment fails one job, and is no alarm.
      - alert: ForsaleHelpersFailing
        expr: |
          sum without (reason) (increase(forsale_sandbox_failures_total{reason!="too_large"}[15m])) >= 3
          or increase(forsale_sandbox_restarts_total[15m]) >= 3
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Attachments or signatures are going unchecked. The log says why.
