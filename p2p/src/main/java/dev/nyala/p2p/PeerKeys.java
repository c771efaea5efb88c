package dev.nyala.p2p;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The keys with which producers sign gossip, as the system contract lists them. */
final class PeerKeys {
  private static final Action QUESTION =
      new Action(SystemNames.EOSIO, Name.of("getpeerkeys"), List.of(), Bytes.EMPTY);
  private static final long MAX_MICROS = 200_000;

  private PeerKeys() {}

  /** Empty if the contract has no such action. */
  static Map<Name, PublicKey> read(Chain chain) {
    var transaction =
        new Transaction(TimePointSec.EPOCH, 0, 0, 0, 0, 0, List.of(), List.of(QUESTION), List.of());
    TransactionResult result =
        new TransientTransactions(chain, false)
            .query(PackedTransaction.of(transaction, List.of()), ProducerPolicy.NONE, MAX_MICROS);
    var keys = new HashMap<Name, PublicKey>();
    if (result.error() != null || result.trace() == null) {
      return keys;
    }
    try {
      var in = new ByteReader(result.trace().actionTraces().getFirst().returnValue());
      for (int left = in.readListSize(); left > 0; left--) {
        Name producer = in.readName();
        in.readOptional(PublicKey::read).ifPresent(key -> keys.put(producer, key));
      }
      return keys;
    } catch (ChainException _) {
      return Map.of();
    }
  }
}
