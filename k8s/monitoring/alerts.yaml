# Prometheus rules. Their tests run with: promtool test rules alerts-test.yaml
groups:
  - name: quadrat
    rules:
      - alert: QuadratAbsent
        expr: absent(up{job="quadrat"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Prometheus reaches no node. Check the pods, the token and the network policy.

      - alert: QuadratNodeDown
        expr: up{job="quadrat"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} does not answer its scrapes."

      - alert: QuadratDatabaseDown
        expr: quadrat_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.pod }} cannot use the database. Sync writes fail, and relaxed ones are not saved."

      - alert: QuadratSavesLag
        expr: quadrat_save_lag_seconds > 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "A crash of {{ $labels.pod }} would lose {{ $value | humanizeDuration }} of relaxed writes."

      - alert: QuadratNodeExpelled
        expr: max by (namespace) (increase(quadrat_nodes_expelled_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A node crashed, paused or was cut off, and the others took over.

      - alert: QuadratCallsFail
        expr: |
          sum by (namespace) (rate(quadrat_calls_seconds_count{status=~"UNAVAILABLE|DEADLINE_EXCEEDED|INTERNAL|UNKNOWN|DATA_LOSS"}[5m]))
            / sum by (namespace) (rate(quadrat_calls_seconds_count[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail."

      # Streams and jobs are left out, as they are meant to last.
      - alert: QuadratCallsSlow
        expr: |
          histogram_quantile(0.99,
            sum by (namespace, method, le) (rate(quadrat_calls_seconds_bucket{method=~"Query|Get|Write"}[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One {{ $labels.method }} call in a hundred takes more than a second."

      # A tick at 30 Hz.
      - alert: QuadratStepsSlow
        expr: histogram_quantile(0.99, sum by (namespace, le) (rate(quadrat_steps_seconds_bucket[5m]))) > 0.033
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One step in a hundred takes more than 33 ms.

      - alert: QuadratTokensBroken
        expr: quadrat_tokens_valid == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} cannot read its token file, and keeps the old tokens. Its log says why."

      - alert: QuadratAtALimit
        expr: sum by (namespace, pod) (rate(quadrat_refusals_total{status="RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} keeps refusing calls for a limit. `quadrat worlds` shows whose."

      # Every node reports the same readers, so this makes one alert of them.
      - alert: QuadratFeedLags
        expr: max by (namespace, world, feed, reader) (quadrat_feed_lag_seconds) > 300
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.reader }} is {{ $value | humanizeDuration }} behind the feed {{ $labels.feed }} of {{ $labels.world }}. Mend it before its events expire, or delete it."

      # The JVM's own figure counts garbage too. This one counts the largest worlds only, so it errs low.
      - alert: QuadratHeapFilling
        expr: |
          sum by (namespace, pod) (quadrat_world_memory_bytes)
            / sum by (namespace, pod) (jvm_memory_max_bytes{area="heap"} > 0) > 0.45
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Worlds take {{ $value | humanizePercentage }} of the heap of {{ $labels.pod }}. Add nodes or memory."
