# Example rules for a scrape job named "ackcentre"; see docs/reference/monitoring.md.
# Every web process reports on the whole centre, so the rules aggregate over instances.
groups:
  - name: ackcentre
    rules:
      - alert: AckcentreUnreachable
        expr: absent(up{job="ackcentre"} == 1)
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: No web process gives metrics. Check them, the database and the token.
      - alert: AckcentreWebDown
        expr: up{job="ackcentre"} == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} gives no metrics."
      - alert: AckcentreStandbyMissing
        expr: max(ackcentre_problems{kind="standby"}) > 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: A synchronous standby is missing, so no confirmation is acknowledged.
      - alert: AckcentrePartDown
        expr: min by (part) (ackcentre_part_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "The part {{ $labels.part }} does not work."
      - alert: AckcentreProcessStopped
        expr: max by (node, part) (ackcentre_process_stopped) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.part }} process on {{ $labels.node }} has stopped."
      - alert: AckcentreSwitchSilent
        expr: max by (switch) (ackcentre_switch_silent) == 1
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "The switch at {{ $labels.switch }} is silent."
      - alert: AckcentreSwitchUnreadable
        expr: max by (switch) (ackcentre_switch_unreadable) == 1
        labels: {severity: critical}
        annotations:
          summary: "Most messages from the switch {{ $labels.switch }} are unreadable."
      - alert: AckcentrePositionFeedDown
        expr: max by (feed) (ackcentre_feed_up) == 0
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "The position feed {{ $labels.feed }} is silent or stale."
      - alert: AckcentreAlarmsNotSent
        expr: min by (channel) (ackcentre_alarm_channel_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Alarms are not going out by {{ $labels.channel }}."
      - alert: AckcentreBscUnreachable
        expr: max by (bsc) (ackcentre_bsc_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The BSC {{ $labels.bsc }} is out of reach."
      - alert: AckcentreTaskFailing
        expr: max by (task) (ackcentre_task_up) == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The scheduled task {{ $labels.task }} fails or is late."
      - alert: AckcentreNeedsAttention
        # Every kind of problem that no other rule here covers, future ones too.
        expr: >-
          max by (kind) (ackcentre_problems{kind!~"standby|database|read-only|redis|process|switch|unreadable|alarm-delivery|feed|interpreter-lag|sealing|task|bsc|disk|clock|time-stamps"}) > 0
        for: 15s
        labels: {severity: warning}
        annotations:
          summary: "The status page shows a problem of the kind {{ $labels.kind }}."
      - alert: AckcentreInterpreterBehind
        expr: max(ackcentre_interpreter_lag_seconds) > 10
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "Boards are {{ $value | humanizeDuration }} behind."
      - alert: AckcentreSealingHeldUp
        expr: max(ackcentre_sealing_lag_seconds) > 60
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Sealing has been held up for {{ $value | humanizeDuration }}."
      - alert: AckcentreTimeStampsFailing
        expr: max(ackcentre_timestamp_authority_up) == 0
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: The time-stamping authority gives no good token. The status page says why.
      - alert: AckcentreDiskLow
        expr: >-
          min by (node) (ackcentre_disk_free_bytes / ackcentre_disk_size_bytes) < 0.1
          and min by (node) (ackcentre_disk_free_bytes) < 50 * 2^30
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The disk of {{ $labels.node }} has {{ $value | humanizePercentage }} free."
      - alert: AckcentreClockDrift
        expr: max by (node) (abs(ackcentre_clock_offset_seconds)) > 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The clock of {{ $labels.node }} is {{ $value | humanizeDuration }} off the database's."
      - alert: AckcentreMessagesRefused
        expr: max(sum by (instance) (increase(ackcentre_messages_total{answer="NACK-2"}[15m]))) > 10
        labels: {severity: warning}
        annotations:
          summary: Messages are being refused as unreadable. See "Unreadable messages".
