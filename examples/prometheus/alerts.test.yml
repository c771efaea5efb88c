# Run it with: promtool test rules alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 10s

tests:
  - interval: 10s
    input_series:
      - {series: 'up{job="nyala", instance="well"}', values: 1x30}
      - {series: 'nodeos_head_block_num{instance="well"}', values: 1000+20x30}
      - {series: 'nodeos_last_irreversible{instance="well"}', values: 670+20x30}
      - {series: 'nyala_head_lag_milliseconds{instance="well"}', values: 400x30}
      - {series: 'nodeos_p2p_peers{instance="well"}', values: 0x30}
      - {series: 'nodeos_p2p_clients{instance="well"}', values: 1x30}
      - {series: 'nodeos_p2p_dropped_trxs_total{instance="well"}', values: 7x30}
      - {series: 'nyala_missed_blocks_total{instance="well", producer="a"}', values: 0x10 2x20}
      - {series: 'nyala_missed_votes_total{instance="well", finalizer="a"}', values: 0+1x30}
      - {series: 'nyala_missed_blocks_total{instance="ill", producer="a"}', values: 0x10 12x20}
      - {series: 'nyala_missed_votes_total{instance="ill", finalizer="a"}', values: 0+20x30}
      - {series: 'up{job="nyala", instance="ill"}', values: 0x30}
      - {series: 'nodeos_head_block_num{instance="ill"}', values: 1000x30}
      - {series: 'nodeos_last_irreversible{instance="ill"}', values: 400x30}
      - {series: 'nyala_head_lag_milliseconds{instance="ill"}', values: 0+10000x30}
      - {series: 'nodeos_p2p_peers{instance="ill"}', values: 0x30}
      - {series: 'nodeos_p2p_clients{instance="ill"}', values: 0x30}
      - {series: 'nodeos_p2p_dropped_trxs_total{instance="ill"}', values: 0+1x30}
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples:
          - {labels: '{instance="ill"}', value: 8}
