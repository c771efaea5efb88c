package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntToLongFunction;

/**
 * The keys that signed a transaction which is in no block yet, and so is held to this node's
 * limits.
 *
 * @param micros the billable time that recovering them took
 */
public record KeyRecovery(Set<PublicKey> keys, long micros) {
  /** Key recovery never takes this long unless the JVM is cold, which users do not pay for. */
  private static final long MAX_BILLED_MICROS_PER_SIGNATURE = 100;

  /** Refuses signatures that are too large, or too many to recover within {@code maxMicros}. */
  public static KeyRecovery of(
      PackedTransaction packed,
      Digest chainId,
      ExecutionClock clock,
      long maxSignatureSize,
      long maxMicros) {
    for (Signature signature : packed.signatures()) {
      ProducerPolicy.checkSignatureSize(signature.variableSize(), maxSignatureSize);
    }
    long started = clock.cpuMicros();
    IntToLongFunction spentOn =
        count -> Math.min(clock.cpuMicros() - started, MAX_BILLED_MICROS_PER_SIGNATURE * count);
    IntConsumer checkTime =
        done -> {
          if (spentOn.applyAsLong(done) > maxMicros) {
            throw ErrorCode.TX_CPU_USAGE_EXCEEDED.because(
                "recovering %d keys takes longer than this node's max-transaction-time of %d us"
                    .formatted(packed.signatures().size(), maxMicros));
          }
        };
    Set<PublicKey> keys = packed.recoverKeys(chainId, checkTime);
    return new KeyRecovery(keys, spentOn.applyAsLong(keys.size()));
  }
}
