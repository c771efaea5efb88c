package dev.nyala.chain.transactions;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.SteppingClock;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class KeyRecoveryTest {
  private static final Transaction EMPTY =
      Transaction.of(TimePointSec.EPOCH, Digest.ZERO, List.of());

  @Test
  void aSignatureOverTheLimitIsRefusedBeforeItIsLookedAt() {
    var junk =
        new Signature.WebAuthn(
            Bytes.wrap(new byte[65]), Bytes.wrap(new byte[60]), Bytes.wrap(new byte[40]));
    PackedTransaction packed = PackedTransaction.of(EMPTY, List.of(junk));
    assertRefused(ErrorCode.SIG_VARIABLE_SIZE_LIMIT, () -> recover(packed, 99, 1_000));
    assertRefused(ErrorCode.ASSERT, () -> recover(packed, 100, 1_000));
  }

  /** On the stepping clock each signature takes a microsecond. */
  @Test
  void recoveryStopsWhenTheTransactionsTimeIsUp() {
    List<PrivateKey> keys =
        LongStream.rangeClosed(1, 10)
            .mapToObj(secret -> PrivateKey.of(KeyType.K1, new Digest(0, 0, 0, secret)))
            .toList();
    PackedTransaction packed = PackedTransaction.sign(EMPTY, Digest.ZERO, keys);
    assertRefused(ErrorCode.TX_CPU_USAGE_EXCEEDED, () -> recover(packed, 0, 9));
    assertThat(recover(packed, 0, 10).keys()).hasSameSizeAs(keys);
  }

  @Test
  void aPauseIsNotBilled() {
    var wall = new AtomicLong();
    var paused =
        new ExecutionClock() {
          @Override
          public long elapsedMicros() {
            return wall.addAndGet(1_000_000);
          }

          @Override
          public long cpuMicros() {
            return 0;
          }
        };
    PackedTransaction packed =
        PackedTransaction.sign(
            EMPTY, Digest.ZERO, List.of(PrivateKey.of(KeyType.K1, new Digest(0, 0, 0, 1))));
    assertThat(KeyRecovery.of(packed, Digest.ZERO, paused, 0, 10).micros()).isZero();
  }

  private static KeyRecovery recover(PackedTransaction packed, long maxSize, long maxMicros) {
    return KeyRecovery.of(packed, Digest.ZERO, new SteppingClock(), maxSize, maxMicros);
  }
}
