# Each case lists every alert that fires, so it also shows that the others stay quiet.
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: nothing is scraped
    interval: 1m
    promql_expr_test:
      - expr: &firing count by (alertname, pod, method) (ALERTS{alertstate="firing"})
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="QuadratAbsent"}', value: 1}

  - name: a pod that restarts is let be, and one that stays down is not
    interval: 1m
    input_series:
      - {series: 'up{job="quadrat", pod="a"}', values: 1 0 0 1 1 1 1 1}
      - {series: 'up{job="quadrat", pod="b"}', values: 1 0 0 0 0 0 0 0}
      - {series: 'up{job="quadrat", pod="c"}', values: 1+0x7}
    promql_expr_test:
      - {expr: *firing, eval_time: 2m, exp_samples: []}
      - expr: *firing
        eval_time: 7m
        exp_samples:
          - {labels: '{alertname="QuadratNodeDown", pod="b"}', value: 1}

  - name: the database goes and comes back
    interval: 1m
    input_series:
      - &up {series: 'up{job="quadrat", pod="a"}', values: 1+0x30}
      - {series: 'quadrat_database_up{pod="a"}', values: 1 0 0 0 1}
      - {series: 'quadrat_save_lag_seconds{pod="a"}', values: 0.1 30 90 150 0.1}
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="QuadratDatabaseDown", pod="a"}', value: 1}
          - {labels: '{alertname="QuadratSavesLag", pod="a"}', value: 1}
      - {expr: *firing, eval_time: 4m, exp_samples: []}
    alert_rule_test:
      - alertname: QuadratSavesLag
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, pod: a}
            exp_annotations: {summary: A crash of a would lose 2m 30s of relaxed writes.}

  - name: a lost node is one alert, however many count it, and passes
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_nodes_expelled_total{pod="a"}', values: 0 0 1+0x20}
      - {series: 'quadrat_nodes_expelled_total{pod="b"}', values: 0 0 1+0x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="QuadratNodeExpelled"}', value: 1}
      - {expr: *firing, eval_time: 20m, exp_samples: []}

  - name: the cluster's failures count, and the callers' mistakes do not
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_calls_seconds_count{status="OK"}', values: 0+100x30}
      - {series: 'quadrat_calls_seconds_count{status="INVALID_ARGUMENT"}', values: 0+100x30}
      - {series: 'quadrat_calls_seconds_count{status="UNAVAILABLE"}', values: 0+1x14 50+50x15}
    promql_expr_test:
      - {expr: *firing, eval_time: 14m, exp_samples: []}
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="QuadratCallsFail"}', value: 1}

  - name: slow writes count, and long watches do not
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_calls_seconds_bucket{method="Query", le="1.0"}', values: 0+100x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Query", le="+Inf"}', values: 0+100x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Write", le="1.0"}', values: 0+90x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Write", le="3.0"}', values: 0+100x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Write", le="+Inf"}', values: 0+100x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Watch", le="10.0"}', values: 0+0x20}
      - {series: 'quadrat_calls_seconds_bucket{method="Watch", le="+Inf"}', values: 0+100x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="QuadratCallsSlow", method="Write"}', value: 1}

  - name: steps are slow in one cluster, and a token file is broken
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_steps_seconds_bucket{namespace="slow", le="0.033"}', values: 0+90x20}
      - {series: 'quadrat_steps_seconds_bucket{namespace="slow", le="0.1"}', values: 0+100x20}
      - {series: 'quadrat_steps_seconds_bucket{namespace="slow", le="+Inf"}', values: 0+100x20}
      - {series: 'quadrat_steps_seconds_bucket{namespace="quick", le="0.033"}', values: 0+100x20}
      - {series: 'quadrat_steps_seconds_bucket{namespace="quick", le="+Inf"}', values: 0+100x20}
      - {series: 'quadrat_tokens_valid{pod="a"}', values: 0+0x20}
      - {series: 'quadrat_tokens_valid{pod="b"}', values: 1+0x20}
    promql_expr_test:
      - expr: 'count by (alertname, namespace, pod) (ALERTS{alertstate="firing"})'
        eval_time: 16m
        exp_samples:
          - {labels: '{alertname="QuadratStepsSlow", namespace="slow"}', value: 1}
          - {labels: '{alertname="QuadratTokensBroken", pod="a"}', value: 1}

  - name: a full node refuses calls, and wrong tokens are no limit
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_refusals_total{pod="a", status="RESOURCE_EXHAUSTED"}', values: 0+5x20}
      - {series: 'quadrat_refusals_total{pod="b", status="UNAUTHENTICATED"}', values: 0+5x20}
      - {series: 'quadrat_world_memory_bytes{pod="a", world="x"}', values: 300+0x20}
      - {series: 'quadrat_world_memory_bytes{pod="a", world="y"}', values: 200+0x20}
      - {series: 'quadrat_world_memory_bytes{pod="b", world="x"}', values: 400+0x20}
      - {series: 'jvm_memory_max_bytes{pod="a", area="heap"}', values: 1000+0x20}
      - {series: 'jvm_memory_max_bytes{pod="a", area="nonheap"}', values: 1000+0x20}
      - {series: 'jvm_memory_max_bytes{pod="b", area="heap"}', values: 1000+0x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 16m
        exp_samples:
          - {labels: '{alertname="QuadratAtALimit", pod="a"}', value: 1}
          - {labels: '{alertname="QuadratHeapFilling", pod="a"}', value: 1}

  - name: a reader that is stuck is named once, and one that catches up is let be
    interval: 1m
    input_series:
      - *up
      - {series: 'quadrat_feed_lag_seconds{pod="a", world="w", feed="f", reader="stuck"}', values: 0+60x20}
      - {series: 'quadrat_feed_lag_seconds{pod="b", world="w", feed="f", reader="stuck"}', values: 0+60x20}
      - {series: 'quadrat_feed_lag_seconds{pod="a", world="w", feed="f", reader="back"}', values: 0+60x8 0+0x11}
    promql_expr_test:
      - {expr: *firing, eval_time: 8m, exp_samples: []}
      - expr: 'count by (alertname, world, feed, reader) (ALERTS{alertstate="firing"})'
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="QuadratFeedLags", world="w", feed="f", reader="stuck"}', value: 1}
