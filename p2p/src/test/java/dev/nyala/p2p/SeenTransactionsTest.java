package dev.nyala.p2p;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SeenTransactionsTest {
  private static final Digest FIRST = Digest.of(Bytes.ofUtf8("first"));
  private static final Digest SECOND = Digest.of(Bytes.ofUtf8("second"));

  private Instant now = Instant.EPOCH;
  private final SeenTransactions seen =
      new SeenTransactions(() -> now, Duration.ofSeconds(10), 2_000);

  @Test
  void aHolderIsRememberedUntilTheIdExpires() {
    assertThat(seen.addHolder(FIRST, 1)).isTrue();
    seen.forgetOld();
    assertThat(seen.addHolder(FIRST, 1)).isFalse();

    now = now.plusSeconds(11);
    seen.forgetOld();
    assertThat(seen.contains(FIRST)).isFalse();
  }

  @Test
  void manyHoldersCrowdTheOldestIdOut() {
    for (long peer = 1; peer <= 25; peer++) {
      seen.addHolder(FIRST, peer);
      seen.addHolder(SECOND, peer);
    }
    seen.forgetOld();
    assertThat(seen.contains(FIRST)).isFalse();
    assertThat(seen.contains(SECOND)).isTrue();
  }
}
