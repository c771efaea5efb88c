groups:
  - name: nyala
    rules:
      - alert: NodeDown
        expr: up{job="nyala"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} does not answer. Read its log; a plain restart is safe.'

      - alert: HeadStalled
        expr: changes(nodeos_head_block_num[1m]) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} applies no blocks. Check its peers, and its log for a rejected block.'

      - alert: HeadLagging
        expr: nyala_head_lag_milliseconds > 10000
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.instance }} is over 10 seconds behind. It is syncing, overloaded, or its clock is wrong.'

      # DPoS with 21 producers trails by some 330 blocks. On a Savanna chain, which trails by 2, use 20.
      - alert: FinalityLagging
        expr: nodeos_head_block_num - nodeos_last_irreversible > 500
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: 'Blocks on {{ $labels.instance }} do not become final. Check the producers and the finalizers.'

      - alert: NoPeers
        expr: nodeos_p2p_peers + nodeos_p2p_clients == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.instance }} has no peers. Check p2p-peer-address and the firewall.'

      - alert: TransactionsDropped
        expr: increase(nodeos_p2p_dropped_trxs_total[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.instance }} drops transactions from peers, which come faster than it runs them.'

      # These two watch every producer. To watch your own, add {producer="NAME"} and {finalizer="NAME"}.
      - alert: BlocksMissed
        expr: increase(nyala_missed_blocks_total[10m]) >= 12
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.producer }} has missed a round''s worth of blocks. Check its node, clock and peers.'

      - alert: VotesMissed
        expr: increase(nyala_missed_votes_total[2m]) > 120
        labels: {severity: warning}
        annotations:
          summary: 'Most certificates lack the vote of {{ $labels.finalizer }}. Check its key, and that its peers relay votes.'
